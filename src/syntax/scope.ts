import type { Block, FunctionDef } from "./ast.js";
import type { FunctionBody } from "./module.js";
import { forEachOwnExpression, forEachStatement, namesBoundBy } from "./walk.js";

/** The names of a function's scope. Expressions are searched only if the parser saw a `yield`, a `:=` or their kin. */
export function describeBody(definition: FunctionDef, statements: Block, searchExpressions: boolean): FunctionBody {
  const locals = new Set(definition.parameters.map((parameter) => parameter.name));
  const globals = new Set<string>();
  const nonlocals = new Set<string>();
  let isGenerator = false;
  forEachStatement(statements, (statement) => {
    for (const name of namesBoundBy(statement)) locals.add(name);
    if (statement.kind === "Global") for (const name of statement.names) globals.add(name);
    if (statement.kind === "Nonlocal") for (const name of statement.names) nonlocals.add(name);
    if (!searchExpressions) return;
    forEachOwnExpression(statement, (node) => {
      if (node.kind === "NamedExpr") locals.add(node.target.id);
      isGenerator ||= node.kind === "Yield" || node.kind === "YieldFrom";
    });
  });
  for (const name of [...globals, ...nonlocals]) locals.delete(name);
  return { statements, locals, globals, nonlocals, isGenerator };
}
