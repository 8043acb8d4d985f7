// Whether a file changes what later imports find.
import type { ParsedModule } from "../syntax/module.js";
import { isStatement, type SyntaxNode, targetsOf } from "../syntax/walk.js";
import { dottedName, lastName } from "./expressions.js";
import { forEachNode, mayMention } from "./uses.js";

const STATE = ["sys.path", "sys.modules", "sys.meta_path"];
const MUTATORS = ["append", "extend", "insert", "setdefault", "update"];

/** At its top level, or in any of its functions. */
export function altersImportState(module: ParsedModule): boolean {
  let alters = false;
  const visit = (node: SyntaxNode) => {
    alters ||= isAlteration(node);
  };
  for (const word of ["sys", "addsitedir"]) if (mayMention(module, word)) forEachNode(module, module.body, visit, word);
  return alters;
}

function isAlteration(node: SyntaxNode): boolean {
  if (isStatement(node)) return targetsOf(node).some((each) => isState(each.kind === "Subscript" ? each.value : each));
  if (node.kind !== "Call") return false;
  const { callee } = node;
  if (lastName(callee) === "addsitedir") return true;
  return callee.kind === "Attribute" && MUTATORS.includes(callee.name) && isState(callee.value);
}

function isState(node: SyntaxNode): boolean {
  return STATE.includes(dottedName(node) ?? "");
}
