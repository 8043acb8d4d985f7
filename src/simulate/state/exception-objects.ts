// Making and matching Python exceptions.

import type { Cause } from "../result.js";
import type { Guard } from "./call-stack.js";
import type { Machine } from "./machine.js";
import { Table } from "./table.js";
import { asRaised, Raised } from "./unwinding.js";
import { ClassValue, Instance, Native, Sequence, type Truth, type Value } from "./values.js";

/** Of the standard library's own exceptions that the simulator raises. */
const STANDARD_BASES: Readonly<Record<string, readonly string[]>> = { FrozenInstanceError: ["AttributeError"] };

export function exceptionClass(machine: Machine, name: string): ClassValue {
  let type = machine.exceptions.classes.get(name);
  if (!type) {
    type = new ClassValue(name, new Table(0), undefined);
    machine.exceptions.classes.set(name, type);
    const bases = machine.interpreter.exceptionBases[name] ?? STANDARD_BASES[name] ?? [];
    const inherited = bases.flatMap((base) => (base === "object" ? [] : exceptionClass(machine, base).mro));
    // `ExceptionGroup` has two bases, and what they share comes after both.
    type.mro = [type, ...inherited.filter((base, index) => inherited.lastIndexOf(base) === index)];
  }
  return type;
}

export function raisedFrom(machine: Machine, value: Value, message: string, cause: Cause): Raised {
  const exception = value instanceof Instance && value.type ? value.type.name : "Exception";
  const context = machine.exceptions.handling.at(-1)?.failure;
  const failure = { exception, message, cause, stack: machine.stack.traceback(), context };
  // After unseen code, a check at the top of a module is undecided only for want of the values that it reads.
  const isNotable = !machine.frame?.callee && !machine.activation?.module.unseen.hasAny;
  return new Raised(value, failure, undefined, isNotable);
}

export function builtinError(
  machine: Machine,
  type: string,
  message: string,
  cause: Cause = { kind: "raised" },
): Raised {
  const table = machine.table().define({ args: machine.tuple([message]), msg: message });
  if (cause.kind === "module-missing" || cause.kind === "not-a-package") table.define({ name: cause.name });
  table.isOpen = true;
  return raisedFrom(machine, new Instance(exceptionClass(machine, type), table), message, cause);
}

/** Stands for whatever error may come from code that cannot be read. */
export function unforeseeable(machine: Machine, reason: string): Raised {
  return builtinError(machine, "ImportError", "", UNFORESEEABLE).doubted(reason, machine.place);
}

export const UNFORESEEABLE: Cause = { kind: "raised" };

/** Whether one of these handlers names the exception or a base of it. */
export function isCaughtBy(machine: Machine, type: string, guards: readonly Guard[]): boolean {
  const { mro } = exceptionClass(machine, type);
  return guards.some(({ catches }) => mro.some((base) => base instanceof ClassValue && catches.includes(base.name)));
}

export function isSubclass(type: ClassValue, of: Value): Truth {
  if (of instanceof Sequence) return anyOf(of.items.map((item) => isSubclass(type, item)));
  if (of instanceof ClassValue && type.mro.includes(of)) return true;
  if (of instanceof Native && of.name === "builtins.object") return true;
  // A metaclass can adopt any class, as `abc` does.
  const mayAdopt = !(of instanceof ClassValue) || of.metaclass || of.mro.some(isAbc);
  return !mayAdopt && type.mro.every((base) => base instanceof ClassValue) ? false : undefined;
}

function isAbc(base: Value): boolean {
  return base instanceof Native && base.name === "abc.ABC";
}

export function anyOf(truths: readonly Truth[]): Truth {
  return truths.includes(true) || (truths.includes(undefined) ? undefined : false);
}

/** Whether `except type` takes the exception. */
export function matches(raised: Raised, type: Value): Truth {
  const { value } = raised;
  if (type instanceof Sequence) return anyOf(type.items.map((item) => matches(raised, item)));
  const own = value instanceof Instance ? value.type : undefined;
  const truth = own && isSubclass(own, type);
  if (truth !== undefined) return truth;
  if (type instanceof ClassValue) return (!type.module && /^(Base)?Exception$/.test(type.name)) || undefined;
  // A built-in exception is no instance of some library's own class.
  return own && !own.module && type instanceof Native ? false : undefined;
}

export function isError(machine: Machine, raised: Raised, type: string): boolean {
  return matches(raised, exceptionClass(machine, type)) === true;
}

/** Like `try: attempt() except type`. `mayFail` tells whether the attempt, though it ended, could have raised it. */
export function catching<Result>(
  machine: Machine,
  type: string,
  attempt: () => Result,
): { result: Result; mayFail: boolean } | Raised {
  const mark = machine.exceptions.pending.length;
  const guards = machine.activation?.guards;
  const takePending = (): boolean => {
    const raised = machine.exceptions.pending.splice(mark);
    const others = raised.filter((one) => !isError(machine, one, type));
    machine.exceptions.pending.push(...others);
    return others.length < raised.length;
  };
  guards?.push({ catches: [type] });
  try {
    const result = attempt();
    return { result, mayFail: takePending() };
  } catch (thrown) {
    if (!isError(machine, asRaised(thrown), type)) throw thrown;
    takePending();
    return asRaised(thrown);
  } finally {
    guards?.pop();
  }
}
