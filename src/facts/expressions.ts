// Small questions about one expression or statement.
import type { Expression, Span } from "../syntax/ast.js";
import { forEachChild, type SyntaxNode } from "../syntax/walk.js";

export function covers(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** "sys.path.insert" for that chain of attributes. Undefined if it does not begin with a name. */
export function dottedName(node: SyntaxNode): string | undefined {
  if (node.kind === "Name") return node.id;
  if (node.kind !== "Attribute") return undefined;
  const owner = dottedName(node.value);
  return owner === undefined ? undefined : `${owner}.${node.name}`;
}

/** `patch` for both `patch` and `mock.patch`. */
export function lastName(node: SyntaxNode): string | undefined {
  return node.kind === "Name" ? node.id : node.kind === "Attribute" ? node.name : undefined;
}

export function stringOf(node: SyntaxNode | undefined): string | undefined {
  return node?.kind === "Constant" && typeof node.value === "string" ? node.value : undefined;
}

/** Whether the node, or any below it, passes the test. The bodies of `def`s are not entered. */
export function someNode(node: SyntaxNode, test: (node: SyntaxNode) => boolean): boolean {
  let isFound = test(node);
  forEachChild(node, (child) => {
    isFound ||= someNode(child, test);
  });
  return isFound;
}

/** Whether it reads one of these names, bare or as an attribute. */
export function mentions(node: SyntaxNode, ...names: readonly string[]): boolean {
  return someNode(node, (each) => names.includes(lastName(each) ?? ""));
}

/** The last names of the exceptions in an `except` clause. A bare one catches `BaseException`. */
export function exceptionNames(type: Expression | undefined): string[] {
  if (!type) return ["BaseException"];
  if (type.kind === "Tuple") return type.elements.flatMap(exceptionNames);
  const name = lastName(type);
  return name === undefined ? [] : [name];
}
