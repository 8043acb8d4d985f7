import type { Block, Span, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { blocksOf, namesBoundBy } from "../syntax/walk.js";
import { covers } from "./expressions.js";
import { guardAround } from "./imports.js";
import { guardOf } from "./main-guard.js";

/**
 * The names that a module which stands at `place` has yet to bind, and will keep: none that is for type checkers,
 * for the other side of its main guard, or deleted again.
 */
export function namesAhead({ body }: ParsedModule, place: Span, isMain: boolean): Set<string> {
  const names = new Set<string>();
  const visit = (block: Block): void => {
    for (const statement of block.filter(({ end }) => end > place.start)) {
      for (const name of lastingNamesOf(statement)) {
        if (statement.kind === "Delete") names.delete(name);
        else names.add(name);
      }
      blocksAhead(statement, place, isMain).forEach(visit);
    }
  };
  visit(body);
  return names;
}

/** `except E as name` unbinds its name, and `name: int` binds none. */
function lastingNamesOf(statement: Statement): string[] {
  if (statement.kind === "Try" || (statement.kind === "AnnAssign" && !statement.value)) return [];
  return namesBoundBy(statement).filter((name) => name !== "*");
}

function blocksAhead(statement: Statement, place: Span, isMain: boolean): readonly Block[] {
  const blocks = blocksOf(statement);
  const entered = blocks.find((block) => block.some((inner) => covers(inner, place)));
  if (entered && (statement.kind === "If" || statement.kind === "Match")) return [entered];
  const guard = guardOf(statement);
  if (guard) return [isMain ? guard.asMain : guard.asImport];
  return blocks.filter((block) => guardAround(statement, block)?.kind !== "type-checking");
}
