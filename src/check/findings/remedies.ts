import { adviceOf, type Fix } from "../../fix/fix.js";
import { candidateFixes } from "../../fix/propose.js";
import { rootOf } from "../../rules/root-cause.js";
import type { Failure } from "../../simulate/result.js";
import { memoize, memoizeWeakly, repeatable } from "../../support/collections.js";
import type { Attempt, ProjectSimulator } from "../project-simulator.js";
import type { CheckFinding } from "../report.js";
import { hasIgnoreComment } from "../suppressions.js";
import type { RootCause } from "./root-causes.js";

/** Trying a remedy takes several whole simulations. `--diff` and `--fix` have no such limit. */
const MAX_TRIED_CYCLES = 20;

/** The edits after which the cycle no longer crashes its nearest victim, the safe ones first. */
export function fixesFor(simulator: ProjectSimulator, { breakages: [{ attempt, failure }] }: RootCause): Iterable<Fix> {
  return searchesOf(simulator)(attempt)(rootOf(failure));
}

/** `--fix` and the editor's quick fixes go on with the search that the finding's remedy began. */
const searchesOf = memoizeWeakly((simulator: ProjectSimulator) =>
  memoize((attempt: Attempt) => memoize((root: Failure) => repeatable(search(simulator, attempt, root)))),
);

function search(simulator: ProjectSimulator, attempt: Attempt, root: Failure): Generator<Fix> {
  const pool = simulator.poolOf(attempt);
  // Libraries are most of a trial's work, and have no say in a cycle of the project's own top-level statements.
  const skipLibraries = root.stack.every(
    ({ execution, functionName }) => execution.ownership === "project" && !functionName,
  );
  return candidateFixes(pool.launchOf(attempt.start), root, { ...pool.options, skipLibraries });
}

/** The cycles beyond the first few, and those that are ignored or no error, keep the advice that their rule gives. */
export function withTriedRemedies(simulator: ProjectSimulator, causes: readonly RootCause[]): CheckFinding[] {
  const cycles = causes.filter(({ finding }) => finding.severity === "error" && isWorthMending(simulator, finding));
  const chosen = new Set(cycles.slice(0, MAX_TRIED_CYCLES));
  return causes.map((cause) => {
    const [fix] = chosen.has(cause) ? fixesFor(simulator, cause) : [];
    if (!fix) return cause.finding;
    const safeKind = fix.unsafeBecause === undefined && { fix: fix.kind };
    return { ...cause.finding, remedy: adviceOf(fix), ...safeKind, command: undefined };
  });
}

export function isWorthMending(simulator: ProjectSimulator, finding: CheckFinding): boolean {
  return finding.rule === "circular-import" && !hasIgnoreComment(simulator.exact.environment, finding);
}
