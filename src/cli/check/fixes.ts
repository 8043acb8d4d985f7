import { analyze } from "../../check/analyze.js";
import { afterBaseline, type CheckOptions, type CheckRequest } from "../../check/check.js";
import { fixCycles } from "../../check/fixes.js";
import { resultOf } from "../../check/result.js";
import type { DiskEnvironment } from "../../environment/open.js";
import { applyEdits } from "../../fix/apply.js";
import { unifiedDiff } from "../../fix/diff.js";
import type { Fix } from "../../fix/fix.js";
import { mergeEdits } from "../../fix/overlay.js";
import { colorsFor, printable } from "../../report/terminal.js";
import { say } from "../say.js";

/** Exits as a plain check would. */
export async function printDiff(
  request: CheckRequest,
  environment: DiskEnvironment,
  options: CheckOptions,
): Promise<number> {
  const analysis = analyze(environment, request.operands, request.cwd);
  const fixes = fixCycles(analysis, request.cwd);
  const diff = unifiedDiff(editsOf(fixes), request.cwd);
  process.stdout.write(process.stdout.isTTY ? forTerminal(diff) : diff);
  for (const { description } of fixes) await say(`would fix: ${description}`);
  const { findings } = afterBaseline(resultOf(analysis, request), request, options);
  const hasErrors = findings.some(({ severity }) => severity === "error");
  if (fixes.length === 0)
    await say(hasErrors ? "there are errors, but no safe edit for any of them" : "nothing to fix");
  return hasErrors ? 1 : 0;
}

export async function applyFixes({ operands, cwd }: CheckRequest, environment: DiskEnvironment): Promise<void> {
  const fixes = fixCycles(analyze(environment, operands, cwd), cwd);
  applyEdits(editsOf(fixes));
  for (const { description } of fixes) await say(`fixed: ${description}`);
}

function editsOf(fixes: readonly Fix[]) {
  return mergeEdits(fixes.flatMap(({ edits }) => edits));
}

function forTerminal(diff: Uint8Array): string {
  const { bold, cyan, green, red } = colorsFor(process.stdout);
  const paint = (line: string) =>
    (/^(\+\+\+|---) /.test(line) ? bold : { "+": green, "-": red, "@": cyan }[line.charAt(0)])?.(line) ?? line;
  const lines = Buffer.from(diff).toString().split(/\r?\n/);
  return lines.map((line) => paint(line.split("\t").map(printable).join("\t"))).join("\n");
}
