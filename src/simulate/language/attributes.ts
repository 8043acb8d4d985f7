// Attribute access on everything but modules.

import { noKeywords } from "../state/arguments.js";
import { classAttribute, isStdlib, MAYBE, MAYBE_PLAIN } from "../state/class-members.js";
import { catching, ordinaryError } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { type Binding, certain, possible } from "../state/table.js";
import { Raised } from "../state/unwinding.js";
import {
  BoundMethod,
  ClassValue,
  Descriptor,
  Dict,
  FunctionValue,
  forgetContents,
  Instance,
  isPrimitive,
  ModuleValue,
  Native,
  PathValue,
  PLAIN,
  Sequence,
  Super,
  UNKNOWN,
  Unknown,
  unknownFrom,
  type Value,
} from "../state/values.js";
import { habitsOfFunction } from "../trust/habits.js";
import { letEscape, skipMethod } from "../trust/unfollowed-calls.js";
import { callWith } from "./calls.js";
import { getModuleAttribute, moduleAttribute } from "./module-attributes.js";

export function getAttribute(machine: Machine, value: Value, name: string): Value {
  if (value instanceof ModuleValue) return getModuleAttribute(machine, value, name, "attribute");
  const binding = attributeOf(machine, value, name);
  if (binding) return binding.value;
  const type = `'${value instanceof Instance ? value.type?.name : value === null ? "NoneType" : "function"}' object`;
  const subject = value instanceof ClassValue ? `type object '${value.name}'` : type;
  return ordinaryError(machine, "AttributeError", `${subject} has no attribute '${name}'`);
}

/** As `hasattr` sees it: undefined if the attribute is surely absent. */
export function findAttribute(machine: Machine, value: Value, name: string): Binding | undefined {
  const found = catching(machine, "AttributeError", () => attributeOf(machine, value, name));
  if (found instanceof Raised) return found.doubt ? MAYBE : undefined;
  return found.result && found.mayFail ? possible(found.result.value) : found.result;
}

function attributeOf(machine: Machine, value: Value, name: string): Binding | undefined {
  if (value instanceof ModuleValue) return moduleAttribute(machine, value, name);
  if (value instanceof Instance) return instanceAttribute(machine, value, name);
  if (value instanceof ClassValue) return typeAttribute(machine, value, name);
  if (value instanceof FunctionValue) return functionAttribute(machine, value, name);
  if (value instanceof Super) return superAttribute(machine, value, name);
  if (value instanceof Native) return possible(new Native(`${value.name}.${name}`));
  if (value instanceof PathValue) return pathAttribute(machine, value, name);
  if (value instanceof Descriptor) return name === "__func__" ? certain(value.callee) : MAYBE_PLAIN;
  if (value instanceof Sequence && value.fields?.includes(name)) {
    return certain(value.items[value.fields.indexOf(name)] as Value);
  }
  const type =
    typeof value === "string" ? "str" : value instanceof Dict ? "dict" : value instanceof Sequence && value.type;
  if (type) {
    const method = new BoundMethod(new Native(`builtins.${type}.${name}`), value);
    return machine.models.has(`builtins.${type}.${name}`) ? certain(method) : possible(method);
  }
  if (value === null && !isSpecial(name)) return undefined;
  if (name === "f_globals" || name === "f_locals") openCallers(machine);
  forgetContents(value);
  return possible(unknownFrom(value));
}

/** A function has got hold of a frame that we do not know, which is most likely that of a caller. */
function openCallers({ frame, stack: { frames } }: Machine): void {
  if (!frame?.callee || !habitsOfFunction(frame.callee).writesCaller) return;
  for (const caller of frames.slice(
    frames.findLastIndex(({ callee }) => !callee),
    -1,
  ))
    caller.code.globals.isOpen = true;
}

/** Supplied by the interpreter, or mangled by the compiler. */
function isSpecial(name: string): boolean {
  return name.includes("__");
}

/** What a member of a class gives when it is read from `self`, which is an instance or the class. */
function bind(machine: Machine, type: ClassValue, member: Value, self: Value): Value {
  const isOnClass = self instanceof ClassValue;
  if (member instanceof FunctionValue) return isOnClass ? member : new BoundMethod(member, self);
  if (member instanceof Descriptor) {
    if (member.type === "staticmethod") return member.callee;
    if (member.type === "classmethod") return new BoundMethod(member.callee, type);
    return isOnClass ? member : callWith(machine, member.callee, self);
  }
  if (member instanceof Unknown) return isStdlib(type) ? PLAIN : UNKNOWN;
  const isDescriptor = member instanceof Instance && member.type && classAttribute(member.type, "__get__");
  if (isDescriptor || (type.isRewritten && !(member instanceof ClassValue))) return isStdlib(type) ? PLAIN : UNKNOWN;
  // The defaults of an open instance may be hidden by what unread code gave it.
  if (self instanceof Instance && self.table.isOpen && isPrimitive(member)) return PLAIN;
  return widenIfFalsy(machine, member, type.table.createdAt);
}

/** A false attribute is typically a flag or a cache that some method sets, perhaps one that we did not follow. */
function widenIfFalsy(machine: Machine, value: Value, createdAt: number): Value {
  return !value && machine.hasUnreadSince(createdAt) ? UNKNOWN : value;
}

function memberOf(machine: Machine, type: ClassValue, binding: Binding, self: Value): Binding {
  const value = bind(machine, type, binding.value, self);
  return binding.isCertain ? certain(value) : possible(value);
}

function instanceAttribute(machine: Machine, instance: Instance, name: string): Binding | undefined {
  const { type, table } = instance;
  const own = table.get(name);
  if (!type) return own ?? MAYBE_PLAIN;
  if (name === "__class__") return certain(type);
  if (name === "__dict__") return (classAttribute(type, "__slots__")?.isCertain ? possible : certain)(new Dict(table));
  const member = classAttribute(type, name);
  const isIntercepted = classAttribute(type, "__getattribute__")?.value instanceof FunctionValue;
  if (isIntercepted) return MAYBE;
  if (own && !(member?.value instanceof Descriptor && member.value.type === "property")) {
    const isStale = table.isOpen && isPrimitive(own.value) && type.module !== undefined;
    return { ...own, value: isStale ? UNKNOWN : widenIfFalsy(machine, own.value, table.createdAt) };
  }
  if (member) return memberOf(machine, type, member, instance);
  if (isStdlib(type)) return MAYBE_PLAIN;
  if (table.isOpen || isSpecial(name)) return MAYBE;
  const fallback = classAttribute(type, "__getattr__");
  if (fallback) return certain(callWith(machine, fallback.value, instance, name));
  return machine.hasUnreadSince(type.table.createdAt) ? MAYBE : undefined;
}

function typeAttribute(machine: Machine, type: ClassValue, name: string): Binding | undefined {
  if (name === "__name__") return type.table.get(name) ?? certain(type.name);
  if (name === "__module__") return type.table.get(name) ?? certain("builtins");
  const member = classAttribute(type, name);
  if (member?.isCertain) return memberOf(machine, type, member, type);
  const inherited = type.metaclass instanceof ClassValue ? classAttribute(type.metaclass, name)?.value : undefined;
  if (inherited instanceof FunctionValue) return certain(new BoundMethod(inherited, type));
  if (isStdlib(type)) return MAYBE_PLAIN;
  if (classAttribute(type, "__slots__")) return MAYBE;
  return member || type.metaclass || isSpecial(name) || name === "mro" || machine.hasUnreadSince(type.table.createdAt)
    ? MAYBE
    : undefined;
}

function functionAttribute(machine: Machine, callee: FunctionValue, name: string): Binding | undefined {
  const own = callee.attributes?.get(name);
  if (own) return own;
  if (name === "__name__") return certain(callee.name);
  if (name === "__module__") return callee.code.globals.get("__name__") ?? MAYBE;
  if (name === "cache_clear") callee.results &&= machine.table();
  if (name === "__globals__") return certain(new Dict(callee.code.globals));
  // One with any attributes may have more, from a decorator such as `functools.cache`.
  const isBare = !callee.attributes && callee.code.module.execution.ownership === "project";
  return isBare && !isSpecial(name) && !machine.hasUnreadSince() ? undefined : MAYBE;
}

function superAttribute(machine: Machine, { after, self }: Super, name: string): Binding {
  const type = self instanceof Instance ? self.type : self instanceof ClassValue ? self : undefined;
  if (!type?.mro.includes(after)) return MAYBE;
  const member = classAttribute(type, name, after);
  if (member?.isCertain) {
    // `__init_subclass__` is a class method without being marked as one.
    if (name === "__init_subclass__" && member.value instanceof FunctionValue)
      return certain(new BoundMethod(member.value, self));
    return memberOf(machine, type, member, name === "__new__" ? type : self);
  }
  if (name === "__new__" && member !== MAYBE) return certain(new Native("builtins.object.__new__"));
  if (member || name !== "__init__") letEscape(machine, self, 0);
  return member ?? MAYBE_PLAIN;
}

/** An undefined value deletes the attribute. */
export function setAttribute(machine: Machine, target: Value, name: string, value: Value | undefined): void {
  const binding = value === undefined ? undefined : certain(value);
  if (target instanceof ModuleValue) {
    // A module's own class can supply any attribute.
    if (name === "__class__") target.table.isOpen = true;
    else machine.put(target.table, name, binding);
    if (target.name === "sys" && value instanceof Instance && name.startsWith("std")) letEscape(machine, value, 0);
    const isHook = /^(?:builtins\.__import__|sys\.(?:meta_path|path_hooks))$/.test(`${target.name}.${name}`);
    if (isHook && machine.activation?.module.execution.ownership === "project")
      machine.doubtSearch("the program has replaced a part of the import system");
  } else if (target instanceof ClassValue) machine.put(target.table, name, binding);
  else if (target instanceof FunctionValue) {
    target.attributes ??= machine.table();
    machine.put(target.attributes, name, binding);
  } else if (target instanceof Instance) {
    const isIntercepted = target.type && classAttribute(target.type, "__setattr__")?.value instanceof FunctionValue;
    const isProperty = target.type && classAttribute(target.type, name)?.value instanceof Descriptor;
    if (isIntercepted) skipMethod(machine, target, "__setattr__");
    if (isProperty) machine.noteUnread();
    const mayRefuse = target.type && (target.type.isRewritten || classAttribute(target.type, "__slots__"));
    if (isIntercepted || isProperty || mayRefuse) machine.noteOpaque();
    if (isIntercepted || isProperty || name === "__dict__" || name === "__class__") target.table.isOpen = true;
    else machine.put(target.table, name, binding);
  } else {
    machine.noteOpaque();
    if (value !== undefined) letEscape(machine, value, 1);
  }
}

function pathAttribute(machine: Machine, path: PathValue, name: string): Binding {
  const value = machine.models.get("pathlib.Path.__getattribute__")?.(machine, [path, name], noKeywords);
  return value === undefined ? MAYBE_PLAIN : certain(value);
}
