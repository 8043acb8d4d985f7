import type { Keywords } from "../language/arguments.js";
import type { Machine } from "../state/machine.js";
import { BoundMethod, Instance, Native, type Value } from "../state/values.js";

/** What a function of the standard library does. Undefined means that it cannot say, for these arguments. */
export type Model = (machine: Machine, args: readonly Value[], keywords: Keywords) => Value | undefined;

/** By dotted name, under the module that defines the function. */
export type Models = Readonly<Record<string, Model>>;

/** The same models under each of these modules or classes. */
export function under(owners: readonly string[], members: Models): Models {
  return Object.fromEntries(
    owners.flatMap((owner) => Object.entries(members).map(([name, model]) => [`${owner}.${name}`, model])),
  );
}

export function alike(names: readonly string[], model: Model): Models {
  return Object.fromEntries(names.map((name) => [name, model]));
}

/** An object of the interpreter, of which we know these attributes. */
export function record(machine: Machine, attributes: Readonly<Record<string, Value>>): Instance {
  return new Instance(undefined, machine.table().define(attributes));
}

export function method(name: string, self: Value): BoundMethod {
  return new BoundMethod(new Native(name), self);
}

/** An argument that may be given by position or by keyword. */
export function argument(args: readonly Value[], index: number, keywords: Keywords, name: string): Value | undefined {
  return index < args.length ? args[index] : keywords.get(name);
}
