// Judges the applications that frameworks start.
import type { Application } from "../frameworks/adapter.js";
import { isBadReference, placeFailure, placeOutcome, programOf, stepOf } from "../frameworks/program.js";
import { codeStart, type EntryPoint } from "../project/subject.js";
import { failureOf } from "../rules/root-cause.js";
import type { Attempt, ProjectSimulator, Verdict } from "./project-simulator.js";

/** The first of an application's verdicts is its outcome. Each later one is of a start without the bad strings so far. */
export function applicationVerdicts(
  simulator: ProjectSimulator,
  applications: ReadonlyMap<EntryPoint, Application>,
): Verdict[] {
  return [...applications].flatMap(([subject, application]) =>
    attemptsAt(simulator, subject, application).map((attempt) => ({ subject, first: attempt, best: attempt })),
  );
}

function attemptsAt(simulator: ProjectSimulator, subject: EntryPoint, application: Application): Attempt[] {
  const start = codeStart(application.path, programOf(application, "predicted"));
  const [{ first }] = simulator.verdictsOn([{ ...subject, start }]) as [Verdict];
  const attempt = placed(simulator, application, first);
  const bad = first.fault && isBadReference(first.fault) ? stepOf(application, first.fault)?.because : undefined;
  if (!bad) return [attempt];
  const steps = application.steps.filter(({ because }) => because.text !== bad.text || because.at !== bad.at);
  const later = attemptsAt(simulator, subject, { ...application, steps });
  if (bad.isCertain) return [attempt, ...later];
  // A package that is wanted only on a path that could not be decided is meant for another environment.
  const isOnlyDoubt = attempt.missing === undefined && later[0]?.outcome.status === "ok";
  return isOnlyDoubt ? [attempt] : later;
}

function placed({ packages }: ProjectSimulator, application: Application, attempt: Attempt): Attempt {
  const outcome = placeOutcome(application, attempt.outcome);
  const assumedOutcome = placeOutcome(application, attempt.assumedOutcome);
  const missing = attempt.missing ?? (attempt.fault && packages.missingIn(placeFailure(application, attempt.fault)));
  const isFault = attempt.fault !== undefined && missing === attempt.missing;
  return { ...attempt, outcome, assumedOutcome, missing, fault: isFault ? failureOf(assumedOutcome) : undefined };
}
