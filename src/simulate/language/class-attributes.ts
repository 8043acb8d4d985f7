// The attributes of classes, and when one is surely missing.

import { hasBehaviour } from "../../environment/versions.js";
import type { Detail } from "../result.js";
import {
  classAttribute,
  inheritsFrom,
  isStdlib,
  MAYBE,
  MAYBE_PLAIN,
  placeOfDefinition,
} from "../state/class-members.js";
import { builtinError } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import type { Binding } from "../state/table.js";
import { certain, possible } from "../state/table.js";
import type { Value } from "../state/values.js";
import {
  BoundMethod,
  ClassValue,
  Descriptor,
  FunctionValue,
  Instance,
  isPrimitive,
  Native,
  PLAIN,
  Sequence,
  UNKNOWN,
  Unknown,
} from "../state/values.js";
import { definitionError } from "../trust/claims.js";
import { hasUnseenCode, widenIfFalsy } from "../trust/doubt.js";
import { unseenAssignment } from "../trust/unseen-names.js";
import { callWith } from "./calls.js";
import { leavesMembers } from "./inheritance.js";

/** Supplied by the interpreter, or mangled by the compiler. */
export function isSpecial(name: string): boolean {
  return name.includes("__");
}

/** What a member of a class gives when it is read from `self`, which is an instance or the class. */
export function memberOf(machine: Machine, type: ClassValue, binding: Binding, self: Value): Binding {
  const value = bind(machine, type, binding.value, self);
  return binding.isCertain ? certain(value) : possible(value);
}

function bind(machine: Machine, type: ClassValue, member: Value, self: Value): Value {
  const isOnClass = self instanceof ClassValue;
  if (member instanceof FunctionValue) {
    // These three are class or static methods without being marked so.
    if (member.name === "__init_subclass__" || member.name === "__class_getitem__")
      return new BoundMethod(member, type);
    return isOnClass || member.name === "__new__" ? member : new BoundMethod(member, self);
  }
  if (member instanceof Descriptor) {
    if (member.type === "staticmethod") return member.callee;
    if (member.type === "classmethod") return new BoundMethod(member.callee, type);
    if (member.type === "method") return isOnClass ? member.callee : new BoundMethod(member.callee, self);
    return isOnClass ? member : callWith(machine, member.callee, self);
  }
  const vague = isStdlib(type) ? PLAIN : UNKNOWN;
  if (member instanceof Unknown) return member === PLAIN && !type.isRewritten ? PLAIN : vague;
  if (member instanceof Instance && member.type && classAttribute(member.type, "__get__")) return vague;
  if (type.isRewritten && !(member instanceof ClassValue)) return vague;
  // The defaults of an open instance may be hidden by what unfollowed code gave it.
  if (self instanceof Instance && self.table.isOpen && isPrimitive(member)) return PLAIN;
  return widenIfFalsy(machine, member, type.table);
}

export function typeAttribute(machine: Machine, type: ClassValue, name: string): Binding | undefined {
  if (name === "__name__") return type.table.get(name) ?? certain(type.name);
  if (name === "__module__") return type.table.get(name) ?? certain("builtins");
  const member = classAttribute(type, name);
  if (member?.isCertain) return memberOf(machine, type, member, type);
  const inherited = type.metaclass instanceof ClassValue ? classAttribute(type.metaclass, name)?.value : undefined;
  if (inherited instanceof FunctionValue) return certain(new BoundMethod(inherited, type));
  if (!member && inherited === undefined && showsAllMembers(type, name)) return undefined;
  return isStdlib(type) ? MAYBE_PLAIN : MAYBE;
}

/** Native bases from elsewhere, such as `ctypes.Structure`, give their subclasses members of their own making. */
const PLAIN_NATIVES = /^(?:builtins|abc|_?typing|_collections_abc)\./;

/** Whether a name of this kind can only be one that a class body binds. */
function showsAllMembers(type: ClassValue, name: string): boolean {
  const { metaclass, mro } = type;
  if (isSpecial(name) || name === "mro" || (metaclass !== undefined && name === "register")) return false;
  const isPlain = (base: Value) => {
    if (!(base instanceof ClassValue)) return base instanceof Native && PLAIN_NATIVES.test(base.name);
    const slots = base.table.get("__slots__")?.value;
    const hasSlot = slots !== undefined && !(slots instanceof Sequence && slots.isExact && !slots.items.includes(name));
    return (
      base.module !== undefined && !hasSlot && !(name.startsWith("_") && (isStdlib(base) || metaclass !== undefined))
    );
  };
  if (!mro.every(isPlain)) return false;
  if (metaclass === undefined || leavesMembers(metaclass)) return !type.isRewritten;
  if (!(metaclass instanceof ClassValue)) return false;
  return isStdlib(metaclass) ? isEnum(type) : !classAttribute(metaclass, "__getattr__");
}

function isEnum(type: ClassValue): boolean {
  return inheritsFrom(type, "enum.Enum");
}

/** The AttributeError for a class, or for one of its instances. */
export function missingMember(machine: Machine, type: ClassValue, name: string, subject: string): Value {
  // On a path that a function may not take, the error would not be worth the search for who may have added the member.
  if (machine.frame?.callee && !machine.isCertainInModule && hasUnseenCode(machine)) return UNKNOWN;
  const classes = type.mro.filter((base) => base instanceof ClassValue);
  const available = [...new Set(classes.flatMap(({ table }) => table.names()))].filter((member) => !isSpecial(member));
  const detail: Detail = {
    kind: "member-missing",
    owner: type.name,
    name,
    available,
    definedAt: placeOfDefinition(type),
  };
  const isBare = isEnum(type) && !hasBehaviour(machine.interpreter.minor, "plainEnumErrors");
  const message = isBare ? name : `${subject} has no attribute '${name}'`;
  const lentAt = isEnum(type) ? undefined : classes.find((base) => base.lentAt)?.lentAt;
  const place = lentAt ?? unseenAssignment(machine, type, name);
  if (!place) return definitionError(machine, "AttributeError", message, detail);
  const raised = builtinError(machine, "AttributeError", message, { kind: "raised", detail });
  machine.exceptions.pending.push(
    raised.doubted(`code that was not followed may have given ${type.name} its '${name}'`, place),
  );
  return UNKNOWN;
}

/** An attribute of a part of the standard library that has no source. */
export function nativeAttribute(machine: Machine, owner: Native, name: string): Binding | undefined {
  const member = new Native(`${owner.name}.${name}`);
  const inOtherVersion = machine.options.standardNames?.has(member.name);
  if (inOtherVersion !== undefined) return inOtherVersion ? certain(member) : undefined;
  if (owner.members?.has(name)) return certain(member);
  // A metaclass may have more, as `register` is `ABCMeta`'s.
  const isListed = owner.members && !owner.isAlias && !owner.name.startsWith("_ctypes.") && !name.startsWith("_");
  return isListed && name !== "mro" && name !== "register" ? undefined : possible(member);
}
