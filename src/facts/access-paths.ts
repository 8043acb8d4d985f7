// What an expression in a function refers to, as a path from something that exists outside the call.
import type { Call, Expression } from "../syntax/ast.js";
import { dottedName, lastName, stringOf } from "./expressions.js";

export type Root =
  /** A parameter, or a variable from outside the function. */
  | { readonly kind: "name"; readonly id: string }
  /** Bound by an import inside the function. */
  | { readonly kind: "import"; readonly module: string; readonly level: number }
  /** `sys.modules[__name__]`. With a `__dict__` step, `globals()`. */
  | { readonly kind: "own-module" }
  /** A module that is looked up by a computed name. */
  | { readonly kind: "some-module" }
  /** `f_globals` or `f_locals` of some frame. */
  | { readonly kind: "frame" };

/** The step to any item of a container. */
export const ITEM = "[]";

export interface AccessPath {
  readonly root: Root;
  /** Attribute names, and `ITEM`. */
  readonly steps: readonly string[];
}

export const OWN_GLOBALS: AccessPath = { root: { kind: "own-module" }, steps: ["__dict__"] };

const ITEM_METHODS = new Set(["get", "pop", "setdefault"]);
const VIEW_METHODS = new Set(["values", "items", "keys"]);

export function extended(paths: readonly AccessPath[], step: string): AccessPath[] {
  return paths.map(({ root, steps }) => ({ root, steps: [...steps, step] }));
}

/** `ofName` says what a bare name refers to. A new object refers to nothing. */
export function pathsOf(node: Expression, ofName: (id: string) => readonly AccessPath[]): readonly AccessPath[] {
  const of = (inner: Expression) => pathsOf(inner, ofName);
  switch (node.kind) {
    case "Name":
      return ofName(node.id);
    case "Attribute":
      if (node.name === "f_globals" || node.name === "f_locals") return [{ root: { kind: "frame" }, steps: [] }];
      return extended(of(node.value), node.name);
    case "Subscript":
      if (lastName(node.value) === "modules") return [moduleNamed(node.index)];
      return node.index.kind === "Slice" ? [] : extended(of(node.value), ITEM);
    case "IfExp":
      return [...of(node.body), ...of(node.orElse)];
    case "BoolOp":
      return node.values.flatMap(of);
    case "NamedExpr":
    case "Starred":
      return of(node.value);
    case "Call":
      return resultOf(node, of);
    default:
      return [];
  }
}

function moduleNamed(name: Expression): AccessPath {
  const module = stringOf(name);
  if (module !== undefined) return { root: { kind: "import", module, level: 0 }, steps: [] };
  return { root: { kind: dottedName(name) === "__name__" ? "own-module" : "some-module" }, steps: [] };
}

function resultOf({ callee, args }: Call, of: (node: Expression) => readonly AccessPath[]): readonly AccessPath[] {
  const [first, second] = args;
  const name = lastName(callee) ?? "";
  if (first && (name === "import_module" || name === "__import__")) return [moduleNamed(first)];
  if (callee.kind === "Attribute") {
    if (first && name === "get" && lastName(callee.value) === "modules") return [moduleNamed(first)];
    if (ITEM_METHODS.has(name)) return extended(of(callee.value), ITEM);
    return VIEW_METHODS.has(name) ? of(callee.value) : [];
  }
  if (name === "globals") return [OWN_GLOBALS];
  if (first && name === "vars") return extended(of(first), "__dict__");
  if (first && name === "type" && !second) return extended(of(first), "__class__");
  const attribute = name === "getattr" ? stringOf(second) : undefined;
  return first && attribute !== undefined ? extended(of(first), attribute) : [];
}
