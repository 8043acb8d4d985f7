// What stands for a call, or any other use of an object, that is not followed.

import { writesFrame, writesSomeModule } from "../../facts/file-effects.js";
import type { Arguments } from "../state/arguments.js";
import { positional } from "../state/arguments.js";
import { isProjectClass, isStdlib, MAYBE, methodOf } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { ClassValue, FunctionValue, PLAIN, UNKNOWN, Unknown } from "../state/values.js";
import { Admission, callersGlobals, isUserCallable, valuesOf } from "./admission.js";
import { noteUnknownCode, noteUnseenImport } from "./doubt.js";
import { summaryOfFunction } from "./resolve-paths.js";
import { admitGeneratedName, describe } from "./writes.js";

const FOLLOWED_METHODS =
  /^__(?:init|new|call|a?enter|a?exit|getattr|getitem|init_subclass|class_getitem|post_init|set_name|prepare)__$/;

/** For a function whose source we have. */
export function skipFunction(machine: Machine, callee: FunctionValue, args: Arguments, reason: string): Value {
  const admission = new Admission(machine);
  admission.run(callee, args);
  const isStandard = !isUserCallable(callee);
  if (isStandard && summaryOfFunction(callee).importsByName && !machine.frame?.isStdlib) noteUnseenImport(machine);
  return finish(machine, admission, callee, args, isStandard, reason);
}

/** For a part of the standard library without a source. It runs the user's code only if it is handed some. */
export function skipStandardCall(machine: Machine, callee: Value, args: Arguments): Value {
  return finish(machine, new Admission(machine), callee, args, true, STANDARD);
}

export const STANDARD = "it is part of the standard library";

/** For a callee of which nothing is known. It may change whatever it is handed. */
export function skipUnknownCall(machine: Machine, callee: Value, args: Arguments): Value {
  const admission = new Admission(machine);
  noteUnknownCode(machine);
  admission.escape(callee, 0);
  for (const value of valuesOf(args)) admission.openNamespace(value);
  return finish(machine, admission, callee, args, false, "what is called is known only at run time");
}

function finish(
  machine: Machine,
  admission: Admission,
  callee: Value,
  args: Arguments,
  isStandard: boolean,
  reason: string,
): Value {
  const { activation, log } = machine;
  const values = valuesOf(args);
  const isSummarised = callee instanceof FunctionValue && callee.code.module.execution.ownership === "project";
  for (const value of values) {
    admission.escape(value);
    if (value instanceof ClassValue && !isStandard && !isStdlib(value) && !isSummarised) value.lentAt ??= machine.place;
  }
  const runsUserCode = !isStandard || values.some(isUserCallable);
  if (activation && !machine.frame?.isStdlib) activation.module.unseen.hasCalledStdlib = true;
  if (machine.options.unfollowedCalls && (runsUserCode || admission.doubted.size > 0))
    log.noteUnfollowed(describe(callee), reason, admission.doubted);
  if (!runsUserCode) return PLAIN;
  log.isIncomplete = true;
  if (activation) activation.hasGuessed = true;
  return UNKNOWN;
}

/** For an operator, or the like, on an instance: its class's method for it is not followed. */
export function skipMethod(machine: Machine, value: Value, name: string, ...others: Value[]): void {
  const method = methodOf(value, name);
  if (method && isUserCallable(method))
    skipFunction(machine, method, positional(value, ...others), "Python calls it implicitly");
}

/** Admits that code which is not followed has got hold of the value. */
export function letEscape(machine: Machine, value: Value, depth = 0): void {
  if (typeof value === "object" && value !== null && !(value instanceof Unknown))
    new Admission(machine).escape(value, depth);
}

/** Python calls an object's special methods where the source shows no call. */
export function admitSpecialMethods(
  machine: Machine,
  type: ClassValue,
  self: Value,
  more: readonly string[] = [],
): void {
  const isImplicit = (name: string) =>
    more.includes(name) || (name.startsWith("__") && name.endsWith("__") && !FOLLOWED_METHODS.test(name));
  const { activation } = machine;
  if (!activation || !isProjectClass(type)) return;
  // They have not been called yet, so the current statement rests on no guess.
  const { hasGuessed } = activation;
  new Admission(machine).runMethods(type, self, isImplicit);
  activation.hasGuessed = hasGuessed;
}

/** A followed function writes to an object that is not known. Its summary may tell that this is a module. */
export function admitUnknownWrite(machine: Machine, key: string | undefined): void {
  const { frame, activation } = machine;
  if (!frame?.callee || !activation) return;
  const { writes } = summaryOfFunction(frame.callee);
  const matching = writes.filter((write) => write.key === undefined || write.key === key);
  const callers = matching.some(writesFrame) ? callersGlobals(machine).slice(0, -1) : [];
  const writesModule =
    matching.some(writesSomeModule) && !(key === undefined && admitGeneratedName(frame.callee, activation.module));
  const tables = [...callers.map(({ table }) => table), ...(writesModule ? [activation.module.table] : [])];
  for (const table of tables) {
    if (key === undefined) table.isOpen = true;
    else machine.put(table, key, { ...(table.get(key) ?? MAYBE), value: UNKNOWN });
  }
}
