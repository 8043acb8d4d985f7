// When an error that is not about imports counts as proved.

import type { Detail, Want } from "../result.js";
import { builtinError, isCaughtBy } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { Raised } from "../state/unwinding.js";
import type { Value } from "../state/values.js";
import { ClassValue, Instance, UNKNOWN } from "../state/values.js";
import { hasUnseenCode } from "./doubt.js";

/** Remembers that the code looked for a variable or for arguments, and that the launch has none. */
export function noteWant({ activation, isInProject }: Machine, want: Want): void {
  if (activation?.module.execution.ownership !== "project") return;
  if (isInProject) activation.module.unseen.want = want;
  activation.want = want;
}

/** What the launch lacks, if an error about None or about a missing item may come of it. */
export function wantOf({ activation }: Machine): Want | undefined {
  return activation?.want ?? activation?.module.unseen.want;
}

/**
 * A KeyError or the like, on an object of which all is known. A library's data is modelled less closely than the
 * project's, so there it is raised only where the code expects it.
 */
export function dataError(machine: Machine, type: string, message: string, wants?: Want, detail?: Detail): Value {
  if (!isJudgingData(machine, type)) return UNKNOWN;
  const raised = builtinError(machine, type, message, { kind: "raised", wants, ...(detail && { detail }) });
  throw isCaughtBy(machine, type, machine.stack.guards) ? raised : withConfidence(machine, raised);
}

export function isJudgingData(machine: Machine, type: string): boolean {
  const { guards } = machine.stack;
  return machine.isInProject || (guards.length > 0 && isCaughtBy(machine, type, guards));
}

/** An error that the definitions alone decide, such as a wrong call. The standard library is taken to have none. */
export function definitionError(machine: Machine, type: string, message: string, detail: Detail): Value {
  const isExpected = isCaughtBy(machine, type, machine.stack.guards);
  if (machine.frame?.isStdlib && !isExpected) return UNKNOWN;
  const raised = builtinError(machine, type, message, { kind: "raised", detail });
  const isSure = isExpected || machine.isInProject || !machine.activation?.hasGuessed;
  throw isSure ? raised : withConfidence(machine, raised);
}

/** A function reaches its error by tests on objects. That is no proof if unseen code may have changed them. */
export function withConfidence(machine: Machine, raised: Raised): Raised {
  const { frame, activation, place } = machine;
  const isGuess = machine.isInProject ? activation?.hasGuessed : hasUnseenCode(machine) || activation?.hasGuessed;
  if (!frame?.callee || !isGuess) return raised;
  const reason = `the test in ${frame.callee.name}() depends on code that was not followed`;
  return new Raised(raised.value, raised.failure, { reason, place, isGuess: true }, machine.isCertainInModule);
}

/** An error that is only a guess does not end its caller, unless a handler there is waiting for it. */
export function endsOnlyTheCall(machine: Machine, raised: Raised): boolean {
  if (!raised.doubt?.isGuess) return false;
  const type = raised.value instanceof Instance ? raised.value.type : undefined;
  const names = type?.mro.flatMap((base) => (base instanceof ClassValue ? base.name : [])) ?? [];
  return !machine.stack.guards.some(({ catches }) => catches.some((name) => names.includes(name)));
}

const ENDS_AT_ONCE = ["--help", "-h", "--version"];

/** A library that calls the project's function may have answered `--help`, and exited, in code that was not followed. */
export function noteMissedExit(machine: Machine): void {
  if (!machine.activation?.hasGuessed || !machine.isInProject) return;
  const isDispatched = machine.stack.frames.at(-2)?.code.module.execution.ownership === "installed";
  const flag = isDispatched && machine.launch.argv.find((word) => ENDS_AT_ONCE.includes(word));
  if (flag)
    machine.exceptions.pending.push(
      builtinError(machine, "SystemExit", "").doubted(`${flag} may end the program first`, machine.place),
    );
}
