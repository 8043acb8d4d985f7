// `isinstance`.

import { classAttribute } from "../state/class-members.js";
import { anyOf, isSubclass } from "../state/exception-objects.js";
import type { Truth, Value } from "../state/values.js";
import {
  BoundMethod,
  ClassValue,
  Dict,
  FunctionValue,
  Instance,
  isPrimitive,
  ModuleValue,
  Native,
  PathValue,
  Sequence,
} from "../state/values.js";

export const concreteTypes = /^builtins\.(?:str|bytes|bytearray|int|float|complex|bool|list|tuple|dict|type)$/;

/** The name of a value's type, where that is a built-in one that we are sure of. */
export function builtinTypeOf(value: Value): string | undefined {
  if (isPrimitive(value))
    return value === null ? "NoneType" : { string: "str", number: "int", boolean: "bool" }[typeof value as string];
  if (value instanceof ClassValue) return "type";
  if (value instanceof FunctionValue || value instanceof BoundMethod) return "function";
  if (value instanceof ModuleValue) return "module";
  if (value instanceof PathValue) return "path";
  if (value instanceof Sequence) return value.standsFor ?? value.type;
  // `os.environ` is modelled as a dict, and is none.
  return value instanceof Dict && value.table.createdAt > 0 ? "dict" : undefined;
}

export function isInstance(value: Value, type: Value): Truth {
  if (type instanceof Sequence) return anyOf(type.items.map((each) => isInstance(value, each)));
  if (type instanceof Native && type.name === "builtins.object") return true;
  if (value instanceof Instance) {
    // A proxy can claim any class.
    if (value.type && classAttribute(value.type, "__class__")?.isCertain) return undefined;
    const hasKnownBases = value.type?.mro.every((base) => base instanceof ClassValue);
    if (type instanceof Native) return hasKnownBases && concreteTypes.test(type.name) ? false : undefined;
    return value.type && isSubclass(value.type, type);
  }
  const own = builtinTypeOf(value);
  if (!own) return undefined;
  if (type instanceof Native && concreteTypes.test(type.name))
    return type.name === `builtins.${own}` || (own === "bool" && type.name === "builtins.int");
  const isUsers = type instanceof ClassValue && type.module?.execution.ownership !== "stdlib";
  return isUsers && !type.metaclass && !type.isRewritten && own !== "type" && own !== "module" ? false : undefined;
}
