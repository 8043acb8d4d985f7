import type { Expression } from "./ast.js";
import type { MinorVersion } from "./version.js";

const EXPRESSION_NAMES: Readonly<Record<Expression["kind"], string>> = {
  Attribute: "attribute",
  Await: "await expression",
  BinOp: "expression",
  BoolOp: "expression",
  Call: "function call",
  Compare: "comparison",
  Constant: "literal",
  Dict: "dict literal",
  DictComp: "dict comprehension",
  GeneratorExp: "generator expression",
  IfExp: "conditional expression",
  JoinedStr: "f-string expression",
  Lambda: "lambda",
  List: "list",
  ListComp: "list comprehension",
  Name: "name",
  NamedExpr: "named expression",
  OpaqueConstant: "literal",
  Set: "set display",
  SetComp: "set comprehension",
  Slice: "slice",
  Starred: "starred",
  Subscript: "subscript",
  Tuple: "tuple",
  UnaryOp: "expression",
  Yield: "yield expression",
  YieldFrom: "yield expression",
};

export function mismatchOf(closer: string, opener: string): string {
  return `closing parenthesis '${closer}' does not match opening parenthesis '${opener}'`;
}

export function nonAsciiBytes(minor: MinorVersion): string {
  return `bytes can only contain ASCII literal characters${minor < 10 ? "." : ""}`;
}

/** What CPython's messages call an expression. */
export function describeExpression(node: Expression, minor: MinorVersion): string {
  if (node.kind === "Constant" && node.value === null) return "None";
  if (node.kind === "Constant" && typeof node.value === "boolean") return node.value ? "True" : "False";
  if (node.kind === "OpaqueConstant" && node.type === "ellipsis") return minor >= 10 ? "ellipsis" : "Ellipsis";
  if (node.kind === "JoinedStr" && node.isTemplate) return "t-string expression";
  if (node.kind === "Dict" && minor < 10) return "dict display";
  const name = EXPRESSION_NAMES[node.kind];
  return name === "expression" && minor < 10 ? "operator" : name;
}
