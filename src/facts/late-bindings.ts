// How a module may gain a name that no statement of its own scope binds.
import type { ParsedModule } from "../syntax/module.js";
import { isStatement, type SyntaxNode, targetsOf } from "../syntax/walk.js";
import { dottedName, lastName, stringOf } from "./expressions.js";
import { someNodeIn } from "./search.js";

/** By a `global` statement, or by writing to its own namespace. */
export function mayBindItself(module: ParsedModule, name: string): boolean {
  const isOwnModule = (node: SyntaxNode) =>
    node.kind === "Subscript" && dottedName(node.value) === "sys.modules" && lastName(node.index) === "__name__";
  const isDeclaration = (node: SyntaxNode) => node.kind === "Global" && node.names.includes(name);
  return (
    someNodeIn(module, name, isDeclaration) ||
    someNodeIn(module, "__name__", isOwnModule) ||
    ["globals", "vars"].some((word) => someNodeIn(module, word, (node) => writesToResultOf(word, node)))
  );
}

/** Whether the file sets `owner.name`, or passes the owner and the name to a call such as `setattr`. */
export function setsAttribute(module: ParsedModule, owner: string, name: string): boolean {
  const isTarget = (node: SyntaxNode) =>
    node.kind === "Attribute" && node.name === name && lastName(node.value) === owner;
  return someNodeIn(module, name, (node) => {
    if (isStatement(node)) return targetsOf(node).some(isTarget);
    const [first, second] = node.kind === "Call" ? node.args : [];
    return first !== undefined && lastName(first) === owner && stringOf(second) === name;
  });
}

function writesToResultOf(builtin: string, node: SyntaxNode): boolean {
  const isResult = (it: SyntaxNode) => it.kind === "Call" && it.args.length === 0 && dottedName(it.callee) === builtin;
  if (node.kind === "Attribute") return isResult(node.value) && (node.name === "update" || node.name === "setdefault");
  if (node.kind === "Call") return dottedName(node.callee) === "exec" && node.args.some(isResult);
  return isStatement(node) && targetsOf(node).some((target) => target.kind === "Subscript" && isResult(target.value));
}
