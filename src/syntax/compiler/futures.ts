import type { Block, ImportFrom, Statement } from "../ast.js";
import { type Compilation, Pass } from "./context.js";

const FEATURES: ReadonlySet<string> = new Set([
  "absolute_import",
  "annotations",
  "barry_as_FLUFL",
  "division",
  "generator_stop",
  "generators",
  "nested_scopes",
  "print_function",
  "unicode_literals",
  "with_statement",
]);

export function isFutureImport(statement: Statement | undefined): statement is ImportFrom {
  return statement?.kind === "ImportFrom" && statement.module === "__future__" && statement.level === 0;
}

export function isDocstring(statement: Statement | undefined): boolean {
  if (statement?.kind !== "Expr") return false;
  const { value } = statement;
  return value.kind === "Constant"
    ? typeof value.value === "string"
    : value.kind === "OpaqueConstant" && value.type === "str";
}

/** The `__future__` imports that count: those that only a docstring precedes. */
export function leadingFutures(module: Block): ImportFrom[] {
  const futures: ImportFrom[] = [];
  for (let index = isDocstring(module[0]) ? 1 : 0; ; index++) {
    const statement = module[index];
    if (!isFutureImport(statement)) return futures;
    futures.push(statement);
  }
}

export function checkFutureImport(compilation: Compilation, statement: ImportFrom, isLeading: boolean): void {
  if (statement.isLazy) compilation.report(Pass.Futures, statement, "lazy from __future__ import is not allowed");
  if (!isLeading) {
    compilation.report(Pass.Code, statement, "from __future__ imports must occur at the beginning of the file");
    return;
  }
  const unknown = statement.names.find(({ name }) => !FEATURES.has(name));
  if (unknown === undefined) return;
  const message = unknown.name === "braces" ? "not a chance" : `future feature ${unknown.name} is not defined`;
  compilation.report(Pass.Futures, compilation.minor >= 14 ? unknown : statement, message);
}
