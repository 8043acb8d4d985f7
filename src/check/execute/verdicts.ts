// Puts what CPython did in place of what was predicted.
import { covers } from "../../facts/expressions.js";
import { parsedModule } from "../../facts/files.js";
import { guardsOf } from "../../facts/main-guard.js";
import type { Subject } from "../../project/subject.js";
import { deepestFrame } from "../../simulate/outcome.js";
import type { Failure, Outcome } from "../../simulate/result.js";
import type { Prediction } from "../analyze.js";
import type { Attempt, Verdict } from "../project-simulator.js";
import { failureFrom } from "./failures.js";
import type { Sighting } from "./observe.js";

export function observedVerdicts(prediction: Prediction, sightings: ReadonlyMap<Attempt, Sighting>): Verdict[] {
  const reconciler = new Reconciler(prediction, sightings);
  return prediction.verdicts.map(({ subject, first, best }) => {
    const observed = reconciler.observed(subject, first);
    const isEnough = best === first || observed.outcome.status === "ok";
    return { subject, first: observed, best: isEnough ? observed : reconciler.observed(subject, best) };
  });
}

class Reconciler {
  /** The simulator knows more of a failure than a traceback tells, and one cause must not become two findings. */
  private readonly predicted = new Map<string, Failure>();

  constructor(
    private readonly prediction: Prediction,
    private readonly sightings: ReadonlyMap<Attempt, Sighting>,
  ) {
    for (const { best } of prediction.verdicts) {
      const failure = failureIn(best.outcome);
      if (failure) this.predicted.set(identityOf(failure), failure);
    }
  }

  observed(subject: Subject, attempt: Attempt): Attempt {
    const sighting = this.sightings.get(attempt);
    if (sighting === undefined || typeof sighting === "string") return attempt;
    const { start, outcome } = attempt;
    const expected = failureIn(outcome);
    if (!sighting.failure) {
      if (subject.role === "entry-point" && expected && this.liesInMain(expected)) return attempt;
      const ok = { status: "ok" } as const;
      return { start, outcome: ok, assumedOutcome: ok, missing: undefined, fault: undefined, isObserved: true };
    }
    const { simulator } = this.prediction;
    const code = sighting.step?.kind === "code" ? sighting.step.target : undefined;
    const seen = failureFrom(sighting.failure, simulator.exact.launchOf(start), code);
    const isExpected = expected !== undefined && identityOf(expected) === identityOf(seen);
    const failure = enriched(seen, isExpected ? expected : this.predicted.get(identityOf(seen)), isExpected);
    const fails = { status: "fails", failure } as const;
    const missing = simulator.packages.missingIn(failure);
    // What lies behind a missing package can only be predicted.
    if (isExpected && attempt.missing !== undefined) return { ...attempt, outcome: fails, isObserved: true };
    const fault = missing === undefined ? failure : undefined;
    return { start, outcome: fails, assumedOutcome: fails, missing, fault, isObserved: true };
  }

  /** Whether it comes under the main guard, or in the entry point's function, neither of which was executed. */
  private liesInMain({ stack }: Failure): boolean {
    const frame = stack.find(({ execution }) => execution.file !== undefined && execution.ownership !== "stdlib");
    if (!frame || frame.functionName !== undefined) return frame !== undefined;
    const body = parsedModule(this.prediction.environment.sources, frame.execution.file)?.body ?? [];
    return frame.execution.name === "__main__" && guardsOf(body).some(({ statement }) => covers(statement, frame));
  }
}

function failureIn(outcome: Outcome): Failure | undefined {
  return outcome.status === "ok" ? undefined : outcome.failure;
}

function identityOf(failure: Failure): string {
  const { exception, cause, stack } = failure;
  if (cause.kind === "syntax") return [exception, cause.source.path, cause.problem.line].join("\0");
  const place = deepestFrame(failure);
  const chain = cause.kind === "name-missing" && cause.isHalfBuilt ? stack.map((it) => it.execution.file) : [];
  const line = place?.source.positionOf(place.start).line;
  return [exception, cause.kind, place?.source.path, line, ...chain.filter(Boolean)].join("\0");
}

/** CPython's message stays. So does its way to the failing statement, unless the prediction took the same. */
function enriched(seen: Failure, predicted: Failure | undefined, isOwn: boolean): Failure {
  if (!predicted) return seen;
  if (isOwn) return { ...predicted, message: seen.message };
  const from = (failure: Failure) => failure.stack.indexOf(deepestFrame(failure) as never);
  const stack = [...seen.stack.slice(0, from(seen)), ...predicted.stack.slice(from(predicted))];
  return { ...predicted, message: seen.message, stack: predicted.cause.kind === "syntax" ? seen.stack : stack };
}
