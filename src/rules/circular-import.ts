import { bindingsIn } from "../facts/bindings.js";
import { covers } from "../facts/expressions.js";
import { mayBindItself } from "../facts/late-bindings.js";
import { guardsOf } from "../facts/main-guard.js";
import { importStatementAt } from "../facts/places.js";
import type { Launch } from "../launch/launch.js";
import { deepestFrame } from "../simulate/outcome.js";
import type { Cause, Execution, Failure, Place, StackFrame } from "../simulate/result.js";
import {
  called,
  chainOf,
  type Diagnosis,
  type Evidence,
  type FailureRule,
  framesTo,
  lineOf,
  locate,
  shownPlace,
} from "./compose.js";
import { remedyForCycle } from "./cycle-remedy.js";
import type { Finding } from "./finding.js";
import { moduleIn } from "./syntax-at.js";

export type NameMissing = Extract<Cause, { kind: "name-missing" }>;

/** The module that was met half built, and what the failing statement missed because of that. */
interface Meeting {
  readonly unfinished: Execution;
  readonly cause: string;
  readonly remedy?: string;
}

export const circularImport: FailureRule = ({ launch }, { cause, stack }) => {
  if (cause.kind !== "name-missing") return undefined;
  if (cause.earlyStar) return afterEarlyStar(launch, cause.name, cause.earlyStar, cause.module);
  if (cause.resolving) {
    return {
      rule: "circular-import",
      cause: `${called(launch, cause.module)} gets ${cause.name} from the lazy import at ${shownPlace(launch, cause.resolving)}, and carrying that out needs ${cause.name} again`,
      remedy: `define ${cause.name} in one of the modules that import it from each other`,
    };
  }
  const meeting = meetingOf(launch, cause, stack);
  if (!meeting) return undefined;
  const start = stack.findIndex(({ execution }) => execution === meeting.unfinished);
  const cycle = stack.slice(Math.max(start, 0));
  const remedy = meeting.remedy ?? remedyForCycle(launch, cause, cycle);
  return { rule: "circular-import", cause: meeting.cause, cycle: chainOf(cycle), remedy };
};

function meetingOf(launch: Launch, cause: NameMissing, stack: readonly StackFrame[]): Meeting | undefined {
  const { name, module, runningSubmodule, definedAt } = cause;
  if (runningSubmodule) {
    return {
      unfinished: runningSubmodule,
      cause: `${runningSubmodule.name} is still executing, and ${module.name} gains the attribute '${name}' only once it has finished`,
      remedy: `a from-import does not need that attribute: take what is wanted with 'from ${runningSubmodule.name} import ...'`,
    };
  }
  const rebinding = cause.access === "attribute" && rebindingOf(launch, module, stack);
  if (rebinding) {
    return {
      unfinished: rebinding.execution,
      cause: `${module.name} is still the submodule here: its package replaces that name at ${shownPlace(launch, rebinding)}, which has not finished`,
      remedy: `import the object from the submodule: from ${module.name} import ${module.name.split(".").at(-1)}`,
    };
  }
  const waiting = stack.find(({ execution }) => execution === module);
  if (!cause.isHalfBuilt || !waiting) return undefined;
  const state = `${called(launch, module)} has executed only as far as line ${lineOf(waiting)}`;
  if (definedAt) {
    if (isOnlyForMain(launch, module, definedAt) || definedAt.end <= waiting.start) return undefined;
    const when = covers(definedAt, waiting) ? "only when that statement has finished" : `on line ${lineOf(definedAt)}`;
    return { unfinished: module, cause: `${state}, and defines ${name} ${when}` };
  }
  const later = laterSourceOf(launch, cause, waiting);
  return later === undefined ? undefined : { unfinished: module, cause: `${state}, and ${later}` };
}

/** How a name that no statement binds may still come. If it cannot, the cycle is not what is wrong. */
function laterSourceOf(launch: Launch, { name, module, access }: NameMissing, waiting: Place): string | undefined {
  const parsed = moduleIn(launch, module.file);
  if (!parsed) return undefined;
  const bindings = bindingsIn(parsed.body);
  const ahead = (key: string) => bindings.get(key)?.find(({ end }) => end > waiting.start);
  const lineAt = (start: number) => parsed.source.positionOf(start).line;
  const hook = ahead("__getattr__");
  if (hook) return `the __getattr__ that could serve ${name} is defined on line ${lineAt(hook.start)}`;
  const star = ahead("*");
  if (star) return `the star import on line ${lineAt(star.start)}, which could bring ${name}, has not finished`;
  return access !== "global" && mayBindItself(parsed, name) ? `has no ${name} yet` : undefined;
}

/** A package's unfinished `from .dial import dial`, which will put an object in its submodule's place. */
function rebindingOf(launch: Launch, module: Execution, stack: readonly StackFrame[]): StackFrame | undefined {
  return stack.slice(0, -1).find((frame) => {
    const statement = importStatementAt(launch.environment.sources, frame);
    if (statement?.kind !== "ImportFrom" || !module.name.startsWith(`${frame.execution.name}.`)) return false;
    const child = module.name.slice(frame.execution.name.length + 1);
    const isFromChild = statement.module === (statement.level === 0 ? module.name : child);
    return isFromChild && statement.names.some(({ name, asName }) => (asName ?? name) === child);
  });
}

/** Whether the statement is under a guard that stays shut in this module. */
export function isOnlyForMain(launch: Launch, module: Execution, place: Place): boolean {
  const guards = guardsOf(moduleIn(launch, module.file)?.body ?? []);
  return module.name !== "__main__" && guards.some(({ asMain }) => asMain.some((inner) => covers(inner, place)));
}

function afterEarlyStar(
  launch: Launch,
  name: string,
  { at, from }: NonNullable<NameMissing["earlyStar"]>,
  module: Execution,
): Diagnosis {
  const frames = framesTo({ ...at, execution: module, functionName: undefined });
  const start = frames.findIndex(({ execution }) => execution === from);
  return {
    rule: "circular-import",
    cause: `the star import at ${shownPlace(launch, at)} copied the names of ${called(launch, from)} while it was half built, before it had defined ${name}`,
    cycle: chainOf(frames.slice(Math.max(start, 0))),
    remedy: `import ${name} by name inside the function that uses it, or import the module and look ${name} up on it there`,
  };
}

/** A note for each cycle whose crash a handler in the project hides. */
export function swallowedCycles(evidence: Evidence): Finding[] {
  return evidence.events.flatMap((event): Finding[] => {
    if (event.kind !== "caught" || event.at.execution.ownership !== "project") return [];
    const diagnosis = circularImport(evidence, event.failure);
    return diagnosis ? [asNote(evidence.launch, event.failure, diagnosis, event.at)] : [];
  });
}

function asNote(launch: Launch, failure: Failure, diagnosis: Diagnosis, handler: Place): Finding {
  return {
    ...diagnosis,
    severity: "note",
    ...locate(deepestFrame(failure)),
    message: failure.message,
    chain: chainOf(failure.stack),
    notes: [`the handler at ${shownPlace(launch, handler)} catches this, so the program goes on without that import`],
  };
}
