// The import statements of a project's files, read as text: nothing here knows what they would do.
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

/** The module of a `from` import that stands in the package `packageName`. Undefined if it has too many dots. */
export function sourceOf({ module, level }: ImportFrom, packageName: string): string | undefined {
  if (level === 0) return module;
  const parts = packageName === "" ? [] : packageName.split(".");
  if (level > parts.length) return undefined;
  return [...parts.slice(0, parts.length - level + 1), ...(module ? [module] : [])].join(".");
}

/** The dotted names that a statement asks for: `from a import b` asks for `a.b`, be that a module or not. */
export function namesAskedBy(statement: Import | ImportFrom, packageName = ""): string[] {
  if (statement.kind === "Import") return statement.names.map(({ name }) => name);
  const source = sourceOf(statement, packageName);
  return source === undefined ? [] : statement.names.map(({ name }) => `${source}.${name}`);
}

export function topLevelOf(name: string): string {
  const dot = name.indexOf(".");
  return dot < 0 ? name : name.slice(0, dot);
}
