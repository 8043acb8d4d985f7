import { analyze } from "../../check/analyze.js";
import type { CheckOptions, CheckRequest } from "../../check/check.js";
import { finalReport, hasErrors } from "../../check/final-report.js";
import { type FixOptions, fixCycles, hasCycles } from "../../check/fixes.js";
import { resultOf } from "../../check/result.js";
import type { DiskEnvironment } from "../../environment/open.js";
import type { Fix } from "../../fix/fix.js";
import { printEdits, writeEdits } from "../edits.js";
import { say } from "../say.js";

/** Exits as a plain check would. */
export async function printDiff(
  request: CheckRequest,
  environment: DiskEnvironment,
  options: CheckOptions & FixOptions,
): Promise<number> {
  const analysis = analyze(environment, request.operands, request.cwd, request.exclude);
  const { fixes, withheld } = fixCycles(analysis, request.cwd, options);
  printEdits(editsOf(fixes), request.cwd);
  for (const fix of fixes) await say(`would fix: ${accountOf(fix)}`);
  for (const fix of withheld) await say(`only with --unsafe-fixes: ${accountOf(fix)}`);
  const isFailing = hasErrors(finalReport({ request, options, environment, result: resultOf(analysis, request) }));
  if (fixes.length === 0)
    await say(isFailing ? "there are errors, but no safe edit for any of them" : "nothing to fix");
  return isFailing ? 1 : 0;
}

export async function applyFixes(
  { operands, cwd, exclude }: CheckRequest,
  environment: DiskEnvironment,
  options: FixOptions = {},
): Promise<void> {
  const analysis = analyze(environment, operands, cwd, exclude);
  if (!hasCycles(analysis)) return;
  const { fixes } = fixCycles(analysis, cwd, options);
  writeEdits(editsOf(fixes), environment.tree, cwd);
  for (const fix of fixes) await say(`fixed: ${accountOf(fix)}`);
}

function editsOf(fixes: readonly Fix[]) {
  return fixes.flatMap(({ edits }) => edits);
}

function accountOf({ description, unsafeBecause }: Fix): string {
  return unsafeBecause === undefined ? description : `${description} (unsafe: ${unsafeBecause})`;
}
