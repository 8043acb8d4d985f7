// The versions of Python on which an import must succeed: it executes there, and nothing expects it to fail.
import { minorsWith } from "../../environment/other-versions/tables.js";
import { statementsAround } from "../../facts/enclosing.js";
import { covers } from "../../facts/expressions.js";
import {
  catchesImportError,
  guardAround,
  type ImportFact,
  type ImportGuard,
  namesAskedBy,
} from "../../facts/imports.js";
import { holdsOn } from "../../facts/version-tests.js";
import { parentName } from "../../importlib/resolve.js";
import type { Span, Statement } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { MinorVersion } from "../../syntax/version.js";
import { protectionOf } from "../findings/guards.js";

/** `isProgram` says whether what stands under the main guard counts: in a library's module it is a demo or a self-test. */
export function minorsRequiring(
  module: ParsedModule,
  fact: ImportFact,
  minors: readonly MinorVersion[],
  isProgram: boolean,
): MinorVersion[] {
  if (followsOptionalImport(module, fact.statement)) return [];
  const guards = fact.guards.filter(({ kind }) => kind !== "main" || !isProgram);
  const isByVersion = (guard: ImportGuard) =>
    minors.every((minor) => reaches(guard, fact.statement, minor) !== undefined);
  // In a function, a test of the arguments is no guard, and an earlier `return` may be one.
  if (fact.function && !guards.some((guard) => guard.kind !== "catches" && isByVersion(guard))) {
    return protectionOf(module, fact) === "none" && !guards.some(({ kind }) => kind === "main") ? [...minors] : [];
  }
  return minors.filter((minor) => guards.every((guard) => reaches(guard, fact.statement, minor)));
}

/** The `else` of a `try` that awaits an ImportError executes only where the optional package is there. */
function followsOptionalImport(module: ParsedModule, place: Span): boolean {
  return statementsAround(module, place).some(
    (outer) =>
      outer.kind === "Try" &&
      outer.orElse.some((inner) => covers(inner, place)) &&
      catchesImportError(guardAround(outer, outer.body)),
  );
}

/** Whether the guard lets this version through to a place inside it, with no handler waiting. Undefined if unknown. */
function reaches(guard: ImportGuard, place: Span, minor: MinorVersion): boolean | undefined {
  const { statement } = guard;
  if (guard.kind === "catches") return !catchesImportError(guard);
  if (guard.kind === "fallback" && statement.kind === "Try") return lacksStandardName(statement.body, minor);
  if (guard.kind !== "test" || statement.kind !== "If") return guard.kind === "type-checking" ? false : undefined;
  const holds = holdsOn(statement.test, minor);
  return holds === undefined ? undefined : holds === statement.body.some((inner) => covers(inner, place));
}

/** As `import tomllib` before 3.11. Undefined unless the block imports something that differs between versions. */
function lacksStandardName(block: readonly Statement[], minor: MinorVersion): boolean | undefined {
  const names = block.flatMap((it) => (it.kind === "Import" || it.kind === "ImportFrom" ? namesAskedBy(it) : []));
  const known = names
    .flatMap((name) => [minorsWith(name), minorsWith(parentName(name))])
    .filter((it) => it !== undefined);
  return known.length === 0 ? undefined : known.some((minors) => !minors.includes(minor));
}
