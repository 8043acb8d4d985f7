import { basename } from "node:path";
import { structuredPatch } from "diff";
import { readWhole, statOf } from "../../files/disk.js";
import { writeAtomically } from "../../files/write.js";
import { messageOf } from "../../support/errors.js";
import type { Attempt, Uncaught } from "./attempt.js";
import { BASELINE_SUFFIX, type Baseline, formatBaseline, parseBaseline } from "./baseline.js";

export interface Verdict {
  readonly status: "passed" | "written" | "failed";
  /** Why it failed. */
  readonly reason?: string;
  /** An exception that the baseline did not foresee. */
  readonly uncaught?: Uncaught | undefined;
  /** From the baseline to what happened, as the lines of a unified diff. */
  readonly diff?: readonly string[];
}

/** A diff takes time by the square of its length. */
const MAX_EDITS = 1000;

/** Compares an attempt with the script's baseline. `update` makes the baseline agree. */
export function judge(script: string, attempt: Attempt, update: boolean): Verdict {
  if (attempt.kind === "broken") return { status: "failed", reason: attempt.reason };
  const file = script + BASELINE_SUFFIX;
  const baseline = readBaseline(file);
  const actual = formatBaseline(attempt.behaviour);
  const expected = baseline?.kind === "read" ? baseline.behaviour : undefined;
  if (expected && formatBaseline(expected) === actual) return { status: "passed" };

  const uncaught = expected?.raises === attempt.behaviour.raises ? undefined : attempt.uncaught;
  const failed = (reason: string): Verdict => ({ status: "failed", reason, uncaught });
  if (update && !(baseline?.kind === "unusable" && baseline.isPrecious)) {
    try {
      writeAtomically(file, actual);
      return { status: "written", uncaught };
    } catch (error) {
      return failed(`cannot write ${basename(file)}: ${messageOf(error)}`);
    }
  }
  if (!baseline) return failed("has no baseline; --update writes one");
  if (baseline.kind === "unusable") return failed(`cannot use ${basename(file)}: ${baseline.reason}`);
  const hint = baseline.isLegacy ? ", which is not in UTF-8: save it so" : "";
  return {
    ...failed(`differs from ${basename(file)}${hint}`),
    diff: diffOf(formatBaseline(baseline.behaviour), actual),
  };
}

function readBaseline(file: string): Baseline | undefined {
  const stats = statOf(file);
  if (!stats) return undefined;
  const contents = stats.isFile() ? readWhole(file).contents : { kind: "unreadable" as const, reason: "it is no file" };
  if (contents.kind === "bytes") return parseBaseline(contents.bytes);
  return { kind: "unusable", reason: contents.reason, isPrecious: true };
}

function diffOf(expected: string, actual: string): string[] {
  const patch = structuredPatch("", "", expected, actual, "", "", { context: 2, maxEditLength: MAX_EDITS });
  if (patch) return patch.hunks.flatMap(({ oldStart, lines }) => [`@@ line ${oldStart}`, ...lines]);
  const [before, after] = [expected.split("\n"), actual.split("\n")];
  const first = before.findIndex((line, index) => line !== after[index]);
  return [`@@ line ${first + 1}, the first of many that differ`, `-${before[first]}`, `+${after[first] ?? ""}`];
}
