// Specs as the program sees them.

import type { ModuleSpec } from "../../importlib/spec.js";
import type { Machine } from "../state/machine.js";
import { record } from "../state/records.js";
import { Instance, Native, type Value } from "../state/values.js";

const specs = new WeakMap<Instance, ModuleSpec>();

export function specValue(machine: Machine, spec: ModuleSpec, parent: string, path: Value): Instance {
  const origin =
    spec.loader === "built-in" || spec.loader === "frozen" ? spec.loader : (spec.bytecode ?? spec.origin ?? null);
  const value = record(machine, {
    name: spec.name,
    origin,
    parent,
    submodule_search_locations: path,
    loader: loaderValue(machine),
  });
  specs.set(value, spec);
  return value;
}

export function specOf(value: Value | undefined): ModuleSpec | undefined {
  return value instanceof Instance ? specs.get(value) : undefined;
}

function loaderValue(machine: Machine): Value {
  return record(machine, { exec_module: new Native("importlib.abc.Loader.exec_module") });
}
