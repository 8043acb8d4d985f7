// Generators run when something drives them: each `yield` calls back into the loop or the `with` that does.

import type { Machine } from "../state/machine.js";
import { Halt } from "../state/unwinding.js";
import { forgetContents, type Iteration, type Sequence, type Value } from "../state/values.js";
import { addItems, emptySequence } from "./containers.js";

/** Carries whatever ends the driver past the generator's own handlers, which never see it. */
class Abandoned {
  constructor(readonly thrown: unknown) {}
}

/** Runs the action as the driver's own code, with the frames of the generator set aside. */
export function asDriver<Result>(machine: Machine, depth: number, action: () => Result): Result {
  const suspended = machine.stack.frames.splice(depth);
  try {
    return action();
  } finally {
    machine.stack.frames.push(...suspended);
  }
}

/** Hands over each item until `take` returns false. Tells whether the items ran out. */
export function drive(machine: Machine, iteration: Iteration, take: (item: Value) => boolean): boolean {
  const depth = machine.stack.frames.length;
  const onItem = (item: Value): void => {
    let goesOn: boolean;
    try {
      goesOn = asDriver(machine, depth, () => take(item));
    } catch (thrown) {
      throw thrown instanceof Halt ? thrown : new Abandoned(thrown);
    }
    if (!goesOn) throw new Abandoned(undefined);
  };
  try {
    iteration.run(onItem);
    return true;
  } catch (thrown) {
    if (!(thrown instanceof Abandoned)) throw thrown;
    if (thrown.thrown !== undefined) throw thrown.thrown;
    return false;
  }
}

export function exhaust(machine: Machine, iteration: Iteration): Sequence {
  const items = emptySequence(machine, "list");
  const depth = machine.branches.depth;
  const hasEnded = drive(machine, iteration, (item) => {
    addItems(machine, items, { items: [item], isExact: machine.branches.depth === depth });
    return machine.hasAllowance;
  });
  if (!hasEnded) forgetContents(items);
  return items;
}
