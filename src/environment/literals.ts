// Reads the tables that packaging tools write into Python files.
import type { Call, Expression } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { forEachChild, type SyntaxNode } from "../syntax/walk.js";

export function stringOf(node: Expression | undefined): string | undefined {
  return node?.kind === "Constant" && typeof node.value === "string" ? node.value : undefined;
}

/** A list, tuple or set of nothing but strings. */
export function stringsOf(node: Expression | undefined): string[] | undefined {
  if (node?.kind !== "List" && node?.kind !== "Tuple" && node?.kind !== "Set") return undefined;
  const strings = node.elements.map(stringOf);
  return strings.every((text) => text !== undefined) ? strings : undefined;
}

/** A dict with string keys, all of whose values `read` understands. */
export function tableOf<Value>(
  node: Expression | undefined,
  read: (value: Expression | undefined) => Value | undefined,
): Map<string, Value> | undefined {
  if (node?.kind !== "Dict") return undefined;
  const table = new Map<string, Value>();
  for (const [index, keyNode] of node.keys.entries()) {
    const [key, value] = [stringOf(keyNode), read(node.values[index])];
    if (key === undefined || value === undefined) return undefined;
    table.set(key, value);
  }
  return table;
}

/** What the module assigns to a global, with or without an annotation. */
export function assignedTo(module: ParsedModule, name: string): Expression | undefined {
  for (const statement of module.body) {
    if (statement.kind !== "Assign" && statement.kind !== "AnnAssign") continue;
    const target = statement.kind === "Assign" ? statement.targets[0] : statement.target;
    if (target?.kind === "Name" && target.id === name) return statement.value;
  }
  return undefined;
}

/** The calls in the body of a module, then those in the functions that a `.pth` line would call. */
export function callsIn(module: ParsedModule): Call[] {
  const calls: Call[] = [];
  const visit = (node: SyntaxNode): void => {
    if (node.kind === "Call") calls.push(node);
    if (node.kind !== "ClassDef") forEachChild(node, visit);
  };
  for (const statement of module.body) visit(statement);
  for (const statement of module.body) {
    if (statement.kind !== "FunctionDef" || !/^(init|install)/.test(statement.name)) continue;
    for (const inner of module.bodyOf(statement)?.statements ?? []) visit(inner);
  }
  return calls;
}

/** "sys.path.append" for that chain of attributes. */
export function dottedNameOf(node: Expression): string {
  if (node.kind === "Attribute") return `${dottedNameOf(node.value)}.${node.name}`;
  return node.kind === "Name" ? node.id : "";
}
