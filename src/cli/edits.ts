// `--diff` and `--fix`, for every command that has them.
import type { DiskTree } from "../files/disk-tree.js";
import { changedFiles, recordOf } from "../files/record.js";
import { applyEdits, CHANGED_MEANWHILE } from "../fix/apply.js";
import { unifiedDiff } from "../fix/diff.js";
import { mergeEdits } from "../fix/edit.js";
import type { FileEdit } from "../fix/fix.js";
import { colorsFor, displayPath, printable } from "../report/terminal.js";
import { UsageError } from "../support/errors.js";

export function printEdits(edits: readonly FileEdit[], cwd: string): void {
  const diff = unifiedDiff(mergeEdits(edits), cwd);
  process.stdout.write(process.stdout.isTTY ? forTerminal(diff) : diff);
}

/** Whether an edit is safe hangs on the other sources too, so a change to any that `tree` has read stops them all. */
export function writeEdits(edits: readonly FileEdit[], tree: DiskTree, cwd: string): void {
  const record = recordOf(tree);
  const files = record.files.filter(([path]) => path.endsWith(".py"));
  const [changed] =
    changedFiles({ ...record, files, directories: [], kinds: [], realPaths: [], linkTargets: [] }) ?? [];
  if (changed !== undefined) {
    throw new UsageError(`cannot fix ${displayPath(changed, cwd)}: ${CHANGED_MEANWHILE}. No file was changed`);
  }
  // One line a file, as it is written, so that even a kill leaves a true account.
  applyEdits(mergeEdits(edits), (path) => process.stderr.write(`mainspring: changed ${displayPath(path, cwd)}\n`));
}

function forTerminal(diff: Uint8Array): string {
  const { bold, cyan, green, red } = colorsFor(process.stdout);
  const paint = (line: string) =>
    (/^(\+\+\+|---) /.test(line) ? bold : { "+": green, "-": red, "@": cyan }[line.charAt(0)])?.(line) ?? line;
  const lines = Buffer.from(diff).toString().split(/\r?\n/);
  return lines.map((line) => paint(line.split("\t").map(printable).join("\t"))).join("\n");
}
