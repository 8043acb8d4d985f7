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
  /** In a launch that succeeds, the modules that its `sys.exit()` cuts short. They have not failed. */
  readonly exited?: ReadonlySet<Execution>;
}

/** A launch that succeeds ends after all its events, with nothing on the stack. */
export function endingOf({ outcome, events }: Simulation): Ending {
  if (outcome.status === "unknown" && outcome.place?.moment) {
    const { source, start, end, moment } = outcome.place;
    // A frame points at its whole statement, and the doubt at a part of it.
    const last = moment.stack.at(-1);
    return last?.source === source ? { ...moment, stack: moment.stack.with(-1, { ...last, start, end }) } : moment;
  }
  if (outcome.status === "ok") return { stack: [], events: events.length, exited: lastCutShort(events) };
  if (!outcome.failure) return { stack: [], events: events.length };
  return raising(rootOf(outcome.failure), events, outcome.status === "fails");
}

function lastCutShort(events: readonly Event[]): Set<Execution> {
  const before = events.findLastIndex((event) => event.kind !== "end" || event.module.state !== "failed");
  return new Set(events.slice(before + 1).flatMap((event) => (event.kind === "end" ? event.module : [])));
}

/** The moment of a failure: before a handler takes it, and before its module has ended or, if it is not sure, gone on. */
function raising(failure: Failure, events: readonly Event[], isSure: boolean): Ending {
  const { cause, stack } = failure;
  const uncompiled = events.findLast(
    (event): event is Uncompiled =>
      event.kind === "uncompiled" && cause.kind === "syntax" && event.source === cause.source,
  );
  if (uncompiled) return { stack, events: events.indexOf(uncompiled), uncompiled };
  const innermost = stack.findLast((frame) => bodyIn(stack, frame.execution) === frame);
  const index = events.findIndex((event) => {
    if (event.kind === "caught") return event.failure === failure;
    if (event.kind === "end") return event.module === innermost?.execution;
    return !isSure && innermost !== undefined && isPast(event, innermost);
  });
  return { stack, events: index < 0 ? events.length : index };
}

/** Whether an event shows that a module's body has left the statement at which this frame stands. */
function isPast(event: Event, { execution, source, end }: StackFrame): boolean {
  const at = event.kind === "begin" ? bodyIn(event.stack, execution) : event.kind === "bind" ? event.at : undefined;
  return at?.source === source && at.start >= end;
}

/** The frame of a module's own body, if it is executing. A class's body comes below it, or below a function. */
export function bodyIn(stack: readonly StackFrame[], execution: Execution): StackFrame | undefined {
  const first = stack.find((frame) => frame.execution === execution);
  return first?.functionName === undefined ? first : undefined;
}
