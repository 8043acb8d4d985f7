import type { Launch } from "../launch/launch.js";
import type { RuleName } from "../project/rule-names.js";
import type { RunPlan } from "../repair/plan.js";
import { causesOf, failureOf } from "../repair/progress.js";
import { underRun, withSharing } from "../repair/trial.js";
import { deepestFrame } from "../simulate/outcome.js";
import type { Cause, Failure, Simulation } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { circularImport, swallowedCycles } from "./circular-import.js";
import {
  chainOf,
  distinctBy,
  type Evidence,
  errorLine,
  type FailureRule,
  firstAnswer,
  gravestFirst,
  isProjectFile,
  type Location,
  locate,
  projectFrame,
  shownPlace,
} from "./compose.js";
import { doubleExecutions } from "./double-execution.js";
import type { Finding } from "./finding.js";
import { isProgramsOwnExit } from "./intent.js";
import { missingComma } from "./missing-comma.js";
import { moduleNotFound } from "./module-not-found.js";
import { nameNotFound } from "./name-not-found.js";
import { notRunnable } from "./not-runnable.js";
import { withSharedMain, withWorkingLaunch } from "./other-launches.js";
import { raisesOnImport } from "./raises-on-import.js";
import { relativeImport } from "./relative-import.js";
import { shadowedModule, shadowedTarget, silentShadows } from "./shadowed-module.js";
import { syntaxError } from "./syntax-error.js";
import { linkedModule } from "./text-link.js";
import { unguardedWork } from "./unguarded-main.js";
import { withdrawnName } from "./withdrawn-name.js";

export interface FindingOptions {
  /** Whether to simulate other launches, in search of a command that works. */
  readonly tryLaunches?: boolean;
}

/** Root causes come first: a shadowing file can look like a cycle, and a cycle like a missing name. */
const FAILURE_RULES: readonly FailureRule[] = [
  notRunnable,
  linkedModule,
  shadowedModule,
  syntaxError,
  relativeImport,
  moduleNotFound,
  circularImport,
  nameNotFound,
  withdrawnName,
];
const ROOT_RULES: readonly RuleName[] = ["circular-import", "shadowed-module"];

/** The finding for the failure, then the warnings, then the notes. */
export function findingsOf(simulation: Simulation, { tryLaunches = true }: FindingOptions = {}): Finding[] {
  const crash = crashOf(simulation, tryLaunches);
  const hazards = hazardsOf(simulation).filter(({ cause }) => cause !== crash?.cause);
  return [...(crash ? [crash] : []), ...(tryLaunches ? withSharedMain(simulation, hazards) : hazards)];
}

/** What to print below the traceback of a program that `run` has started. A plain exception speaks for itself. */
export function findingsOfRun({ typed, launch, sharesMain }: RunPlan): Finding[] {
  const apart = simulate(launch, underRun);
  const simulation = sharesMain ? withSharing(apart, underRun).simulation : apart;
  const findings = findingsOf(simulation, { tryLaunches: launch === typed }).filter(
    ({ rule, severity }) => severity !== "note" && rule !== "raises-on-import",
  );
  const [first, ...rest] = findings;
  const mended = first && launch !== typed && crashOf(simulate(typed, underRun), false);
  if (!mended) return findings;
  const note = `as it was typed, the launch fails before this, by the rule ${mended.rule}: ${mended.message}`;
  return [{ ...first, notes: [...first.notes, note] }, ...rest];
}

/** An error for a failure. */
export function diagnose(evidence: Evidence, failure: Failure): Finding {
  return rootCauseOf(evidence, failure).finding;
}

/** What is wrong, or worth knowing, although it crashes nothing. */
function hazardsOf(evidence: Evidence): Finding[] {
  const findings = [doubleExecutions, shadowedTarget, silentShadows, unguardedWork, swallowedCycles].flatMap((rule) =>
    rule(evidence),
  );
  return gravestFirst(distinctBy(findings, ({ rule, file, line, message }) => [rule, file, line, message].join("\0")));
}

function crashOf(simulation: Simulation, tryLaunches: boolean): Finding | undefined {
  const { outcome, launch } = simulation;
  const failure = failureOf(simulation);
  if (!failure) return undefined;
  const root = rootCauseOf(simulation, failure);
  if (root.finding.rule === "raises-on-import") {
    const isInMain = failure.stack.some(({ execution }) => execution === simulation.main?.execution);
    return outcome.status === "fails" && !(isInMain && isProgramsOwnExit(launch, failure)) ? root.finding : undefined;
  }
  const finding = tryLaunches ? withWorkingLaunch(simulation, root.finding, root.guesses) : root.finding;
  if (outcome.status !== "unknown") return finding;
  const doubt = `this is not certain: ${outcome.reason}${outcome.place ? ` (${shownPlace(launch, outcome.place)})` : ""}`;
  const remedy = finding.remedy === undefined ? {} : { remedy: `if it does fail: ${finding.remedy}` };
  return { ...finding, ...remedy, severity: "warning", notes: [doubt, ...finding.notes] };
}

function rootCauseOf(evidence: Evidence, outermost: Failure) {
  const diagnosed = causesOf(outermost).flatMap((failure) => {
    const diagnosis = firstAnswer(FAILURE_RULES, (rule) => rule(evidence, failure));
    return diagnosis ? { failure, diagnosis } : [];
  });
  // A fallback that fails is the cause, unless what made it necessary should never have failed.
  const { failure, diagnosis } = diagnosed.find(({ diagnosis }) => ROOT_RULES.includes(diagnosis.rule)) ??
    diagnosed[0] ?? { failure: outermost, diagnosis: raisesOnImport(evidence.launch, outermost) };
  const { rule, notes = [], guesses = [], ...reason } = diagnosis;
  const finding: Finding = {
    rule,
    severity: "error",
    ...locationOf(evidence.launch, failure),
    message: failure.message,
    chain: chainOf(failure.stack),
    ...reason,
    ...missingComma(evidence.launch, failure.stack),
    notes: [...notes, ...handlingNotes(evidence, failure, outermost)],
  };
  return { finding, guesses };
}

/** The line that the user can change, and the one where Python raises if that is another. */
function locationOf(launch: Launch, failure: Failure): Location & Pick<Finding, "raisedAt"> {
  const { cause, stack, lazyAt } = failure;
  const raised = cause.kind === "syntax" ? locateProblem(cause) : locate(deepestFrame(failure));
  const { file, line, excerpt = "" } = raised;
  const last = projectFrame(stack);
  // A lazy import fails where its name is first used, and is mended where it is written.
  const own = lazyAt && lazyAt.source === last?.source && cause.kind !== "syntax" ? lazyAt : last;
  if (!own || file === null || line === null || (own === last && isProjectFile(launch, file))) return raised;
  return { ...locate(own), raisedAt: { file, line, excerpt } };
}

function locateProblem({ source, problem }: Extract<Cause, { kind: "syntax" }>): Location {
  return { file: source.path, line: problem.line, column: problem.column, excerpt: source.lineText(problem.line) };
}

function handlingNotes({ launch }: Evidence, root: Failure, outermost: Failure): string[] {
  const other = root === outermost ? root.context : outermost;
  const frame = other && deepestFrame(other);
  if (!other || !frame) return [];
  const event = `${shownPlace(launch, frame)} ${other === outermost ? "raises" : "has raised"} ${errorLine(other)}`;
  return [other === outermost ? `while this is being handled, ${event}` : `this is a fallback, reached after ${event}`];
}
