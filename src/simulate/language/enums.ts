// What an enum refuses. Its table holds the values that its body assigned, and not the members made of them.

import { hasBehaviour } from "../../environment/versions.js";
import { bindingsIn } from "../../facts/bindings.js";
import { classAttribute, inheritsFrom, isStdlib } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { ClassValue, Descriptor, FunctionValue, Instance, isPrimitive, isString } from "../state/values.js";
import { dataError } from "../trust/claims.js";
import { refuseDefinition } from "./inheritance.js";
import { reprOf } from "./text.js";

/** With one of these, a member's value need not be what was assigned, or any value may find a member. */
const HOOKS = ["__new__", "__init__", "_missing_", "_ignore_"];

function isPlainEnum(type: ClassValue): boolean {
  const { metaclass, mro } = type;
  if (!(metaclass instanceof ClassValue) || !isStdlib(metaclass) || !inheritsFrom(type, "enum.Enum")) return false;
  const hasHook = (base: Value) =>
    base instanceof ClassValue &&
    !isStdlib(base) &&
    (base.lentAt || base.table.mayHaveMore || base.fields || HOOKS.some((hook) => base.table.get(hook)));
  return !isStdlib(type) && !mro.some(hasHook);
}

/** Each name that may be a member, with its value. What was assigned to the class afterwards is none. */
function candidatesOf({ table, definition }: ClassValue): [string, Value][] {
  return [...bindingsIn(definition?.node.body ?? []).keys()].flatMap((name): [string, Value][] => {
    const value = table.get(name)?.value;
    const isMethod = value instanceof FunctionValue || value instanceof Descriptor;
    return value === undefined || isMethod || /^_.*_$|^__/.test(name) ? [] : [[name, value]];
  });
}

function sureMembersOf(type: ClassValue): [string, Value][] {
  const isAuto = (value: Value) => value instanceof Instance && value.type?.dottedName === "enum.auto";
  return candidatesOf(type).filter(
    ([name, value]) => type.table.get(name)?.isCertain && (isPrimitive(value) || isAuto(value)),
  );
}

export function refuseEnumDefinition(machine: Machine, type: ClassValue, bases: readonly Value[]): void {
  if (!machine.isInProject || !isPlainEnum(type)) return;
  const full = bases.find((base) => base instanceof ClassValue && isPlainEnum(base) && sureMembersOf(base).length > 0);
  if (!(full instanceof ClassValue)) return;
  const message = hasBehaviour(machine.interpreter.minor, "rewordedEnumExtension")
    ? `<enum '${type.name}'> cannot extend <enum '${full.name}'>`
    : `${type.name}: cannot extend enumeration '${full.name}'`;
  const help = "list all the members in one enum, or share only a base that has none";
  refuseDefinition(machine, message, `${full.name} has members, and so can have no subclass`, help);
}

/** Before the body of a class binds the name. */
export function refuseRepeatedMember(machine: Machine, type: ClassValue, name: string): void {
  if (!type.metaclass || !machine.isInProject || !type.table.get(name) || !isPlainEnum(type)) return;
  const [, value] = sureMembersOf(type).find(([member]) => member === name) ?? [];
  if (value === undefined) return;
  const message = hasBehaviour(machine.interpreter.minor, "rewordedEnumExtension")
    ? `'${name}' already defined as ${reprOf(value) ?? "..."}`
    : `Attempted to reuse key: '${name}'`;
  refuseDefinition(machine, message, `${type.name} has two members named ${name}`, "rename or remove one");
}

/** `@enum.unique`. */
export function refuseAliases(machine: Machine, type: ClassValue): void {
  const members = isPlainEnum(type) ? sureMembersOf(type).filter(([, value]) => isPrimitive(value)) : [];
  const aliases = members.flatMap(([name, value]) => {
    const [first] = members.find(([, other]) => other === value) ?? [];
    return first === name ? [] : `${name} -> ${first}`;
  });
  if (aliases.length > 0)
    dataError(machine, "ValueError", `duplicate values found in <enum '${type.name}'>: ${aliases.join(", ")}`);
}

/** `Colour["PINK"]`. */
export function refuseMemberName(machine: Machine, type: ClassValue, name: Value): void {
  if (isString(name) && isPlainEnum(type) && !classAttribute(type, name) && !type.table.mayHaveMore)
    dataError(machine, "KeyError", reprOf(name) ?? "");
}

/** `Colour("pink")`. A flag also takes the combinations of its members, and a mixed-in type converts their values. */
export function refuseMemberValue(machine: Machine, type: ClassValue, value: Value): void {
  if (!(isString(value) || typeof value === "number") || !isPlainEnum(type) || inheritsFrom(type, "enum.Flag")) return;
  const values = candidatesOf(type).map(([, assigned]) => assigned);
  const isConverted = inheritsFrom(type, isString(value) ? "builtins.int" : "builtins.str");
  if (!isConverted && values.length > 0 && values.every((other) => typeof other === typeof value && other !== value))
    dataError(machine, "ValueError", `${reprOf(value)} is not a valid ${type.name}`);
}
