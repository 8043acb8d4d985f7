// `str()`, `repr()` and `%`.
import { repr } from "../../launch/repr.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { Instance, isPrimitive, isString, PathValue, Sequence } from "../state/values.js";
import { limits } from "../trust/budgets.js";
import { dataError } from "../trust/claims.js";

/** `str(value)`, where it is known. */
export function textOf(value: Value): string | undefined {
  if (typeof value === "string") return value;
  if (value instanceof PathValue) return value.text;
  const args =
    value instanceof Instance && value.type && !value.type.module ? value.table.get("args")?.value : undefined;
  if (args instanceof Sequence && args.items.length === 1) return isString(args.items[0]) ? args.items[0] : undefined;
  return reprOf(value);
}

export function reprOf(value: Value): string | undefined {
  if (typeof value === "string") return repr(value);
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "number") return String(value);
  return value === null ? "None" : undefined;
}

/** Replaces each match, or gives up at the first that `fill` cannot. */
export function substitute(
  template: string,
  fields: RegExp,
  fill: (field: string) => string | undefined,
): string | undefined {
  let isKnown = true;
  const text = template.replace(fields, (field) => {
    const filled = fill(field);
    isKnown &&= filled !== undefined;
    return filled ?? "";
  });
  return isKnown && text.length <= limits.valueLength ? text : undefined;
}

export function formatPercent(machine: Machine, template: string, operand: Value): string | undefined {
  const isTuple = operand instanceof Sequence && operand.type === "tuple";
  if (isTuple && !operand.isExact) return undefined;
  const values = isTuple ? [...operand.items] : [operand];
  // A mapping serves any number of fields, and so may whatever is not known.
  if ((isTuple && !operand.standsFor) || isPrimitive(operand)) refuseCount(machine, template, values.length);
  return substitute(template, /%.?/gs, (field) => {
    if (field === "%%") return "%";
    const value = values.shift();
    if (value === undefined) return undefined;
    if (field === "%s" || (field === "%d" && typeof value === "number")) return textOf(value);
    return field === "%r" ? reprOf(value) : undefined;
  });
}

function refuseCount(machine: Machine, template: string, given: number): void {
  const fields = template.match(/%[-+ #0]*\d*(?:\.\d+)?.?/gs)?.filter((field) => field !== "%%") ?? [];
  if (fields.length === given || !fields.every((field) => /[sradifxg]$/.test(field))) return;
  const message =
    fields.length > given
      ? "not enough arguments for format string"
      : "not all arguments converted during string formatting";
  dataError(machine, "TypeError", message);
}
