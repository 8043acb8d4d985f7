import type { Block, Expression, Statement } from "../syntax/ast.js";

/** An `if` that tests `__name__` against "__main__". */
export interface MainGuard {
  readonly statement: Statement;
  /** What executes only when the file is main, and what only when it is imported. */
  readonly asMain: Block;
  readonly asImport: Block;
}

export function guardOf(statement: Statement): MainGuard | undefined {
  if (statement.kind !== "If") return undefined;
  const holdsForMain = senseOf(statement.test);
  if (holdsForMain === undefined) return undefined;
  const { body, orElse } = statement;
  return holdsForMain ? { statement, asMain: body, asImport: orElse } : { statement, asMain: orElse, asImport: body };
}

export function guardsOf(block: Block): MainGuard[] {
  return block.flatMap((statement) => guardOf(statement) ?? []);
}

/** True for a test that holds only in main, false for one that holds only outside it. */
function senseOf(test: Expression): boolean | undefined {
  if (test.kind === "BoolOp") {
    return test.operator === "and" ? test.values.map(senseOf).find((sense) => sense !== undefined) : undefined;
  }
  if (test.kind !== "Compare") return undefined;
  const sides = [test.left, ...test.comparators].flatMap((side) => ("elements" in side ? side.elements : [side]));
  const readsName = sides.some((side) => side.kind === "Name" && side.id === "__name__");
  const namesMain = sides.some((side) => side.kind === "Constant" && side.value === "__main__");
  return readsName && namesMain ? test.operators[0] === "==" || test.operators[0] === "in" : undefined;
}
