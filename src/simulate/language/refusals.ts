// The operations that a type does not support, with CPython's wording. Each function returns if it has no proof.

import { hasBehaviour } from "../../environment/versions.js";
import type { BinaryOperator, ComparisonOperator } from "../../syntax/ast.js";
import type { Detail } from "../result.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { ClassValue, Dict, Instance, isString, PathValue, Sequence } from "../state/values.js";
import { dataError, isJudgingData, wantOf } from "../trust/claims.js";
import { sureTypeOf, typeLacking } from "./sure-types.js";

export const OPERATOR_NAMES: Readonly<Record<BinaryOperator, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "truediv",
  "//": "floordiv",
  "%": "mod",
  "**": "pow",
  "@": "matmul",
  "<<": "lshift",
  ">>": "rshift",
  "&": "and",
  "|": "or",
  "^": "xor",
};

/** A None among the operands may come of an unset variable. */
export function refuseType(machine: Machine, message: string, operands: readonly Value[], advice?: Detail): void {
  const wants = operands.includes(null) ? wantOf(machine) : undefined;
  dataError(machine, "TypeError", message, wants, advice ?? operands.map(strayCommaIn).find(Boolean));
}

function advise(why: string, help: string): Detail {
  return { kind: "refused-definition", why, help };
}

/** `URL = "https://example.org",` */
export function strayCommaIn(value: Value): Detail | undefined {
  const isSingle = value instanceof Sequence && value.type === "tuple" && value.items.length === 1;
  return isSingle
    ? advise("this is a tuple of one item", "if it was meant to be that item, remove the comma after it")
    : undefined;
}

/** `describe` words the error for the name of a type that has none of the methods. */
function refuseLack(machine: Machine, value: Value, methods: readonly string[], describe: (type: string) => string) {
  const type = isJudgingData(machine, "TypeError") ? typeLacking(machine, value, ...methods) : undefined;
  if (type) refuseType(machine, describe(type), [value]);
}

export function refuseCalling(machine: Machine, callee: Value): void {
  const type = typeLacking(machine, callee, "__call__");
  const advice =
    callee instanceof Sequence || isString(callee)
      ? advise(`a ${type} is followed by round brackets`, "put a comma between them, or index it with square ones")
      : undefined;
  if (type) refuseType(machine, `'${type}' object is not callable`, [callee], advice);
}

export function refuseIterating(machine: Machine, value: Value): void {
  refuseLack(machine, value, ["__iter__", "__getitem__"], (type) => `'${type}' object is not iterable`);
}

export function refuseUnpacking(machine: Machine, value: Value): void {
  refuseLack(machine, value, ["__iter__", "__getitem__"], (type) => `cannot unpack non-iterable ${type} object`);
}

export function refuseSearching(machine: Machine, value: Value): void {
  const what = hasBehaviour(machine.interpreter.minor, "rewordedTypeErrors") ? "a container or iterable" : "iterable";
  const describe = (type: string) => `argument of type '${type}' is not ${what}`;
  refuseLack(machine, value, ["__contains__", "__iter__", "__getitem__"], describe);
}

export function refuseLength(machine: Machine, value: Value): void {
  refuseLack(machine, value, ["__len__"], (type) => `object of type '${type}' has no len()`);
}

export function refuseSubscript(machine: Machine, value: Value): void {
  refuseLack(machine, value, ["__getitem__"], (type) => `'${type}' object is not subscriptable`);
}

export function refuseItemAssignment(machine: Machine, value: Value): void {
  const describe = (type: string) => `'${type}' object does not support item assignment`;
  refuseLack(machine, value, ["__setitem__", "__delitem__"], describe);
}

export function refuseSign(machine: Machine, operator: "+" | "-" | "~", value: Value): void {
  const method = { "+": "__pos__", "-": "__neg__", "~": "__invert__" }[operator];
  refuseLack(machine, value, [method], (type) => `bad operand type for unary ${operator}: '${type}'`);
}

export function refuseEntering(machine: Machine, value: Value): void {
  const { minor } = machine.interpreter;
  if (!hasBehaviour(minor, "contextManagerTypeError")) {
    const isRefused = typeLacking(machine, value, "__enter__", "__exit__") !== undefined;
    if (isRefused) dataError(machine, "AttributeError", "__enter__", value === null ? wantOf(machine) : undefined);
    return;
  }
  const missed = hasBehaviour(minor, "rewordedTypeErrors") ? " (missed __exit__ method)" : "";
  const full = missed && value instanceof Instance ? value.type?.dottedName.replace(/^__main__\./, "") : undefined;
  const describe = (type: string) => `'${full ?? type}' object does not support the context manager protocol${missed}`;
  refuseLack(machine, value, ["__enter__", "__exit__"], describe);
}

/** A set may stand for a frozenset, so it is left alone. */
export function refuseHashing(machine: Machine, key: Value, use: "dict key" | "set element"): void {
  const type = key instanceof Sequence || key instanceof Dict ? sureTypeOf(machine, key) : undefined;
  if (type !== "list" && type !== "dict") return;
  const plain = `unhashable type: '${type}'`;
  const isReworded = hasBehaviour(machine.interpreter.minor, "rewordedTypeErrors");
  refuseType(machine, isReworded ? `cannot use '${type}' as a ${use} (${plain})` : plain, []);
}

/** `os.path.join` and `pathlib` each have words of their own for it. */
export function refuseAsPath(machine: Machine, value: Value, by: "fspath" | "join" | "Path" = "fspath"): void {
  const describe = (type: string) => {
    if (by === "join") return `join() argument must be str, bytes, or os.PathLike object, not '${type}'`;
    return by === "Path" && hasBehaviour(machine.interpreter.minor, "rewordedPathError")
      ? `argument should be a str or an os.PathLike object where __fspath__ returns a str, not '${type}'`
      : `expected str, bytes or os.PathLike object, not ${type}`;
  };
  if (!isString(value)) refuseLack(machine, value, ["__fspath__"], describe);
}

const NUMBERS = ["int", "bool"];
const SEQUENCES = ["str", "list", "tuple"];

export function refuseOrdering(machine: Machine, left: Value, operator: ComparisonOperator, right: Value): void {
  // A dataclass or a decorator may give a class its order.
  if (left instanceof Instance || right instanceof Instance || !isJudgingData(machine, "TypeError")) return;
  const [one, other] = [sureTypeOf(machine, left), sureTypeOf(machine, right)];
  if (!one || !other || (one === other && left !== null) || (NUMBERS.includes(one) && NUMBERS.includes(other))) return;
  refuseType(machine, `'${operator}' not supported between instances of '${one}' and '${other}'`, [left, right]);
}

export function refuseOperands(
  machine: Machine,
  left: Value,
  operator: BinaryOperator,
  right: Value,
  isInPlace: boolean,
): void {
  const one = isJudgingData(machine, "TypeError") ? sureTypeOf(machine, left) : undefined;
  const other = one && sureTypeOf(machine, right);
  if (!one || !other || mayCombine(machine, left, operator, right)) return;
  const refuse = (message: string, advice?: Detail) => refuseType(machine, message, [left, right], advice);
  const isSequence = (value: Value) => isString(value) || (value instanceof Sequence && value.type !== "set");
  if (operator === "+" && isSequence(left)) {
    const isMixed = left instanceof Sequence && right instanceof Sequence;
    const advice = isMixed ? advise(`a ${one} and a ${other} cannot be added`, `write both as ${one}s`) : undefined;
    refuse(`can only concatenate ${one} (not "${other}") to ${one}`, advice);
  } else if (operator === "*" && (isSequence(left) || isSequence(right))) {
    refuse(`can't multiply sequence by non-int of type '${isSequence(left) ? other : one}'`);
  } else {
    const symbol = isInPlace ? `${operator}=` : operator === "**" ? "** or pow()" : operator;
    refuse(`unsupported operand type(s) for ${symbol}: '${one}' and '${other}'`, pathAdvice(left, operator, right));
  }
}

function pathAdvice(left: Value, operator: BinaryOperator, right: Value): Detail | undefined {
  if (!isString(right)) return undefined;
  if (left instanceof PathValue && operator === "+") return advise("a Path is no string", "join the parts with `/`");
  return isString(left) && operator === "/"
    ? advise("only a Path can be joined with `/`", "make the left side a `Path`, or use `os.path.join`")
    : undefined;
}

/** For operands whose types are sure. */
function mayCombine(machine: Machine, left: Value, operator: BinaryOperator, right: Value): boolean {
  if (operator === "%" && isString(left)) return true;
  if (left instanceof Instance || right instanceof Instance) {
    const name = OPERATOR_NAMES[operator];
    const methods = [`__${name}__`, `__r${name}__`, `__i${name}__`, "__index__", "__fspath__"];
    return [left, right].some((value) => value instanceof Instance && !typeLacking(machine, value, ...methods));
  }
  // Whether they make a union is a question of types.
  if (operator === "|" && [left, right].some((value) => value === null || value instanceof ClassValue)) return true;
  const [one = "", other = ""] = [sureTypeOf(machine, left), sureTypeOf(machine, right)];
  if (NUMBERS.includes(one) && NUMBERS.includes(other)) return operator !== "@";
  if (operator === "+") return one === other && SEQUENCES.includes(one);
  if (operator === "*")
    return [one, other].some((it) => NUMBERS.includes(it)) && [one, other].some((it) => SEQUENCES.includes(it));
  if (operator === "/") {
    const isPart = (value: Value) => isString(value) || value instanceof PathValue;
    return isPart(left) && isPart(right) && (left instanceof PathValue || right instanceof PathValue);
  }
  if (operator === "|" && left instanceof Dict) return true;
  return one === "set" && other === "set" && ["|", "&", "-", "^"].includes(operator);
}
