// Looking a name up in a class and its bases.

import type { Place } from "../result.js";
import type { Binding } from "./table.js";
import { possible } from "./table.js";
import type { Value } from "./values.js";
import { ClassValue, FunctionValue, Instance, Native, PLAIN, UNKNOWN } from "./values.js";

export const MAYBE = possible(UNKNOWN);
export const MAYBE_PLAIN = possible(PLAIN);

/** Bases that give their subclasses nothing that a program uses. */
const MARKERS = new Set(["abc.ABC", "typing.Generic", "_typing.Generic"]);

export function isMarker(base: Value): boolean {
  return (
    (base instanceof Native && MARKERS.has(base.name)) || (base instanceof ClassValue && MARKERS.has(base.dottedName))
  );
}

/** Searches the method resolution order, from the start or from past `after`. */
export function classAttribute(type: ClassValue, name: string, after?: ClassValue): Binding | undefined {
  const { mro } = type;
  let unseen: Binding | undefined;
  for (let index = after ? mro.indexOf(after) + 1 : 0; index < mro.length; index++) {
    const base = mro[index];
    if (base instanceof ClassValue) {
      const binding = base.table.get(name);
      if (binding) return binding;
      if (base.table.mayGain(name)) unseen = MAYBE;
    } else if (!(base instanceof Native)) return base === UNKNOWN ? MAYBE : MAYBE_PLAIN;
    else if (!MARKERS.has(base.name) && base.members?.has(name) !== false) return unseen ?? MAYBE_PLAIN;
  }
  return unseen;
}

/** The function that an instance's class has under this name, if it has one. */
export function methodOf(value: Value, name: string): FunctionValue | undefined {
  const member = value instanceof Instance && value.type ? classAttribute(value.type, name)?.value : undefined;
  return member instanceof FunctionValue ? member : undefined;
}

export function isStdlib(type: ClassValue): boolean {
  return !type.module || type.module.execution.ownership === "stdlib";
}

export function isProjectClass(type: Value): type is ClassValue {
  return type instanceof ClassValue && type.module?.execution.ownership === "project";
}

export function inheritsFrom({ mro }: ClassValue, dottedName: string): boolean {
  return mro.some(
    (base) => (base instanceof ClassValue ? base.dottedName : base instanceof Native && base.name) === dottedName,
  );
}

export function placeOfDefinition(value: ClassValue | FunctionValue): Place | undefined {
  const definition = value instanceof FunctionValue ? value : value.definition;
  return (
    definition && { source: definition.code.parsed.source, start: definition.node.start, end: definition.node.end }
  );
}
