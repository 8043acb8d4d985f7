// The files of the project that an edit may change, and their imports.
import type { Environment } from "../environment/environment.js";
import { parsedModule } from "../facts/files.js";
import { absoluteName, parentName } from "../importlib/resolve.js";
import type { Execution } from "../simulate/result.js";
import type { Alias, Import, ImportFrom } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";

export type ImportStatement = Import | ImportFrom;

/** A source file of the project, and the module that it was executed as. */
export interface Member {
  readonly execution: Execution;
  readonly module: ParsedModule;
}

/** Some of the names of one import statement. */
export interface Edge extends Member {
  readonly statement: ImportStatement;
  readonly aliases: readonly Alias[];
}

/** Undefined for code that is not the user's to edit. */
export function memberOf({ sources }: Environment, execution: Execution): Member | undefined {
  if (execution.ownership !== "project" || execution.spec?.archive) return undefined;
  const module = parsedModule(sources, execution.file);
  return module && { execution, module };
}

/** The name by which it is imported, also when it runs as main. */
export function importNameOf({ spec, file, name }: Execution): string {
  return spec?.name ?? /([^\\/]+)\.py$/.exec(file ?? "")?.[1] ?? name;
}

export function packageOf({ spec }: Pick<Execution, "spec">): string {
  return spec === undefined ? "" : spec.submoduleSearchLocations ? spec.name : parentName(spec.name);
}

/** The module that a statement in this package imports from. */
export function sourceModuleOf({ level, module }: ImportFrom, inPackage: string): string {
  return absoluteName(module, level, inPackage) ?? module;
}

/** The same statement, as any module could write it. */
export function absoluteImportOf({ statement, execution }: Edge): ImportStatement {
  if (statement.kind === "Import") return { ...statement, isLazy: false };
  return { ...statement, isLazy: false, level: 0, module: sourceModuleOf(statement, packageOf(execution)) };
}
