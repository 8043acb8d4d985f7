// The doubt that one write of an effect summary puts on its target.

import type { Write } from "../../facts/effects.js";
import type { Machine } from "../state/machine.js";
import { sysValue } from "../state/native-modules.js";
import type { Value } from "../state/values.js";
import {
  BoundMethod,
  ClassValue,
  Dict,
  FunctionValue,
  forgetContents,
  Instance,
  isPrimitive,
  ModuleValue,
  Native,
  Sequence,
} from "../state/values.js";

/** Gives a description of what it put in doubt, if anything. */
export function admitWrite(
  machine: Machine,
  target: Value,
  { kind, key }: Pick<Write, "kind" | "key">,
): string | undefined {
  if (kind === "item") return admitItemWrite(machine, target, key);
  if (target instanceof Native) target.members = undefined;
  if (target instanceof FunctionValue) {
    target.attributes ??= machine.table();
    target.isAltered ||= key !== undefined && altersFunction(key);
  }
  const isHolder = target instanceof ModuleValue || target instanceof ClassValue || target instanceof Instance;
  const table = isHolder ? target.table : target instanceof FunctionValue ? target.attributes : undefined;
  if (!table) return undefined;
  const isStandard =
    target instanceof ModuleValue && target.execution.ownership === "stdlib" && target.name !== "builtins";
  const present = key === undefined ? undefined : table.stored(key)?.value;
  if (isStandard && present instanceof Sequence) return admitItemWrite(machine, present, undefined);
  // What stands in for a part of the standard library is taken to behave like it.
  if (isStandard && present !== undefined && !isPrimitive(present)) return undefined;
  if (key === undefined) table.isOpen = true;
  else table.makeVolatile(key);
  return `${describe(target)}.${key ?? "*"}`;
}

/**
 * A library that finds a module of the project by itself, and writes to it, stores a class that it has generated there,
 * mostly so that it can be pickled. `unseen-names.ts` says what it may be called. False if this is no such write.
 */
export function admitGeneratedName(writer: FunctionValue, target: Value): boolean {
  const isOfProject = target instanceof ModuleValue && target.execution.ownership === "project";
  if (!isOfProject || writer.code.module.execution.ownership !== "installed") return false;
  target.unseen.hasGeneratedNames = true;
  return true;
}

export function altersFunction(attribute: string): boolean {
  return attribute === "__defaults__" || attribute === "__kwdefaults__" || attribute === "__code__";
}

function admitItemWrite(machine: Machine, target: Value, key: string | undefined): string | undefined {
  if (target instanceof Sequence && target.type !== "tuple") {
    forgetContents(target);
    return target === sysValue(machine, "path") ? "sys.path" : `a ${target.type}`;
  }
  if (target instanceof Instance) target.table.isOpen = true;
  if (!(target instanceof Dict) || target.table === machine.imports.modules) return undefined;
  const { table } = target;
  // Names are added to a namespace, and variables to the environment, far more often than they are replaced.
  if (key === undefined && (table.module || target.role === "namespace" || table.createdAt === 0)) table.isOpen = true;
  else table.makeVolatile(key);
  return table.module ? `${table.module.name}.${key ?? "*"}` : "a dict";
}

export function describe(value: Value): string {
  if (value instanceof FunctionValue || value instanceof ClassValue) return value.dottedName;
  if (value instanceof ModuleValue || value instanceof Native) return value.name;
  if (value instanceof BoundMethod) return describe(value.callee);
  return value instanceof Instance && value.type ? `${value.type.dottedName}()` : "an unknown object";
}
