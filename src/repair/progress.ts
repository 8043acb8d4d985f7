// Which of two simulations of one program gets further.

import { covers } from "../facts/expressions.js";
import type { Failure, Simulation, StackFrame } from "../simulate/result.js";

/** The failure that ends the launch, or may. */
export function failureOf({ outcome }: Simulation): Failure | undefined {
  return outcome.status === "ok" ? undefined : outcome.failure;
}

/** A failure, then those that led to it. */
export function causesOf(failure: Failure | undefined): Failure[] {
  if (failure === undefined) return [];
  return [failure, ...causesOf(failure.cause.kind === "refused" ? failure.cause.because : failure.context)];
}

/** Whether `next` is rid of the failure of `current`, though it may meet another one later. */
export function getsFurther(next: Simulation, current: Simulation): boolean {
  const [after, before] = [failureOf(next), failureOf(current)];
  if (before === undefined || after?.cause.kind === "refused") return false;
  // A package whose `__init__.py` ends the process has not started the program.
  if (after === undefined) return next.main !== undefined || next.outcome.status === "unknown";
  if (before.cause.kind === "refused") return true;
  if ((next.main === undefined) !== (current.main === undefined)) {
    return next.main !== undefined || (before.cause.kind === "relative-import" && isInRegularPackage(next));
  }
  const order = compareTrails(next, after.stack, before.stack);
  if (order !== 0) return order > 0 || (next.outcome.status === "unknown" && current.outcome.status === "fails");
  if (after.message === before.message || after.cause.kind === "relative-import") return false;
  return (
    before.cause.kind === "module-missing" || (before.cause.kind === "relative-import" && isInRegularPackage(next))
  );
}

function isInRegularPackage({ executions: [first] }: Simulation): boolean {
  return first?.spec?.submoduleSearchLocations !== undefined && !first.name.includes(".");
}

/** Positive if the first stack lies later in the program, or deeper in the same statement. */
function compareTrails({ launch }: Simulation, first: readonly StackFrame[], second: readonly StackFrame[]): number {
  const { tree } = launch.environment;
  const ownFrames = (stack: readonly StackFrame[]) => stack.filter(({ execution }) => execution.ownership !== "stdlib");
  const [ours, theirs] = [ownFrames(first), ownFrames(second)];
  for (const [depth, frame] of ours.entries()) {
    const other = theirs[depth];
    if (other === undefined) return 1;
    if (tree.realPath(frame.source.path) !== tree.realPath(other.source.path)) return -1;
    // A frame may point at a whole import statement, or at one name in it.
    if (!covers(frame, other) && !covers(other, frame)) return frame.start - other.start;
  }
  return ours.length - theirs.length;
}
