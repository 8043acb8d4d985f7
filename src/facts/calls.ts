import type { Block, Call, Expression } from "../syntax/ast.js";
import { forEachOwnExpression, forEachStatement } from "../syntax/walk.js";
import { dottedName, stringOf } from "./expressions.js";

/** The calls of one scope, in order: none in a class, a function or a lambda. */
export function callsIn(block: Block): Call[] {
  const calls: Call[] = [];
  forEachStatement(block, (statement) =>
    forEachOwnExpression(statement, (node) => {
      if (node.kind === "Call") calls.push(node);
    }),
  );
  return calls;
}

/** As `dottedName`, with `__import__("os")` standing for `os`, as code on one line has it. */
export function importedName(node: Expression): string | undefined {
  if (node.kind === "Call") return dottedName(node.callee) === "__import__" ? stringOf(node.args[0]) : undefined;
  if (node.kind !== "Attribute") return dottedName(node);
  const owner = importedName(node.value);
  return owner === undefined ? undefined : `${owner}.${node.name}`;
}
