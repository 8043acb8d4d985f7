// Looking a name up in a class and its bases.

import type { Binding } from "./table.js";
import { possible } from "./table.js";
import { ClassValue, PLAIN, UNKNOWN } from "./values.js";

export const MAYBE = possible(UNKNOWN);
export const MAYBE_PLAIN = possible(PLAIN);

/** Searches the method resolution order, from the start or from past `after`. */
export function classAttribute(type: ClassValue, name: string, after?: ClassValue): Binding | undefined {
  const { mro } = type;
  let unseen: Binding | undefined;
  for (let index = after ? mro.indexOf(after) + 1 : 0; index < mro.length; index++) {
    const base = mro[index];
    if (!(base instanceof ClassValue)) return base === UNKNOWN ? MAYBE : MAYBE_PLAIN;
    const binding = base.table.get(name);
    if (binding) return binding;
    if (base.table.isOpen) unseen = MAYBE;
  }
  return unseen;
}

export function isStdlib(type: ClassValue): boolean {
  return !type.module || type.module.execution.ownership === "stdlib";
}
