// Where the pictures of a launch end: at its crash, or at the line in doubt.
import { rootOf } from "../rules/root-cause.js";
import type { Event, Execution, Failure, Simulation, StackFrame } from "../simulate/result.js";

export type Uncompiled = Extract<Event, { kind: "uncompiled" }>;

export interface Ending {
  /** Outermost first. */
  readonly stack: readonly StackFrame[];
  /** How many of the simulation's events come before it. */
  readonly events: number;
  /** The file that the stack imports, where the crash is that it does not compile. */
  readonly uncompiled?: Uncompiled;
}

/** A launch that succeeds ends after all its events, with nothing on the stack. */
export function endingOf({ outcome, events }: Simulation): Ending {
  const moment = outcome.status === "unknown" ? outcome.place?.moment : undefined;
  if (moment) return moment;
  if (outcome.status === "ok" || !outcome.failure) return { stack: [], events: events.length };
  return raising(rootOf(outcome.failure), events);
}

/** The moment of a failure: before a handler takes it, and before it has ended any module. */
function raising(failure: Failure, events: readonly Event[]): Ending {
  const { cause, stack } = failure;
  const uncompiled = events.findLast(
    (event): event is Uncompiled =>
      event.kind === "uncompiled" && cause.kind === "syntax" && event.source === cause.source,
  );
  if (uncompiled) return { stack, events: events.indexOf(uncompiled), uncompiled };
  const bodies = new Set(stack.flatMap(({ execution, functionName }) => (functionName === undefined ? execution : [])));
  const index = events.findIndex(
    (event) =>
      (event.kind === "caught" && event.failure === failure) ||
      (event.kind === "end" && event.module.state === "failed" && bodies.has(event.module)),
  );
  return { stack, events: index < 0 ? events.length : index };
}

/** A picture has the modules that were asked for, and those that its ending passes through. */
export function withEnding(ending: Ending, isShown: (execution: Execution) => boolean): typeof isShown {
  const involved = new Set([...ending.stack.map(({ execution }) => execution), ending.uncompiled?.module]);
  return (execution) => isShown(execution) || involved.has(execution);
}
