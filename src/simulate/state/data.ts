// The simulator's values as plain data, for the layers that ask what a program's settings are.

import type { Data, Globals } from "../result.js";
import type { Machine } from "./machine.js";
import type { Value } from "./values.js";
import { ClassValue, Dict, FunctionValue, Instance, isPrimitive, ModuleValue, PathValue, Sequence } from "./values.js";

const NOT_KNOWN: Data = { kind: "unknown" };
/** A container may hold itself. */
const DEEPEST = 8;

export function dataOf(value: Value, depth = 0): Data {
  if (isPrimitive(value)) return value;
  if (depth > DEEPEST) return NOT_KNOWN;
  const inner = (item: Value) => dataOf(item, depth + 1);
  if (value instanceof Sequence) return { kind: "list", items: value.items.map(inner), isExact: value.isExact };
  if (value instanceof Dict) {
    const entries = value.table.entries();
    const isExact = !value.table.isOpen && entries.every(([, { isCertain }]) => isCertain);
    return { kind: "dict", entries: entries.map(([key, binding]) => [inner(key), inner(binding.value)]), isExact };
  }
  if (value instanceof PathValue) return { kind: "path", text: value.text };
  if (value instanceof ModuleValue) return { kind: "module", name: value.name };
  if (value instanceof ClassValue) return { kind: "class", name: value.dottedName };
  if (value instanceof FunctionValue) return { kind: "function", name: value.dottedName };
  return value instanceof Instance && value.type ? { kind: "instance", name: value.type.dottedName } : NOT_KNOWN;
}

export function globalsOf(machine: Machine, modules: readonly string[]): Map<string, Globals> {
  const all = new Map<string, Globals>();
  for (const name of modules) {
    const module = machine.imports.modules.get(name)?.value;
    if (!(module instanceof ModuleValue)) continue;
    const entries = module.table.entries().filter(([key]) => key !== "__builtins__");
    all.set(name, {
      values: new Map(entries.map(([key, { value }]) => [String(key), dataOf(value)])),
      uncertain: new Set(entries.flatMap(([key, { isCertain }]) => (isCertain ? [] : String(key)))),
      isOpen: module.table.isOpen,
    });
  }
  return all;
}
