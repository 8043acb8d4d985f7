// A module fails in the same way whoever imports it, but below other frames. A trace keeps its failures without them.
import type { Cause, Execution, Failure, StackFrame } from "../result.js";
import { Raised } from "../state/unwinding.js";

/** Where a statement executes: the frames down to it, and the failure that is being handled there. */
export interface Surroundings {
  readonly frames: readonly StackFrame[];
  readonly handled: Failure | undefined;
}

/** Without the first `depth` frames, and without the failure that they were handling. */
export function cutOut(failure: Failure | undefined, depth: number, handled: Failure | undefined): Failure | undefined {
  if (!failure || failure === handled) return undefined;
  return { ...failure, stack: failure.stack.slice(depth), context: cutOut(failure.context, depth, handled) };
}

export function placedIn({ frames, handled }: Surroundings, raised: Raised): Raised {
  const place = (failure: Failure): Failure => {
    const stack = [...frames, ...failure.stack];
    const context = failure.context ? place(failure.context) : handled;
    return { ...failure, stack, cause: causeIn(stack, failure.cause), context };
  };
  return withFailure(raised, place(raised.failure));
}

/** A recorded failure names the half-built modules of the start that recorded it, and rules look for them on the stack. */
function causeIn(stack: readonly StackFrame[], cause: Cause): Cause {
  if (cause.kind !== "name-missing") return cause;
  const onStack = (recorded: Execution) =>
    stack.findLast(({ execution }) => execution.name === recorded.name)?.execution ?? recorded;
  return {
    ...cause,
    module: cause.isHalfBuilt ? onStack(cause.module) : cause.module,
    runningSubmodule: cause.runningSubmodule && onStack(cause.runningSubmodule),
  };
}

export function withFailure({ value, doubt, isNotable }: Raised, failure: Failure): Raised {
  return new Raised(value, failure, doubt, isNotable);
}
