// From how a simulation ended to what may be claimed.

import { deepestFrame } from "../outcome.js";
import type { Failure, Outcome } from "../result.js";
import { isError, UNFORESEEABLE } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { type Doubt, Halt, Raised, Terminated } from "../state/unwinding.js";

/** Runs the action as a whole program. */
export function judge(machine: Machine, action: () => void): Outcome {
  let ending: Raised | undefined;
  try {
    action();
  } catch (thrown) {
    if (thrown instanceof Halt) return unknown(thrown, undefined);
    if (thrown instanceof RangeError)
      return unknown({ reason: "the program nests too deeply to follow", place: undefined }, undefined);
    if (thrown instanceof Raised) ending = thrown;
    else if (!(thrown instanceof Terminated)) throw thrown;
  }
  return verdictOn(machine, ending, machine.exceptions.pending.splice(0));
}

/** `ending` is the exception that ended the program, and `possible` those that may have ended it earlier. */
function verdictOn(machine: Machine, ending: Raised | undefined, possible: readonly Raised[]): Outcome {
  machine.log.isIncomplete ||= possible.some(({ failure }) => deepestFrame(failure) !== undefined);
  const telling = possible.filter((raised) => isWorthTelling(machine, raised));
  if (ending && !isExit(machine, ending)) {
    const doubt = ending.doubt ?? telling.find((raised) => isExit(machine, raised))?.doubt;
    const { failure } = ending;
    if (doubt) return unknown(doubt, failure);
    const isRefused = failure.cause.kind === "refused" && failure.stack.length === 0;
    return { status: "fails", failure: isRefused ? { ...failure, exception: null } : failure };
  }
  const first = telling.find((raised) => !isExit(machine, raised));
  return first?.doubt ? unknown(first.doubt, first.failure) : { status: "ok" };
}

function unknown({ reason, place }: Doubt, failure: Failure | undefined): Outcome {
  return { status: "unknown", reason, place, failure: failure?.cause === UNFORESEEABLE ? undefined : failure };
}

function isExit(machine: Machine, raised: Raised): boolean {
  return isError(machine, raised, "SystemExit");
}

/**
 * Code is full of checks that could raise and do not, and released code works where it is installed.
 * What is left is a possible import failure, or an exit, in the project's own code.
 */
export function isWorthTelling(machine: Machine, raised: Raised): boolean {
  if (raised.doubt?.isSpeculative) return false;
  if (raised.doubt?.isGuess) return raised.isNotable;
  const { cause, stack, context } = raised.failure;
  const frame = stack.at(-1);
  const involvesProject = cause.kind === "name-missing" && cause.module.ownership === "project";
  if (frame?.execution.ownership !== "project" && !involvesProject && stack.length > 0) return false;
  if (cause.kind !== "raised" || cause === UNFORESEEABLE || isExit(machine, raised)) return true;
  const isReworded = context !== undefined && context.cause.kind !== "raised";
  return isReworded || raised.isNotable;
}
