// The type of a value, where that is sure enough to say that Python refuses an operation on it.

import type { Interpreter } from "../../environment/environment.js";
import { classAttributes } from "../../environment/probed.js";
import { memoizeWeakly } from "../../support/collections.js";
import { classAttribute, isMarker, isStdlib } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import {
  ClassValue,
  Dict,
  FunctionValue,
  Instance,
  isPrimitive,
  ModuleValue,
  PathValue,
  Sequence,
  UNKNOWN,
} from "../state/values.js";
import { mayHaveChanged } from "../trust/doubt.js";
import { builtinTypeOf } from "./instance-checks.js";

/** As in Python's messages. */
export function sureTypeOf(machine: Machine, value: Value): string | undefined {
  if (isPrimitive(value)) return builtinTypeOf(value);
  // One that is not exact may be what an unknown operand made of it.
  if (value instanceof Sequence) return value.standsFor || value.fields || !value.isExact ? undefined : value.type;
  if (value instanceof Dict) return value.role === "namespace" ? undefined : dictTypeOf(machine, value);
  if (value instanceof PathValue) return machine.interpreter.platform === "win32" ? "WindowsPath" : "PosixPath";
  // A standard decorator leaves attributes on the function that stands for its wrapper.
  if (value instanceof FunctionValue)
    return value.attributes || value.code.module.execution.ownership === "stdlib" ? undefined : "function";
  if (value instanceof ClassValue) return !value.metaclass && showsAllMethods(machine, value) ? "type" : undefined;
  return value instanceof Instance && value.type && showsAllMethods(machine, value.type) ? value.type.name : undefined;
}

function dictTypeOf({ imports }: Machine, { table }: Dict): string {
  return table.createdAt === 0 && table !== imports.modules && !table.module ? "_Environ" : "dict";
}

/** Whether every special method of the class is one that a body in sight defines. */
export function showsAllMethods(machine: Machine, { mro, isRewritten }: ClassValue): boolean {
  const isShown = (base: Value) =>
    base instanceof ClassValue &&
    !isStdlib(base) &&
    !base.lentAt &&
    !base.table.mayHaveMore &&
    !mayHaveChanged(machine, base.table);
  return !isRewritten && mro.every((base) => isShown(base) || isMarker(base));
}

/** The name of the value's type, if that surely has none of these special methods. */
export function typeLacking(machine: Machine, value: Value, ...methods: readonly string[]): string | undefined {
  const type = sureTypeOf(machine, value);
  if (type === undefined) return undefined;
  const has = (method: string) => {
    if (value instanceof Instance && value.type) return classAttribute(value.type, method) !== undefined;
    if (value instanceof PathValue) return PATH_METHODS.has(method);
    return classAttributes(machine.interpreter, "builtins", value instanceof Dict ? "dict" : type)?.has(method) ?? true;
  };
  return methods.some(has) ? undefined : type;
}

/** A path was a context manager until 3.13. */
const PATH_METHODS = new Set(["__truediv__", "__rtruediv__", "__fspath__", "__enter__"]);

/** All the attributes of a value of a built-in type, or of a path. Undefined where it may have more. */
export function namesOfBuiltin(machine: Machine, value: Value): ReadonlySet<string> | undefined {
  if (machine.options.standardNames) return undefined;
  if (value instanceof PathValue) return namesOfPath(machine);
  if (sureTypeOf(machine, value) === "_Environ") return namesOfEnviron(machine.interpreter);
  const isList = value instanceof Sequence && value.type !== "tuple" && !value.standsFor;
  const type = isList || value instanceof Dict ? builtinTypeOf(value) : sureTypeOf(machine, value);
  const isData = isPrimitive(value) || value instanceof Sequence || value instanceof Dict;
  return type && isData ? classAttributes(machine.interpreter, "builtins", type) : undefined;
}

const namesOfEnviron = memoizeWeakly((interpreter: Interpreter) => {
  const own = "_data encodekey decodekey encodevalue decodevalue __dict__ __module__".split(" ");
  return new Set([...(classAttributes(interpreter, "builtins", "dict") ?? []), ...own]);
});

function namesOfPath({ imports }: Machine): ReadonlySet<string> | undefined {
  const pathlib = imports.modules.stored("pathlib")?.value;
  const type = pathlib instanceof ModuleValue ? pathlib.table.get("Path")?.value : undefined;
  if (!(type instanceof ClassValue) || type.lentAt) return undefined;
  const classes = type.mro.filter((base) => base instanceof ClassValue);
  const isShown = classes.every(({ table }) => !table.mayHaveMore) && !type.mro.includes(UNKNOWN);
  return isShown ? new Set(classes.flatMap(({ table }) => table.names())) : undefined;
}
