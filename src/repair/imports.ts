// Import statements as text: what they ask for, and whether their author expects them to fail.
import type { Environment } from "../environment/environment.js";
import { covers } from "../facts/expressions.js";
import type { Place } from "../simulate/result.js";
import type { Block, Expression, Import, ImportFrom, Pattern, Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { blocksOf, forEachOwnExpression, forEachStatement, importsOf } from "../syntax/walk.js";

export function parsedFile({ sources }: Environment, file: string | undefined): ParsedModule | undefined {
  const result = file === undefined ? undefined : sources.load(file);
  return result?.kind === "parsed" ? result.module : undefined;
}

/** The import statement at a place, if that is what is there. */
export function importAt(environment: Environment, place: Place): Import | ImportFrom | undefined {
  const module = parsedFile(environment, place.source.path);
  return module && importsOf(module).find(({ statement }) => covers(statement, place))?.statement;
}

/** The module, and the submodules that the statement may take from it. */
export function targetsOf(statement: Import | ImportFrom, module: string): string[] {
  return [module, ...(statement.kind === "ImportFrom" ? statement.names.map(({ name }) => `${module}.${name}`) : [])];
}

/** Visits the expressions that importing a file may evaluate, which leaves out the bodies of its functions. */
export function forEachEagerExpression(block: Block, visit: (node: Expression | Pattern) => void): void {
  forEachStatement(block, (statement) => {
    forEachOwnExpression(statement, visit);
    if (statement.kind === "ClassDef") forEachEagerExpression(statement.body, visit);
  });
}

const CATCHES_IMPORTS = /\b(?:ImportError|ModuleNotFoundError|Exception|BaseException)\b/;
const ASKS_HOW_STARTED = /__package__|__spec__|__name__\s*!=|TYPE_CHECKING/;

/** Whether the code around an import is ready for it to fail, or sees to it that it does not. */
export function isSheltered(module: ParsedModule, site: Span, block: Block = module.body): boolean {
  const textOf = ({ start, end }: Span) => module.source.text.slice(start, end);
  const outer = block.find((statement) => covers(statement, site));
  if (outer === undefined || outer === site) return false;
  if (outer.kind === "Try" && outer.handlers.some(({ type }) => !type || CATCHES_IMPORTS.test(textOf(type))))
    return true;
  if (outer.kind === "If" && ASKS_HOW_STARTED.test(textOf(outer.test))) return true;
  if (outer.kind === "With" && outer.items.some(({ context }) => CATCHES_IMPORTS.test(textOf(context)))) return true;
  if (outer.kind === "FunctionDef") {
    return textOf(outer.body).includes("sys.path") || isSheltered(module, site, module.bodyOf(outer)?.statements ?? []);
  }
  return (outer.kind === "ClassDef" ? [outer.body] : blocksOf(outer)).some((inner) => isSheltered(module, site, inner));
}
