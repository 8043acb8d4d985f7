// A class's bases: its method resolution order and its metaclass, and what the language refuses of them.

import { hasBehaviour } from "../../environment/versions.js";
import { bindingsIn } from "../../facts/bindings.js";
import type { Arguments } from "../state/arguments.js";
import { classAttribute, isMarker } from "../state/class-members.js";
import { builtinError } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { nativeValue } from "../state/native-modules.js";
import type { Truth, Value } from "../state/values.js";
import {
  ClassValue,
  FunctionValue,
  functionOf,
  ModuleValue,
  Native,
  PLAIN,
  UNKNOWN,
  Unknown,
} from "../state/values.js";
import { isUserCallable } from "../trust/admission.js";
import { definitionError } from "../trust/claims.js";
import { slotsOf } from "./read-only.js";
import { sureTypeOf } from "./sure-types.js";

export type Base = ClassValue | Unknown | Native;

export function basesOf(machine: Machine, { positional, hasMore }: Arguments): Base[] {
  const bases = positional.map((base): Base => {
    if (base instanceof ClassValue || base === PLAIN) return base;
    if (base instanceof Native) return base.isAlias ? new Native(base.name.slice(0, -2), false, base.members) : base;
    if (!(base instanceof FunctionValue) || isUserCallable(base)) return UNKNOWN;
    return isNamedTuple(base) ? nativeValue(machine, "builtins", "tuple") : PLAIN;
  });
  return hasMore ? [...bases, UNKNOWN] : bases;
}

export function isNamedTuple(base: Value): boolean {
  return base instanceof FunctionValue && base.dottedName === "typing.NamedTuple";
}

function isObject(base: Base): boolean {
  return base instanceof Native && base.name === "builtins.object";
}

function isSame(one: Value, other: Value | undefined): boolean {
  return one === other || (one instanceof Native && other instanceof Native && one.name === other.name);
}

function nameOf(base: Base): string {
  return base instanceof Unknown ? "?" : base.name.slice(base.name.lastIndexOf(".") + 1);
}

export function refuseDefinition(machine: Machine, message: string, why: string, help: string): void {
  definitionError(machine, "TypeError", message, { kind: "refused-definition", why, help });
}

/** Before the body executes. */
export function refuseBase(machine: Machine, [first]: readonly Value[]): void {
  if (first instanceof ModuleValue && !first.table.isOpen && !machine.frame?.isStdlib)
    throw builtinError(machine, "TypeError", "module() takes at most 2 arguments (3 given)");
  if (first instanceof Native && first.name === "builtins.bool")
    refuseDefinition(machine, "type 'bool' is not an acceptable base type", "bool can have no subclass", "extend int");
  if (first instanceof FunctionValue && sureTypeOf(machine, first)) {
    const message = "function() argument 'code' must be code, not str";
    refuseDefinition(machine, message, `its base ${first.name} is a function`, "call it, if it returns the class");
  }
  if (first !== null) return;
  const help = "define the class only where its base could be imported, or fall back to `object`";
  refuseDefinition(
    machine,
    "NoneType takes no arguments",
    "its base is None, as the fallback for a failed import may be",
    help,
  );
}

/** After the body has executed. */
export function refuseSlots(machine: Machine, type: ClassValue): void {
  const isOrdinary = machine.isInProject && type.metaclass === undefined && !type.isRewritten;
  const taken = isOrdinary && slotsOf(type)?.find((slot) => !slot.startsWith("__") && type.table.get(slot)?.isCertain);
  if (!taken) return;
  definitionError(machine, "ValueError", `'${taken}' in __slots__ conflicts with class variable`, {
    kind: "refused-definition",
    why: `a slot can have no default, and ${taken} has one`,
    help: "assign it in `__init__`",
  });
}

/** Sets the order and the metaclass. An order that C3 cannot give is approximated: `refuseOrder` judges it. */
export function inherit(machine: Machine, type: ClassValue, given: readonly Base[], declared: Value | undefined): void {
  const bases = given.filter((base) => !isObject(base));
  if (bases.length === 0 && declared === undefined) return;
  const lines = bases.map((base) => (base instanceof ClassValue ? base.mro : [base]));
  const merged = bases.length === 1 ? lines[0] : merge([...lines, bases]).order;
  const ancestors = lines.flat();
  type.mro = [type, ...(merged ?? ancestors.filter((base, index) => ancestors.lastIndexOf(base) === index))];
  type.metaclass = metaclassOf(machine, bases, declared);
  const isInherited = bases.some((base) => base instanceof Unknown || (base instanceof ClassValue && base.isRewritten));
  type.isRewritten = isInherited || (type.metaclass !== undefined && !leavesMembers(type.metaclass));
}

export function leavesMembers(metaclass: Value): boolean {
  const name = metaclass instanceof ClassValue ? metaclass.dottedName : metaclass instanceof Native && metaclass.name;
  return name === "abc.ABCMeta" || name === "typing._ProtocolMeta" || name === "builtins.type";
}

/** C3 linearisation. Where it is stuck, the classes that wait for each other. */
function merge(given: readonly (readonly Base[])[]): { order?: Base[]; stuck: Base[] } {
  const order: Base[] = [];
  let lines = given.filter((line) => line.length > 0);
  while (lines.length > 0) {
    const heads = lines.map((line) => line[0] as Base);
    const next = heads.find((head) => lines.every((line) => line.findLastIndex((base) => isSame(base, head)) <= 0));
    if (!next) return { stuck: [...new Set(heads)] };
    order.push(next);
    lines = lines.map((line) => (isSame(next, line[0]) ? line.slice(1) : line)).filter((line) => line.length > 0);
  }
  return { order, stuck: [] };
}

/** `typing` takes its own classes out of the bases as it sees fit, so only the others are judged. */
export function refuseOrder(machine: Machine, type: ClassValue, given: readonly Base[]): void {
  if (given.length < 2 || mayChangeBases(type.metaclass)) return;
  const isJudged = (base: Base) =>
    base instanceof ClassValue
      ? base.module?.name !== "typing"
      : base instanceof Native && base.members !== undefined && !isMarker(base);
  const bases = given.filter(isJudged);
  const twice = bases.find((base, index) => bases.findIndex((other) => isSame(base, other)) < index);
  if (twice) {
    const why = `two of its bases are one class, ${nameOf(twice)}, in this environment`;
    refuseDefinition(machine, `duplicate base class ${nameOf(twice)}`, why, "list that base once");
  }
  const object = bases.filter(isObject);
  const lines = bases.map((base) => [
    ...(base instanceof ClassValue ? base.mro : [base]).filter(isJudged),
    ...(isObject(base) ? [] : object),
  ]);
  const names = merge([...lines, bases]).stuck.map(nameOf);
  if (names.length === 0) return;
  const space = hasBehaviour(machine.interpreter.minor, "unwrappedOrderError") ? " " : "\n";
  const message = `Cannot create a consistent method resolution${space}order (MRO) for bases ${names.join(", ")}`;
  refuseDefinition(
    machine,
    message,
    `no order of ${names.join(" and ")} puts each class before its own bases`,
    "list a subclass before its base, or leave the base out",
  );
}

function mayChangeBases(metaclass: Value | undefined): boolean {
  if (!(metaclass instanceof ClassValue)) return metaclass instanceof Unknown;
  if (functionOf(classAttribute(metaclass, "mro")?.value)) return true;
  const hook = functionOf(classAttribute(metaclass, "__new__")?.value);
  const body = hook?.node.kind === "FunctionDef" ? hook.code.parsed.bodyOf(hook.node) : undefined;
  return body !== undefined && bindingsIn(body.statements).has(hook?.node.parameters[2]?.name ?? "");
}

function metaclassOfBase(machine: Machine, base: Base): Value | undefined {
  if (base instanceof ClassValue) return base.metaclass;
  const isAbstract = base instanceof Native && (base.name === "abc.ABC" || base.members?.has("_abc_impl"));
  return isAbstract ? nativeValue(machine, "abc", "ABCMeta") : undefined;
}

/** The most derived of the bases' metaclasses and the declared one. */
function metaclassOf(machine: Machine, bases: readonly Base[], declared: Value | undefined): Value | undefined {
  let winner = declared;
  for (const [index, base] of bases.entries()) {
    const other = metaclassOfBase(machine, base);
    if (other === undefined || (winner !== undefined && derivesFrom(winner, other) === true)) continue;
    if (winner === undefined || derivesFrom(other, winner) === true) winner = other;
    else if (derivesFrom(winner, other) === false && derivesFrom(other, winner) === false) {
      if (bases.slice(0, index).some((earlier) => earlier instanceof Unknown)) return UNKNOWN;
      const message =
        "metaclass conflict: the metaclass of a derived class must be a (non-strict) subclass of the metaclasses of all its bases";
      const names = [winner, other].map((metaclass) => nameOf(metaclass as Base)).join(" and ");
      refuseDefinition(
        machine,
        message,
        `its bases have the unrelated metaclasses ${names}`,
        `give it a metaclass that extends both ${names}`,
      );
    } else if (other instanceof Unknown) winner = other;
  }
  return winner;
}

function derivesFrom(metaclass: Value, other: Value): Truth {
  if (isSame(metaclass, other) || (other instanceof Native && other.name === "builtins.type")) return true;
  const isKnown = (value: Value) => value instanceof ClassValue || (value instanceof Native && leavesMembers(value));
  const ancestors = metaclass instanceof ClassValue ? metaclass.mro : [metaclass];
  return (
    ancestors.some((base) => isSame(base, other)) || (isKnown(other) && ancestors.every(isKnown) ? false : undefined)
  );
}
