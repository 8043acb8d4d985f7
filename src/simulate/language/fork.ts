import type { Place } from "../result.js";
import type { Changes } from "../state/branches.js";
import { builtinError } from "../state/exception-objects.js";
import type { Flow } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { Raised, Terminated } from "../state/unwinding.js";
import { join, type Value } from "../state/values.js";
import { isSpeculating } from "../trust/doubt.js";

/**
 * Takes every arm of a branch that cannot be decided, and goes on from the join of those that end.
 * An arm's exception becomes a possible one. A name that only some arms bind is traced back to `test` if `isNotable`.
 */
export function fork<Result>(
  machine: Machine,
  test: Place | undefined,
  arms: readonly (() => Result)[],
  isNotable = false,
): Result[] {
  const results: Result[] = [];
  const survivors: Changes[] = [];
  const raised: Raised[] = [];
  for (const arm of arms) {
    const mark = machine.exceptions.pending.length;
    machine.branches.open();
    try {
      results.push(arm());
      if (machine.exceptions.pending.length > mark && isSpeculating(machine)) markSpeculative(machine, mark);
      survivors.push(machine.branches.rollBack());
    } catch (thrown) {
      const isSpeculative = isSpeculating(machine);
      if (isSpeculative) markSpeculative(machine, mark);
      machine.branches.rollBack();
      const error = thrown instanceof Terminated ? builtinError(machine, "SystemExit", "") : thrown;
      if (!(error instanceof Raised)) throw error;
      raised.push(error.doubted("it depends on a value that is known only at run time", test, isSpeculative));
    }
  }
  const last = survivors.length === 0 ? raised.pop() : undefined;
  machine.exceptions.pending.push(...raised);
  if (last) throw last;
  // Where only one arm jumps, the code that it skips may bind what the other arm did not.
  const endAlike = results.every((result) => result === results[0]);
  machine.branches.merge(survivors, isNotable && endAlike ? test : undefined);
  return results;
}

function markSpeculative({ exceptions: { pending } }: Machine, from: number): void {
  pending.push(...pending.splice(from).map((raised) => raised.doubted("", undefined, true)));
}

export function forkFlows(machine: Machine, test: Place, arms: readonly (() => Flow)[], isNotable = false): Flow {
  return fork(machine, test, arms, isNotable).reduce((all, flow) => all | flow);
}

export function forkValues(machine: Machine, test: Place | undefined, arms: readonly (() => Value)[]): Value {
  return fork(machine, test, arms).reduce(join);
}

/** Does something that may or may not happen. */
export function perhaps(machine: Machine, test: Place | undefined, action: () => void): void {
  fork(machine, test, [action, () => {}]);
}
