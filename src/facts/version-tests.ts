// Tests of `sys.version_info`, which can be decided for any version of Python.
import type { ComparisonOperator, Expression } from "../syntax/ast.js";
import type { MinorVersion } from "../syntax/version.js";
import { lastName } from "./expressions.js";

const FIELDS = ["major", "minor"];

/** Undefined if the test hangs on more than the minor version. */
export function holdsOn(test: Expression, minor: MinorVersion): boolean | undefined {
  if (test.kind === "UnaryOp" && test.operator === "not") {
    const holds = holdsOn(test.operand, minor);
    return holds === undefined ? undefined : !holds;
  }
  if (test.kind === "BoolOp") {
    return combined(
      test.values.map((value) => holdsOn(value, minor)),
      test.operator === "or",
    );
  }
  if (test.kind !== "Compare") return undefined;
  const operands = [test.left, ...test.comparators].map((operand) => numbersOf(operand, minor));
  return combined(
    test.operators.map((operator, at) => compare(operands[at], operator, operands[at + 1])),
    false,
  );
}

/** `decisive` is the answer that settles the whole: true for `or`, false for `and`. */
function combined(answers: readonly (boolean | undefined)[], decisive: boolean): boolean | undefined {
  if (answers.includes(decisive)) return decisive;
  return answers.includes(undefined) ? undefined : !decisive;
}

/** A tuple, or a lone number as a tuple of one. The patch release is taken to be a late one. */
function numbersOf(node: Expression, minor: MinorVersion): number[] | undefined {
  const version = [3, minor, Number.POSITIVE_INFINITY];
  const isVersion = (value: Expression) => lastName(value) === "version_info";
  if (isVersion(node)) return version;
  if (node.kind === "Tuple") {
    const numbers = node.elements.map(numberOf);
    return numbers.every((number) => number !== undefined) ? numbers : undefined;
  }
  let [start, end]: (number | undefined)[] = [];
  if (node.kind === "Attribute" && isVersion(node.value) && FIELDS.includes(node.name)) {
    start = FIELDS.indexOf(node.name);
  } else if (node.kind === "Subscript" && isVersion(node.value)) {
    const { index } = node;
    [start, end] =
      index.kind === "Slice" ? [numberOf(index.lower) ?? 0, numberOf(index.upper) ?? 3] : [numberOf(index)];
  }
  if (start !== undefined) return version.slice(start, end ?? start + 1);
  const number = numberOf(node);
  return number === undefined ? undefined : [number];
}

function numberOf(node: Expression | undefined): number | undefined {
  return node?.kind === "Constant" && typeof node.value === "number" ? node.value : undefined;
}

function compare(left: number[] | undefined, operator: ComparisonOperator, right: number[] | undefined) {
  if (!left || !right || !/^[<>=!]/.test(operator)) return undefined;
  const differences = left.slice(0, right.length).map((number, at) => number - (right[at] ?? 0));
  const sign = Math.sign(differences.find(Boolean) ?? left.length - right.length);
  return sign === 0
    ? ["==", "<=", ">="].includes(operator)
    : operator === "!=" || operator[0] === (sign < 0 ? "<" : ">");
}
