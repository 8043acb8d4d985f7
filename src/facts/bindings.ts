// Which statements bind which names.
import { memoizeWeakly } from "../support/collections.js";
import type { Block, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { bindingsOf } from "../syntax/walk.js";
import { isTypeChecking } from "./imports.js";
import { guardOf } from "./main-guard.js";

export type Bindings = ReadonlyMap<string, readonly Statement[]>;

/** Of one scope. */
export const bindingsIn: (block: Block) => Bindings = memoizeWeakly(bindingsOf);

/** The names that an import of the module may leave in it: none that is for type checkers or for main, or is deleted. */
export const bindingsOnImport = memoizeWeakly(({ body }: ParsedModule): Bindings => {
  const executed = body.flatMap((statement) => {
    if (statement.kind === "If" && isTypeChecking(statement.test)) return statement.orElse;
    return guardOf(statement)?.asImport ?? statement;
  });
  return new Map([...bindingsOf(executed)].filter(([, statements]) => statements.at(-1)?.kind !== "Delete"));
});
