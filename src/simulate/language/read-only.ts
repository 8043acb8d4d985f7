// The attributes of an instance that cannot be assigned to.

import { hasBehaviour } from "../../environment/versions.js";
import { classAttribute } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { ClassValue, Descriptor, Instance, isString, Sequence } from "../state/values.js";
import { dataError } from "../trust/claims.js";
import { isSpecial } from "./class-attributes.js";
import { showsAllMethods } from "./sure-types.js";

export function refuseAssignment(machine: Machine, target: Value, name: string): void {
  if (!machine.isInProject || !(target instanceof Instance) || !target.type || isSpecial(name)) return;
  const { type } = target;
  const member = classAttribute(type, name);
  const isReadOnly = member?.value instanceof Descriptor && member.value.type === "property" && !member.value.setter;
  const isRefused = type.fields?.isFrozen || isReadOnly || (!member && lacksSlot(type, name));
  if (!isRefused || !showsAllMethods(machine, type) || classAttribute(type, "__setattr__")) return;
  const { minor } = machine.interpreter;
  const refuse = (exception: string, message: string, why: string, help: string) =>
    dataError(machine, exception, message, undefined, { kind: "refused-definition", why, help });
  if (type.fields?.isFrozen) {
    const help = "use `dataclasses.replace`, or `object.__setattr__` while it is being made";
    refuse("FrozenInstanceError", `cannot assign to field '${name}'`, `${type.name} is frozen`, help);
  } else if (isReadOnly) {
    const message = hasBehaviour(minor, "namedSetterError")
      ? `property '${name}' of '${type.name}' object has no setter`
      : "can't set attribute";
    refuse("AttributeError", message, `${name} is a property without a setter`, "add one, or assign to another name");
  } else {
    const more = hasBehaviour(minor, "namedDictError") ? " and no __dict__ for setting new attributes" : "";
    const message = `'${type.name}' object has no attribute '${name}'${more}`;
    refuse("AttributeError", message, `the __slots__ of ${type.name} lack ${name}`, "add it to them");
  }
}

/** Undefined unless the class's own body lists them all. */
export function slotsOf({ table }: ClassValue): readonly string[] | undefined {
  const binding = table.get("__slots__");
  const slots = binding?.isCertain ? binding.value : undefined;
  return slots instanceof Sequence && slots.isExact && slots.items.every(isString) ? slots.items : undefined;
}

function lacksSlot({ mro }: ClassValue, name: string): boolean {
  return mro.every((base) => {
    const slots = base instanceof ClassValue ? slotsOf(base) : undefined;
    return slots !== undefined && !slots.some((slot) => slot === name || slot.startsWith("__"));
  });
}
