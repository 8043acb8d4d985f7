import type { BinaryOperator, ComparisonOperator } from "../../syntax/ast.js";
import { noKeywords } from "../state/arguments.js";
import { classAttribute } from "../state/class-members.js";
import { anyOf } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import {
  BoundMethod,
  ClassValue,
  Dict,
  Instance,
  isPrimitive,
  Native,
  negate,
  PathValue,
  PLAIN,
  Sequence,
  TRUTHY,
  type Truth,
  UNKNOWN,
  Unknown,
  unknownFrom,
  type Value,
} from "../state/values.js";
import { limits } from "../trust/budgets.js";
import { dataError } from "../trust/claims.js";
import { isIncomplete } from "../trust/doubt.js";
import { skipMethod } from "../trust/unfollowed-calls.js";
import { itemsOf, lookUpKey, sequenceOf, updateDict } from "./containers.js";
import { OPERATOR_NAMES, refuseOrdering, refuseSearching, refuseSign } from "./refusals.js";
import { formatPercent } from "./text.js";
import { refuseUnion } from "./type-expressions.js";

export function allOf(truths: readonly Truth[]): Truth {
  return negate(anyOf(truths.map(negate)));
}

export function truthOf(machine: Machine, value: Value): Truth {
  if (isPrimitive(value)) return Boolean(value);
  if (value instanceof Unknown) return value === TRUTHY || undefined;
  if (value instanceof Sequence) {
    if (value.standsFor === "iterator") return true;
    if (value.isExact && value.items.length > 0) return true;
    return value.isExact && !isIncomplete(machine, value) ? false : undefined;
  }
  if (value instanceof Dict) {
    const entries = value.table.entries();
    if (entries.some(([, binding]) => binding.isCertain)) return true;
    return entries.length > 0 || isIncomplete(machine, value) ? undefined : false;
  }
  if (value instanceof Native) return value.isDefinition || undefined;
  const type = value instanceof Instance ? value.type : value instanceof ClassValue ? value.metaclass : undefined;
  const decidesItself =
    type instanceof ClassValue && (classAttribute(type, "__bool__") ?? classAttribute(type, "__len__"));
  return decidesItself ? undefined : true;
}

/** Whether we cannot tell it from other things: a native may be any constant, or another name for another native. */
function isVague(value: Value): boolean {
  return value instanceof Unknown || value instanceof Native || value instanceof BoundMethod;
}

function identical(one: Value, other: Value): Truth {
  if (one instanceof Native && other instanceof Native) {
    return (
      one.name === other.name ||
      (one.isDefinition && other.isDefinition && /^builtins\./.test(one.name) ? false : undefined)
    );
  }
  if (one instanceof Dict && other instanceof Dict) return one.table === other.table;
  const [vague, known] = isVague(one) ? [one, other] : [other, one];
  if (!isVague(vague)) return one === other;
  if (known === null && (vague === TRUTHY || vague instanceof BoundMethod)) return false;
  return vague instanceof Native && vague.isDefinition && !isVague(known) ? false : undefined;
}

export function equals(one: Value, other: Value): Truth {
  if (isPrimitive(one) && isPrimitive(other))
    return one === other || (isNumeric(one) && isNumeric(other) && Number(one) === Number(other));
  if (one instanceof Sequence && other instanceof Sequence) {
    if (one.standsFor || other.standsFor) return one === other || undefined;
    if (one.type !== other.type) return false;
    if (!one.isExact || !other.isExact || one.type === "set" || one.role === "registry" || other.role === "registry")
      return undefined;
    if (one === other) return true;
    return (
      one.items.length === other.items.length &&
      allOf(one.items.map((item, index) => equals(item, other.items[index] as Value)))
    );
  }
  if (one instanceof PathValue && other instanceof PathValue) return one.text === other.text;
  if (one instanceof Instance || other instanceof Instance || (one instanceof Dict && other instanceof Dict))
    return one === other || undefined;
  return identical(one, other);
}

function isNumeric(value: Value): value is number | boolean {
  return typeof value === "number" || typeof value === "boolean";
}

/** Negative, zero or positive, as the first sorts before, with or after the second. */
export function order(one: Value, other: Value): number | undefined {
  if (isNumeric(one) && isNumeric(other)) return Number(one) - Number(other);
  if (typeof one === "string" && typeof other === "string") return one < other ? -1 : Number(one > other);
  if (one instanceof PathValue && other instanceof PathValue) return order(one.text, other.text);
  if (!(one instanceof Sequence && other instanceof Sequence) || !one.isExact || !other.isExact || one.type === "set")
    return undefined;
  for (let index = 0; index < Math.min(one.items.length, other.items.length); index++) {
    const sign = order(one.items[index] as Value, other.items[index] as Value);
    if (sign !== 0) return sign;
  }
  return one.items.length - other.items.length;
}

export function contains(machine: Machine, container: Value, item: Value): Truth {
  if (typeof container === "string") return typeof item === "string" ? container.includes(item) : undefined;
  if (container instanceof Dict) {
    const binding = lookUpKey(machine, container, item);
    return binding ? binding.isCertain || undefined : false;
  }
  if (!(container instanceof Sequence)) return void refuseSearching(machine, container);
  if (container.standsFor === "iterator") container.makeInexact();
  const found =
    (isPrimitive(item) && container.items.includes(item)) || anyOf(container.items.map((each) => equals(each, item)));
  if (found) return container.isExact || undefined;
  return isIncomplete(machine, container) ? undefined : found;
}

export function compare(machine: Machine, left: Value, operator: ComparisonOperator, right: Value): Truth {
  switch (operator) {
    case "==":
      return equals(left, right);
    case "!=":
      return negate(equals(left, right));
    case "is":
      return identical(left, right);
    case "is not":
      return negate(identical(left, right));
    case "in":
      return contains(machine, right, left);
    case "not in":
      return negate(contains(machine, right, left));
  }
  const sign = order(left, right);
  if (sign === undefined) return void refuseOrdering(machine, left, operator, right);
  return sign === 0 ? operator.endsWith("=") : sign < 0 === operator.startsWith("<");
}

export function unary(machine: Machine, operator: "+" | "-" | "~", operand: Value): Value {
  refuseSign(machine, operator, operand);
  if (!isNumeric(operand)) return unknownFrom(operand);
  return operator === "+" ? Number(operand) : operator === "-" ? 0 - Number(operand) : -Number(operand) - 1;
}

export function binary(machine: Machine, left: Value, operator: BinaryOperator, right: Value): Value {
  if (isNumeric(left) && isNumeric(right)) return arithmetic(machine, Number(left), operator, Number(right));
  if (operator === "/" && (left instanceof PathValue || right instanceof PathValue))
    return machine.models.get("pathlib.Path.joinpath")?.(machine, [left, right], noKeywords) ?? PLAIN;
  if (operator === "|") refuseUnion(machine, left, right);
  if (typeof left === "string") return stringOperation(machine, left, operator, right) ?? PLAIN;
  if (left instanceof Dict && operator === "|") {
    const union = machine.dict();
    for (const operand of [left, right]) updateDict(machine, union, operand);
    return union;
  }
  const sequence = left instanceof Sequence ? left : right instanceof Sequence ? right : undefined;
  skipOperator(machine, left, operator, "");
  skipOperator(machine, right, operator, "r");
  if (!sequence) return unknownFrom(left, right);
  if (
    [left, right].some(
      (value) => value instanceof Instance || (value instanceof Sequence && value.standsFor === "view"),
    )
  )
    return UNKNOWN;
  const count = sequence === left ? right : left;
  if (operator === "*" && isNumeric(count) && Number(count) <= 1) {
    return sequenceOf(
      machine,
      sequence.type,
      Number(count) === 1 ? itemsOf(machine, sequence) : { items: [], isExact: true },
    );
  }
  const [first, second] = [itemsOf(machine, left), itemsOf(machine, right)];
  if (operator === (sequence.type === "set" ? "|" : "+")) {
    return sequenceOf(machine, sequence.type, {
      items: [...first.items, ...second.items],
      isExact: first.isExact && second.isExact,
    });
  }
  if (sequence !== left || left.type !== "set" || (operator !== "-" && operator !== "&"))
    return unknownFrom(left, right);
  const truths = first.items.map((item) => compare(machine, item, operator === "-" ? "not in" : "in", right));
  const items = first.items.filter((_, index) => truths[index] !== false);
  return sequenceOf(machine, "set", { items, isExact: first.isExact && !truths.includes(undefined) });
}

export function skipOperator(machine: Machine, operand: Value, operator: BinaryOperator, form: "" | "r" | "i"): void {
  if (operand instanceof Instance) skipMethod(machine, operand, `__${form}${OPERATOR_NAMES[operator]}__`);
}

function stringOperation(machine: Machine, left: string, operator: BinaryOperator, right: Value): string | undefined {
  if (operator === "%") return formatPercent(machine, left, right);
  if (operator === "+" && typeof right === "string")
    return left.length + right.length > limits.valueLength ? undefined : left + right;
  if (operator !== "*" || typeof right !== "number") return undefined;
  return left.length * right > limits.valueLength ? undefined : left.repeat(Math.max(0, right));
}

const integerOperations: Partial<Record<BinaryOperator, (left: number, right: number) => number>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "//": (left, right) => Math.floor(left / right),
  "%": (left, right) => ((left % right) + right) % right,
  "**": (left, right) => (right < 0 ? Number.NaN : left ** right),
  "<<": (left, right) => left * 2 ** right,
  ">>": (left, right) => Math.floor(left / 2 ** right),
  "&": (left, right) => Number(BigInt(left) & BigInt(right)),
  "|": (left, right) => Number(BigInt(left) | BigInt(right)),
  "^": (left, right) => Number(BigInt(left) ^ BigInt(right)),
};

function arithmetic(machine: Machine, left: number, operator: BinaryOperator, right: number): Value {
  if (right === 0 && (operator === "/" || operator === "//" || operator === "%")) {
    return dataError(
      machine,
      "ZeroDivisionError",
      operator === "/" ? "division by zero" : "integer division or modulo by zero",
    );
  }
  const result = integerOperations[operator]?.(left, right);
  return result !== undefined && Number.isSafeInteger(result) ? result + 0 : PLAIN;
}
