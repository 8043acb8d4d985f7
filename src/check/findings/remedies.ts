import type { Fix } from "../../fix/fix.js";
import { candidateFixes } from "../../fix/propose.js";
import { rootOf } from "../../rules/root-cause.js";
import type { Judge } from "../project-simulator.js";
import type { CheckFinding } from "../report.js";
import { hasIgnoreComment } from "../suppressions.js";
import type { RootCause } from "./root-causes.js";

/** Trying a remedy takes several whole simulations. `--diff` and `--fix` have no such limit. */
const MAX_TRIED_CYCLES = 20;

/** The edits after which the cycle no longer crashes its nearest victim, smallest first. */
export function fixesFor(judge: Judge, { breakages: [{ attempt, failure }] }: RootCause): Generator<Fix> {
  const starter = judge.starterOf(attempt);
  const root = rootOf(failure);
  // Libraries are most of a trial's work, and have no say in a cycle of the project's own top-level statements.
  const skipLibraries = root.stack.every(
    ({ execution, functionName }) => execution.ownership === "project" && !functionName,
  );
  return candidateFixes(starter.launchOf(attempt.start), root, { ...starter.options, skipLibraries });
}

/** The cycles beyond the first few, and those that are ignored or no error, keep the advice that their rule gives. */
export function withTriedRemedies(judge: Judge, causes: readonly RootCause[]): CheckFinding[] {
  const cycles = causes.filter(({ finding }) => finding.severity === "error" && isWorthMending(judge, finding));
  const chosen = new Set(cycles.slice(0, MAX_TRIED_CYCLES));
  return causes.map((cause) => {
    const [fix] = chosen.has(cause) ? fixesFor(judge, cause) : [];
    return fix ? { ...cause.finding, remedy: fix.description, fix: fix.kind, command: undefined } : cause.finding;
  });
}

export function isWorthMending(judge: Judge, finding: CheckFinding): boolean {
  return finding.rule === "circular-import" && !hasIgnoreComment(judge.exact.environment, finding);
}
