// Getting and setting attributes. Those of modules and of classes have files of their own.

import type { Detail } from "../result.js";
import { noKeywords } from "../state/arguments.js";
import { classAttribute, isMarker, isStdlib, MAYBE, MAYBE_PLAIN, methodOf } from "../state/class-members.js";
import { catching, isCaughtBy } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { method } from "../state/records.js";
import type { Binding } from "../state/table.js";
import { certain, possible } from "../state/table.js";
import { Raised } from "../state/unwinding.js";
import type { Value } from "../state/values.js";
import {
  BoundMethod,
  ClassValue,
  Descriptor,
  Dict,
  FunctionValue,
  forgetContents,
  Instance,
  isPrimitive,
  isString,
  ModuleValue,
  Native,
  PathValue,
  Sequence,
  Super,
  UNKNOWN,
  Unknown,
  unknownFrom,
} from "../state/values.js";
import { dataError, definitionError, wantOf } from "../trust/claims.js";
import { doubtSearch, mayHaveChanged, unseenHere, widenIfFalsy } from "../trust/doubt.js";
import { admitUnknownWrite, letEscape, skipMethod } from "../trust/unfollowed-calls.js";
import { isMisspelling } from "../trust/unseen-names.js";
import { altersFunction } from "../trust/writes.js";
import { callWith } from "./calls.js";
import { isSpecial, memberOf, missingMember, nativeAttribute, typeAttribute } from "./class-attributes.js";
import { builtinTypeOf } from "./instance-checks.js";
import { getModuleAttribute, moduleAttribute } from "./module-attributes.js";
import { strayCommaIn } from "./refusals.js";
import { namesOfBuiltin, showsAllMethods, sureTypeOf } from "./sure-types.js";

export function getAttribute(machine: Machine, value: Value, name: string): Value {
  if (value instanceof ModuleValue) return getModuleAttribute(machine, value, name, "attribute");
  const isExpected = value instanceof ClassValue && isCaughtBy(machine, "AttributeError", machine.stack.guards);
  const binding = isExpected ? probeAttribute(machine, value, name) : attributeOf(machine, value, name);
  const isMisspelt =
    (binding === MAYBE || binding === MAYBE_PLAIN) &&
    value instanceof Instance &&
    machine.isInProject &&
    machine.isCertain &&
    !isSpecial(name) &&
    isMisspelling(machine, value, name);
  if (isMisspelt && value.type) return missingMember(machine, value.type, name, `'${value.type.name}' object`);
  if (binding) return binding.value;
  if (value instanceof ClassValue) return missingMember(machine, value, name, `type object '${value.name}'`);
  if (value instanceof Native) {
    const owner = value.name.slice(value.name.lastIndexOf(".") + 1);
    const detail: Detail = {
      kind: "member-missing",
      owner,
      name,
      available: [...(value.members ?? [])],
      definedAt: undefined,
    };
    return definitionError(machine, "AttributeError", `type object '${owner}' has no attribute '${name}'`, detail);
  }
  if (value instanceof Super) return dataError(machine, "AttributeError", `'super' object has no attribute '${name}'`);
  const owner = value instanceof Instance ? value.type?.name : (sureTypeOf(machine, value) ?? builtinTypeOf(value));
  const message = `'${owner}' object has no attribute '${name}'`;
  if (value === null) return dataError(machine, "AttributeError", message, wantOf(machine));
  const available = [...(namesOfBuiltin(machine, value) ?? [])];
  const detail: Detail | undefined =
    owner && available.length > 0
      ? { kind: "member-missing", owner, name, available, definedAt: undefined }
      : undefined;
  return dataError(machine, "AttributeError", message, undefined, strayCommaIn(value) ?? detail);
}

/** As `hasattr` sees it: undefined if the attribute is surely absent. */
export function findAttribute(machine: Machine, value: Value, name: string): Binding | undefined {
  const found = catching(machine, "AttributeError", () => probeAttribute(machine, value, name));
  if (found instanceof Raised) return found.doubt ? MAYBE : undefined;
  return found.result && found.mayFail ? possible(found.result.value) : found.result;
}

/** Code that asks whether a class has a member expects that something may have added it. */
function probeAttribute(machine: Machine, value: Value, name: string): Binding | undefined {
  const binding = attributeOf(machine, value, name);
  return binding ?? (value instanceof ClassValue && mayHaveMoreMembers(machine, value) ? MAYBE : undefined);
}

function mayHaveMoreMembers(machine: Machine, { mro }: ClassValue): boolean {
  return mro.some(
    (base) => base instanceof ClassValue && !isStdlib(base) && (base.lentAt || mayHaveChanged(machine, base.table)),
  );
}

function attributeOf(machine: Machine, value: Value, name: string): Binding | undefined {
  if (value instanceof ModuleValue) return moduleAttribute(machine, value, name);
  if (value instanceof Instance) return instanceAttribute(machine, value, name);
  if (value instanceof ClassValue) return typeAttribute(machine, value, name);
  if (value instanceof FunctionValue) return functionAttribute(machine, value, name);
  if (value instanceof Super) return superAttribute(machine, value, name);
  if (value instanceof Native) return nativeAttribute(machine, value, name);
  if (value instanceof PathValue) return pathAttribute(machine, value, name);
  if (value instanceof Descriptor) return descriptorAttribute(value, name);
  if (value instanceof Sequence && value.fields?.includes(name))
    return certain(value.items[value.fields.indexOf(name)] as Value);
  if (typeof value === "string" || value instanceof Dict || value instanceof Sequence)
    return builtinMethod(machine, value, name);
  if (value === null && !isSpecial(name)) return undefined;
  if (isPrimitive(value) && namesOfBuiltin(machine, value)?.has(name) === false) return undefined;
  forgetContents(value);
  return possible(unknownFrom(value));
}

function pathAttribute(machine: Machine, path: PathValue, name: string): Binding | undefined {
  const value = machine.models.get("pathlib.Path.__getattribute__")?.(machine, [path, name], noKeywords);
  if (value !== undefined) return certain(value);
  // A library may add methods to `Path` out of sight.
  const isJudged = machine.isInProject && !name.startsWith("_") && !unseenHere(machine).hasAny;
  return isJudged && namesOfBuiltin(machine, path)?.has(name) === false ? undefined : MAYBE_PLAIN;
}

function descriptorAttribute(descriptor: Descriptor, name: string): Binding {
  if (name === "__func__") return certain(descriptor.callee);
  return descriptor.type === "property" && name === "setter"
    ? certain(method("builtins.property.setter", descriptor))
    : MAYBE_PLAIN;
}

function builtinMethod(machine: Machine, self: string | Dict | Sequence, name: string): Binding | undefined {
  const type = self instanceof Sequence ? self.type : isString(self) ? "str" : "dict";
  const full = `builtins.${type}.${name}`;
  if (machine.options.standardNames?.has(full) === false) return undefined;
  if (machine.models.has(full)) return certain(method(full, self));
  return namesOfBuiltin(machine, self)?.has(name) === false ? undefined : possible(method(full, self));
}

function instanceAttribute(machine: Machine, instance: Instance, name: string): Binding | undefined {
  const { type, table } = instance;
  const own = table.get(mangled(machine, name));
  if (!type) return own ?? MAYBE_PLAIN;
  if (name === "__class__") return certain(type);
  if (name === "__dict__") return (classAttribute(type, "__slots__")?.isCertain ? possible : certain)(new Dict(table));
  if (methodOf(instance, "__getattribute__")) return MAYBE;
  const member = classAttribute(type, name);
  if (own && !isDataDescriptor(member?.value)) return { ...own, value: ownValue(machine, instance, own.value) };
  if (member && table.mayGain(name) && !table.isOpen) return MAYBE;
  if (member) return memberOf(machine, type, member, instance);
  if (isStdlib(type)) return MAYBE_PLAIN;
  const hasNativeBase = type.mro.some((base) => !(base instanceof ClassValue && base.module) && !isMarker(base));
  if (table.mayGain(name) || isSpecial(name) || hasNativeBase) return MAYBE;
  const fallback = classAttribute(type, "__getattr__");
  if (fallback) return certain(callWith(machine, fallback.value, instance, name));
  return mayHaveMoreMembers(machine, type) || mayHaveChanged(machine, table) ? MAYBE : undefined;
}

/** A class and its subclass each have their own `self.__x`. */
function mangled({ frame }: Machine, name: string): string {
  const owner = name.startsWith("__") && !name.endsWith("__") ? frame?.callee?.owner : undefined;
  return owner ? `_${owner.name.replace(/^_+/, "")}${name}` : name;
}

function isDataDescriptor(member: Value | undefined): boolean {
  return member instanceof Descriptor
    ? member.type === "property"
    : member !== undefined && methodOf(member, "__set__") !== undefined;
}

/** Code that has got hold of an instance has got hold of what it keeps. */
function ownValue(machine: Machine, { table, type }: Instance, value: Value): Value {
  if (!table.isOpen || !type?.module) return widenIfFalsy(machine, value, table);
  if (value instanceof Instance) value.table.isOpen = true;
  else if (value instanceof Sequence || value instanceof Dict) letEscape(machine, value);
  return isPrimitive(value) ? UNKNOWN : value;
}

function functionAttribute(machine: Machine, callee: FunctionValue, name: string): Binding | undefined {
  const own = callee.attributes?.get(name);
  if (own) return own;
  if (name === "__name__") return certain(callee.name);
  if (name === "__module__") return callee.code.globals.get("__name__") ?? MAYBE;
  if (name === "__doc__" && machine.launch.options.optimize > 1) return certain(null);
  if (name === "cache_clear") callee.results &&= machine.table();
  if (name === "__globals__") return certain(new Dict(callee.code.globals, "namespace"));
  // One with any attributes may have more, from a decorator such as `functools.cache`.
  const isBare = !callee.attributes && callee.code.module.execution.ownership === "project";
  return isBare && !isSpecial(name) && !unseenHere(machine).hasAny ? undefined : MAYBE;
}

function superAttribute(machine: Machine, { after, self }: Super, name: string): Binding | undefined {
  const isOfMetaclass = self instanceof ClassValue && !self.mro.includes(after);
  const type = self instanceof Instance ? self.type : isOfMetaclass ? self.metaclass : self;
  if (!(type instanceof ClassValue) || !type.mro.includes(after)) return MAYBE;
  const member = classAttribute(type, name, after);
  if (member?.isCertain && isOfMetaclass)
    return member.value instanceof FunctionValue ? certain(new BoundMethod(member.value, self)) : MAYBE;
  if (member?.isCertain) return memberOf(machine, type, member, self);
  if (name === "__new__" && member !== MAYBE) return certain(new Native("builtins.object.__new__"));
  if (!member && self instanceof Instance && showsAllMethods(machine, type)) {
    if (name === "__init__") return certain(method("builtins.object.__init__", self));
    if (!isSpecial(name) && !type.mro.some((base) => base instanceof ClassValue && base.table.get("__slots__")))
      return undefined;
  }
  if (member !== MAYBE && (name === "__init_subclass__" || (name === "__init__" && (isOfMetaclass || !member))))
    return certain(method("builtins.object.__init__", UNKNOWN));
  letEscape(machine, self);
  return member ?? MAYBE_PLAIN;
}

/** An undefined value deletes the attribute. */
export function setAttribute(machine: Machine, target: Value, name: string, value: Value | undefined): void {
  const binding = value === undefined ? undefined : certain(value);
  if (target instanceof ModuleValue) setModuleAttribute(machine, target, name, binding);
  else if (target instanceof Instance) setInstanceAttribute(machine, target, name, binding);
  else if (target instanceof ClassValue) {
    if (name === "__bases__") target.mro = [target, UNKNOWN];
    machine.put(target.table, name, binding);
  } else if (target instanceof FunctionValue) {
    target.attributes ??= machine.table();
    target.isAltered ||= altersFunction(name);
    machine.put(target.attributes, name, binding);
  } else {
    machine.noteOpaque();
    if (target instanceof Native) target.members = undefined;
    if (target instanceof Unknown) admitUnknownWrite(machine, name);
    if (value !== undefined) letEscape(machine, value, 1);
  }
}

function setModuleAttribute(machine: Machine, module: ModuleValue, name: string, binding: Binding | undefined): void {
  // A module's own class can supply any attribute.
  if (name === "__class__") module.table.isOpen = true;
  else machine.put(module.table, name, binding);
  if (module.name === "sys" && binding?.value instanceof Instance && name.startsWith("std"))
    letEscape(machine, binding.value);
  const isHook = /^(?:builtins\.__import__|sys\.(?:meta_path|path_hooks))$/.test(`${module.name}.${name}`);
  if (isHook && machine.activation?.module.execution.ownership === "project")
    doubtSearch(machine, "the program has replaced a part of the import system");
}

function setInstanceAttribute(machine: Machine, instance: Instance, name: string, binding: Binding | undefined): void {
  const { type, table } = instance;
  const value = binding ? binding.value : UNKNOWN;
  const member = type && classAttribute(type, name)?.value;
  const isIntercepted = methodOf(instance, "__setattr__") !== undefined;
  const isManaged = isIntercepted || isDataDescriptor(member);
  if (isIntercepted) skipMethod(machine, instance, "__setattr__", name, value);
  else if (member instanceof Descriptor && member.setter) callWith(machine, member.setter, instance, value);
  else if (member !== undefined) skipMethod(machine, member, "__set__", instance, value);
  if (isManaged || (type && (type.isRewritten || type.fields?.isFrozen || classAttribute(type, "__slots__"))))
    machine.noteOpaque();
  if (name === "__class__") instance.type = value instanceof ClassValue && machine.isCertain ? value : undefined;
  else if (name === "__dict__" || (isManaged && !(member instanceof Descriptor))) table.makeVolatile();
  else if (isIntercepted || !isManaged || !(member instanceof Descriptor && member.setter))
    machine.put(table, mangled(machine, name), isManaged ? certain(UNKNOWN) : binding);
}
