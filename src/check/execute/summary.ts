// The report of an execution, beside the findings.
import type { Subject } from "../../project/subject.js";
import type { Conduct } from "../../runtime/trials/steps.js";
import { summarize } from "../../simulate/outcome.js";
import { groupBy } from "../../support/collections.js";
import { compareText } from "../../support/text.js";
import type { Prediction } from "../analyze.js";
import type { Attempt, Verdict } from "../project-simulator.js";
import { ownVerdicts, type Sighting } from "./observe.js";
import type { Disagreement, ExecutionReport, Named } from "./report.js";

const SLOWEST = 10;

/** A hang is a failure, and says so itself. */
const REMARKS: Readonly<Partial<Record<Conduct, string>>> = {
  "reads-input": "reads standard input, which is empty here",
  forks: "forks a process",
  "leaves-thread": "leaves a thread running",
  "floods-output": "writes more than 1 MB of output",
};

function remarksOn(sighting: Sighting | undefined): string[] {
  return typeof sighting === "object" ? sighting.conduct.flatMap((conduct) => REMARKS[conduct] ?? []) : [];
}

export function executionReport(
  prediction: Prediction,
  sightings: ReadonlyMap<Attempt, Sighting>,
  observed: readonly Verdict[],
): ExecutionReport {
  const { interpreter } = prediction.environment;
  const seen = groupBy(observed, ({ subject }) => subject);
  const rows = ownVerdicts(prediction)
    .map(({ subject, first, best }) => ({
      named: namedOf(subject),
      sighting: sightings.get(best),
      disagreement: disagreementOf(subject, first, seen.get(subject)?.[0].first ?? first),
    }))
    .sort((a, b) => compareText(a.named.name, b.named.name));
  const timed = rows.flatMap(({ named, sighting }) =>
    typeof sighting === "object" && sighting.seconds ? { ...named, seconds: Number(sighting.seconds.toFixed(3)) } : [],
  );
  return {
    interpreter: `CPython ${interpreter.versionInfo.slice(0, 3).join(".")} on ${interpreter.platform}`,
    notExecuted: rows.flatMap(({ named, sighting }) =>
      typeof sighting === "string" ? { ...named, reason: sighting } : [],
    ),
    conduct: rows.flatMap(({ named, sighting }) => remarksOn(sighting).map((remark) => ({ ...named, remark }))),
    slowest: timed.sort((a, b) => b.seconds - a.seconds).slice(0, SLOWEST),
    disagreements: rows.flatMap(({ disagreement }) => disagreement ?? []),
  };
}

function namedOf({ name, file }: Subject): Named {
  return { name, file: file ?? null };
}

function disagreementOf(subject: Subject, before: Attempt, after: Attempt): Disagreement | undefined {
  const [predicted, observed] = [summarize(before.outcome), summarize(after.outcome)];
  const [expected, seen] = [predicted, observed].map((outcome) => JSON.stringify({ ...outcome, message: undefined }));
  return predicted.status === "unknown" || expected === seen ? undefined : { ...namedOf(subject), predicted, observed };
}
