// The import statements of a project's files, read as text: nothing here knows what they would do.
import { modulesOf } from "../repair/imports.js";
import type { Import, ImportFrom } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import type { Sources } from "../syntax/sources.js";
import { type ImportSite, importsOf } from "../syntax/walk.js";

const sitesByModule = new WeakMap<ParsedModule, readonly ImportSite[]>();

export function parsedModule(sources: Sources, file: string): ParsedModule | undefined {
  const result = sources.load(file);
  return result.kind === "parsed" ? result.module : undefined;
}

export function importSites(sources: Sources, file: string): readonly ImportSite[] {
  const module = parsedModule(sources, file);
  if (!module) return [];
  const sites = sitesByModule.get(module) ?? importsOf(module);
  sitesByModule.set(module, sites);
  return sites;
}

export function levelOf(statement: Import | ImportFrom): number {
  return statement.kind === "ImportFrom" ? statement.level : 0;
}

/** The dotted names that a statement asks for: `from a import b` asks for `a.b`, be that a module or not. */
export function namesAskedBy(statement: Import | ImportFrom, packageName = ""): string[] {
  const modules = modulesOf(statement, packageName) ?? [];
  if (statement.kind === "Import") return modules;
  return modules.flatMap((module) => statement.names.map(({ name }) => `${module}.${name}`));
}
