import { existsSync } from "node:fs";
import { UsageError } from "../../files/errors.js";
import { splitWords } from "../../launch/shell.js";
import { findSpec } from "../../launch/which.js";
import { colorsFor, printableJson } from "../../report/terminal.js";
import { renderSpecReport } from "../../report/which-text.js";
import type { Action } from "../command.js";
import { launchFrom } from "../launch-from.js";

interface Options {
  readonly from?: readonly string[];
  readonly json?: boolean;
}

export const action: Action<Options> = async ({ options, words }) => {
  const from = [...(options.from ?? [])];
  // In `which --from app.py NAME`, the launch has swallowed the name.
  const name = words[0] ?? (from.length > 1 ? from.pop() : undefined);
  if (name === undefined || words.length > 1) throw new UsageError("which takes one module's name, as in 'pkg.mod'");
  const launch = await launchFrom({ options, words: launchWords(from) });
  if (launch.main.kind === "refused") throw new UsageError(launch.main.message);
  const report = findSpec(launch, name);
  const colors = colorsFor(process.stdout);
  process.stdout.write(options.json ? `${printableJson(report)}\n` : renderSpecReport(report, launch.cwd, colors));
  return report.status === "missing" ? 1 : 0;
};

/** A launch comes as words, or as one quoted string. A file's name may hold spaces too, so a file wins. */
function launchWords(from: readonly string[]): readonly string[] {
  const [only] = from;
  if (only === undefined || from.length > 1 || existsSync(only)) return from;
  const words = splitWords(only);
  if (!words) throw new UsageError(`--from has a quote that is not closed: ${only}`);
  return words;
}
