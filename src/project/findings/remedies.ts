import { rootOf } from "../failures.js";
import type { Fix } from "../fix/fix.js";
import { candidateFixes } from "../fix/propose.js";
import type { CheckFinding } from "../report.js";
import type { Judge } from "../verdicts.js";
import type { RootCause } from "./root-causes.js";

/** The edits after which the cycle no longer crashes its nearest victim, smallest first. */
export function fixesFor(judge: Judge, { breakages: [{ attempt, failure }] }: RootCause): Generator<Fix> {
  const starter = judge.starterOf(attempt);
  return candidateFixes(starter.launchOf(attempt.start), rootOf(failure), starter.options);
}

export function withTriedRemedy(judge: Judge, cause: RootCause): CheckFinding {
  const { finding } = cause;
  const [fix] = finding.rule === "circular-import" ? fixesFor(judge, cause) : [];
  if (!fix) return finding;
  const { command: _, ...rest } = finding;
  return { ...rest, remedy: fix.description, fix: fix.kind };
}
