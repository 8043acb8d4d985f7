import type { Block, FunctionDef } from "./ast.js";
import type { FunctionBody } from "./module.js";
import type { RestrictedPlaces } from "./restricted.js";
import { forEachOwnExpression, forEachStatement, namesBoundBy } from "./walk.js";

export function describeBody(definition: FunctionDef, statements: Block, restricted: RestrictedPlaces): FunctionBody {
  const locals = new Set(definition.parameters.map((parameter) => parameter.name));
  const globals = new Set<string>();
  const nonlocals = new Set<string>();
  let isGenerator = false;
  forEachStatement(statements, (statement) => {
    for (const name of namesBoundBy(statement)) locals.add(name);
    if (statement.kind === "Global") for (const name of statement.names) globals.add(name);
    if (statement.kind === "Nonlocal") for (const name of statement.names) nonlocals.add(name);
    if (!restricted.liesIn(statement)) return;
    forEachOwnExpression(statement, (node) => {
      if (node.kind === "NamedExpr") locals.add(node.target.id);
      isGenerator ||= node.kind === "Yield" || node.kind === "YieldFrom";
    });
  });
  for (const name of [...globals, ...nonlocals]) locals.delete(name);
  return { statements, locals, globals, nonlocals, isGenerator };
}
