// Puts what CPython did in place of what was predicted.
import { covers } from "../../facts/expressions.js";
import { parsedModule } from "../../facts/files.js";
import { guardsOf } from "../../facts/main-guard.js";
import { placeFailure } from "../../frameworks/program.js";
import type { Start, Subject } from "../../project/subject.js";
import { projectFrame } from "../../rules/compose.js";
import { deepestFrame } from "../../simulate/outcome.js";
import type { Failure, Outcome } from "../../simulate/result.js";
import { groupBy } from "../../support/collections.js";
import type { Prediction } from "../analyze.js";
import type { Attempt, Verdict } from "../project-simulator.js";
import { failureFrom } from "./failures.js";
import type { Sighting } from "./observe.js";

export function observedVerdicts(prediction: Prediction, sightings: ReadonlyMap<Attempt, Sighting>): Verdict[] {
  const reconciler = new Reconciler(prediction, sightings);
  return [...groupBy(prediction.verdicts, ({ subject }) => subject)].flatMap(
    ([subject, [{ first, best }, ...further]]) => {
      const observed = reconciler.observed(subject, first);
      const isOk = observed.outcome.status === "ok";
      const own = {
        subject,
        first: observed,
        best: isOk || best === first ? observed : reconciler.observed(subject, best),
      };
      const lazy = own.best.outcome.status === "ok" ? reconciler.lazilyFailing(best) : undefined;
      return [own, ...(isOk ? [] : further), ...(lazy ? [{ subject, first: lazy, best: lazy }] : [])];
    },
  );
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
    const application =
      subject.role === "entry-point" ? this.prediction.inventory.applications.get(subject) : undefined;
    const seen = this.placed(subject, attempt);
    if (!seen) {
      if (subject.role === "entry-point" && !application && expected && this.liesInMain(expected)) return attempt;
      const ok = { status: "ok" } as const;
      return { start, outcome: ok, assumedOutcome: ok, missing: undefined, fault: undefined, isObserved: true };
    }
    // Its failure may come of a string that is never used.
    if (application?.steps.every(({ because }) => !because.isCertain)) return attempt;
    const isExpected = expected !== undefined && identityOf(expected) === identityOf(seen);
    const failure = enriched(seen, isExpected ? expected : this.predicted.get(identityOf(seen)), isExpected);
    // What lies behind a missing package can only be predicted.
    const isBlocked = isExpected && attempt.missing !== undefined;
    return isBlocked
      ? { ...attempt, outcome: { status: "fails", failure }, isObserved: true }
      : this.failing(start, failure);
  }

  /** As if the lazy statement had been eager. CPython names it in the exception's cause. */
  lazilyFailing(attempt: Attempt): Attempt | undefined {
    const sighting = this.sightings.get(attempt);
    const observed = typeof sighting === "object" ? sighting.lazyFailure : undefined;
    if (!observed) return undefined;
    const frames = [...(observed.context?.frames.slice(-1) ?? []), ...observed.frames];
    const launch = this.prediction.simulator.exact.launchOf(attempt.start);
    const seen = failureFrom({ ...observed, frames, context: null }, launch);
    return this.failing(attempt.start, enriched(seen, this.predicted.get(identityOf(seen)), false));
  }

  private failing(start: Start, failure: Failure): Attempt {
    const outcome = { status: "fails", failure } as const;
    const missing = this.prediction.simulator.packages.missingIn(failure);
    const fault = missing === undefined ? failure : undefined;
    return { start, outcome, assumedOutcome: outcome, missing, fault, isObserved: true };
  }

  /** A set-up that fails outside the project's files is to be blamed on the string that its application blames. */
  private placed(subject: Subject, attempt: Attempt): Failure | undefined {
    const { simulator, inventory, verdicts } = this.prediction;
    const sighting = this.sightings.get(attempt);
    if (typeof sighting !== "object" || !sighting.failure) return undefined;
    const code = subject.role === "entry-point" && sighting.step?.kind === "code" ? sighting.step.target : undefined;
    const failure = failureFrom(sighting.failure, simulator.exact.launchOf(attempt.start), code);
    if (subject.role === "entry-point") {
      const application = inventory.applications.get(subject);
      return application ? placeFailure(application, failure) : failure;
    }
    if (subject.setUp === undefined || projectFrame(failure.stack)) return failure;
    const others = verdicts.flatMap(
      (it) => (it.subject.role === "entry-point" && this.placed(it.subject, it.first)) || [],
    );
    return others.find(({ message, stack }) => message === failure.message && projectFrame(stack)) ?? failure;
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
