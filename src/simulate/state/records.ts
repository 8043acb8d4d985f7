// Objects of the interpreter that have no class in the simulator.

import type { Machine } from "./machine.js";
import type { Value } from "./values.js";
import { BoundMethod, Instance, Native } from "./values.js";

/** An object of the interpreter, of which we know these attributes. */
export function record(machine: Machine, attributes: Readonly<Record<string, Value>>): Instance {
  return new Instance(undefined, machine.table().define(attributes));
}

export function method(name: string, self: Value): BoundMethod {
  return new BoundMethod(new Native(name), self);
}
