// A file's import statements, and what stands around each.
import { absoluteName } from "../importlib/resolve.js";
import { memoizeWeakly } from "../support/collections.js";
import type { Block, Expression, FunctionDef, Import, ImportFrom, Span, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { blocksOf } from "../syntax/walk.js";
import { covers, exceptionNames, lastName } from "./expressions.js";
import { guardOf } from "./main-guard.js";
import { mayMention } from "./uses.js";

/** A statement around an import that decides whether it executes, or catches its failure. */
export type ImportGuard =
  /** The body of a `try`, or of `with suppress(...)`. */
  | { readonly kind: "catches"; readonly exceptions: readonly string[]; readonly statement: Statement }
  /** An `except` clause. */
  | { readonly kind: "fallback"; readonly statement: Statement }
  | { readonly kind: "type-checking"; readonly statement: Statement }
  | { readonly kind: "main"; readonly statement: Statement }
  /** Any other `if`, `while` or `match`. */
  | { readonly kind: "test"; readonly test: Expression; readonly statement: Statement };

export interface ImportFact {
  readonly statement: Import | ImportFrom;
  /** The innermost function around the statement. */
  readonly function: FunctionDef | undefined;
  /** Outermost first, those around its function too. */
  readonly guards: readonly ImportGuard[];
}

/** Every import of a module, in order. */
export const importsIn = memoizeWeakly((module: ParsedModule): readonly ImportFact[] => {
  const facts: ImportFact[] = [];
  const search = (block: Block, owner: FunctionDef | undefined, guards: readonly ImportGuard[]): void => {
    for (const statement of block) {
      if (statement.kind === "Import" || statement.kind === "ImportFrom") {
        facts.push({ statement, function: owner, guards });
      } else if (statement.kind === "ClassDef") search(statement.body, owner, guards);
      else if (statement.kind === "FunctionDef" && mayMention(module, "import", statement.body)) {
        search(module.bodyOf(statement)?.statements ?? [], statement, guards);
      }
      for (const inner of blocksOf(statement)) {
        const guard = guardAround(statement, inner);
        search(inner, owner, guard ? [...guards, guard] : guards);
      }
    }
  };
  search(module.body, undefined, []);
  return facts;
});

export function importAt(module: ParsedModule, place: Span): ImportFact | undefined {
  return importsIn(module).find(({ statement }) => covers(statement, place));
}

/** What a statement does for one of its own blocks. */
export function guardAround(statement: Statement, block: Block): ImportGuard | undefined {
  switch (statement.kind) {
    case "If":
      if (isTypeChecking(statement.test)) {
        return block === statement.body ? { kind: "type-checking", statement } : undefined;
      }
      if (block === guardOf(statement)?.asMain) return { kind: "main", statement };
      return { kind: "test", test: statement.test, statement };
    case "While":
      return { kind: "test", test: statement.test, statement };
    case "Match":
      return { kind: "test", test: statement.subject, statement };
    case "Try": {
      const { body, handlers } = statement;
      if (block !== body) return handlers.some((it) => it.body === block) ? { kind: "fallback", statement } : undefined;
      const exceptions = handlers.flatMap(({ type }) => exceptionNames(type));
      return handlers.length > 0 ? { kind: "catches", exceptions, statement } : undefined;
    }
    case "With": {
      const exceptions = statement.items.flatMap(({ context }) => exceptionsGivenTo(context));
      return exceptions.length > 0 ? { kind: "catches", exceptions, statement } : undefined;
    }
    default:
      return undefined;
  }
}

/** A context manager that is given exception classes, as `suppress` is, swallows them. */
function exceptionsGivenTo(manager: Expression): string[] {
  const names = manager.kind === "Call" ? manager.args.flatMap(exceptionNames) : [];
  return names.filter((name) => name.endsWith("Error") || name.endsWith("Exception"));
}

export function isTypeChecking(test: Expression): boolean {
  return lastName(test) === "TYPE_CHECKING";
}

const IMPORT_ERROR_AND_KIN = ["ImportError", "ModuleNotFoundError", "Exception", "BaseException"];

export function catchesImportError(guard: ImportGuard | undefined): boolean {
  return guard?.kind === "catches" && guard.exceptions.some((name) => IMPORT_ERROR_AND_KIN.includes(name));
}

export function levelOf(statement: Import | ImportFrom): number {
  return statement.kind === "ImportFrom" ? statement.level : 0;
}

/** The modules that a statement needs, by absolute name. Undefined where it has more dots than there are packages. */
export function modulesOf(statement: Import | ImportFrom, packageName: string): string[] | undefined {
  if (statement.kind === "Import") return statement.names.map(({ name }) => name);
  const name = absoluteName(statement.module, statement.level, packageName);
  return name === undefined ? undefined : [name];
}

/** The dotted names that a statement asks for: `from a import b` asks for `a.b`, be that a module or not. */
export function namesAskedBy(statement: Import | ImportFrom, packageName = ""): string[] {
  const modules = modulesOf(statement, packageName) ?? [];
  if (statement.kind === "Import") return modules;
  return modules.flatMap((module) => statement.names.map(({ name }) => `${module}.${name}`));
}
