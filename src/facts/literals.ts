// The data that an expression spells out, as `ast.literal_eval` reads it, and through the module's constants.
import { memoizeWeakly } from "../support/collections.js";
import type { Expression, Keyword } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { isStatement, targetsOf } from "../syntax/walk.js";
import { bindingsIn } from "./bindings.js";
import { dottedName } from "./expressions.js";
import { forEachNode } from "./uses.js";

/** Undefined stands for what only executing would tell, at any depth. A tuple or a set is a list too. */
export type Literal = undefined | null | boolean | number | string | readonly Literal[] | LiteralTable;

export interface LiteralTable {
  readonly [key: string]: Literal;
}

/** Constants that repeat one another would grow without bound. */
const MAX_NAMES_FOLLOWED = 500;

interface Reading {
  readonly module: ParsedModule | undefined;
  namesLeft: number;
}

/** With a `module`, a name stands for its value if the module assigns it once and never changes that value. */
export function literalOf(node: Expression | undefined, module?: ParsedModule): Literal {
  return readValue(node, { module, namesLeft: MAX_NAMES_FOLLOWED });
}

/** The keyword arguments of a call. Undefined if a `**` hides their names. */
export function keywordsOf(keywords: readonly Keyword[], module?: ParsedModule): LiteralTable | undefined {
  return tableOf(keywords.map(({ name, value }) => [name ?? SPREAD, literalOf(value, module)]));
}

function readValue(node: Expression | undefined, reading: Reading): Literal {
  const read = (inner: Expression | undefined) => readValue(inner, reading);
  switch (node?.kind) {
    case "Constant":
      return node.value;
    case "List":
    case "Set":
    case "Tuple":
      return node.elements.map(read);
    case "Dict":
      return tableOf(node.keys.map((key, index) => [key ? read(key) : SPREAD, read(node.values[index])]));
    case "Call":
      if (dottedName(node.callee) !== "dict" || node.args.length > 0) return undefined;
      return tableOf(node.keywords.map(({ name, value }) => [name ?? SPREAD, read(value)]));
    case "BinOp":
      return node.operator === "+" ? sumOf(read(node.left), read(node.right)) : undefined;
    case "Name": {
      const { module } = reading;
      if (!module || reading.namesLeft-- <= 0 || changedNames(module).has(node.id)) return undefined;
      return read(assignedTo(module, node.id));
    }
    default:
      return undefined;
  }
}

/** What the module assigns to a global that it binds only once, with or without an annotation. */
export function assignedTo(module: ParsedModule, name: string): Expression | undefined {
  const [statement, ...later] = bindingsIn(module.body).get(name) ?? [];
  if (later.length > 0 || (statement?.kind !== "Assign" && statement?.kind !== "AnnAssign")) return undefined;
  return targetsOf(statement).some((target) => dottedName(target) === name) ? statement.value : undefined;
}

export function isLiteralTable(value: Literal): value is LiteralTable {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const SPREAD = Symbol("**");

function tableOf(
  pairs: readonly (readonly [key: Literal | typeof SPREAD, value: Literal])[],
): LiteralTable | undefined {
  const entries: [string, Literal][] = [];
  for (const [key, value] of pairs) {
    if (typeof key === "string") entries.push([key, value]);
    else if (key === SPREAD && isLiteralTable(value)) entries.push(...Object.entries(value));
    else return undefined;
  }
  return Object.fromEntries(entries);
}

function sumOf(left: Literal, right: Literal): Literal {
  if (typeof left === "string" && typeof right === "string") return left + right;
  return Array.isArray(left) || Array.isArray(right) ? [left, right].flat() : undefined;
}

/** The methods that change a list, a dict or a set. */
export const MUTATORS = ["add", "append", "clear", "extend", "insert", "pop", "remove", "setdefault", "update"];

/** The names whose object is changed in place, as in `extras["all"] = ...` or `extras["all"].append(...)`. */
const changedNames = memoizeWeakly((module: ParsedModule): ReadonlySet<string> => {
  const names = new Set<string>();
  const change = (node: Expression): void => {
    if (node.kind === "Subscript") change(node.value);
    else if (node.kind === "Name") names.add(node.id);
  };
  forEachNode(module, module.body, (node) => {
    if (node.kind === "Attribute" && MUTATORS.includes(node.name)) change(node.value);
    for (const target of isStatement(node) ? targetsOf(node) : []) if (target.kind === "Subscript") change(target);
  });
  return names;
});
