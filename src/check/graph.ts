import { importsInFile, parsedModule } from "../facts/files.js";
import { namesAskedBy } from "../facts/imports.js";
import type { Module } from "../project/subject.js";
import { groupBy } from "../support/collections.js";
import type { Sources } from "../syntax/sources.js";
import type { ImportSite } from "../syntax/walk.js";

/** Plain data. */
export interface ModuleGraph {
  readonly modules: readonly { readonly name: string; readonly file: string }[];
  readonly imports: readonly GraphImport[];
}

/** `from` and `to` are places in `modules`. */
export interface GraphImport {
  readonly from: number;
  readonly to: number;
  /** Of each statement that makes this import. */
  readonly lines: readonly number[];
  /** Whether all of them are inside functions, lazy, or for type checkers only. */
  readonly isDeferred: boolean;
}

/** Which of the modules import which, by their import statements. */
export function graphOf(sources: Sources, modules: readonly Module[]): ModuleGraph {
  const byName = groupBy(modules.entries(), ([, { name }]) => name);
  const indexOf = (name: string, importer: Module): number | undefined => {
    const { first, roots, neighbours } = importer.start.path;
    const found = byName.get(name) ?? [];
    for (const root of found.length > 0 ? [first, ...roots, ...neighbours] : []) {
      const match = found.find(([, { start }]) => start.path.first === root);
      if (match) return match[0];
    }
    return name.includes(".") ? indexOf(name.slice(0, name.lastIndexOf(".")), importer) : undefined;
  };
  const imports = modules.flatMap((module, from) => {
    const uses = usesIn(sources, module).map((use) => ({ ...use, to: indexOf(use.name, module) ?? from }));
    return [...groupBy(uses, ({ to }) => to)]
      .filter(([to]) => to !== from)
      .map(([to, group]) => ({
        from,
        to,
        lines: [...new Set(group.map(({ line }) => line))],
        isDeferred: group.every(({ isDeferred }) => isDeferred),
      }));
  });
  return { modules: modules.map(({ name, file }) => ({ name, file })), imports };
}

function usesIn(sources: Sources, module: Module): { name: string; line: number; isDeferred: boolean }[] {
  const parsed = parsedModule(sources, module.file);
  if (!parsed) return [];
  const { source, body } = parsed;
  const typingOnly = body.flatMap((statement) =>
    statement.kind === "If" &&
    /^(\w+\.)?TYPE_CHECKING$/.test(source.text.slice(statement.test.start, statement.test.end))
      ? statement.body
      : [],
  );
  const isDeferred = ({ statement, function: owner }: ImportSite) =>
    owner !== undefined ||
    statement.isLazy ||
    typingOnly.some(({ start, end }) => start <= statement.start && statement.start < end);
  return importsInFile(sources, module.file).flatMap((site) => {
    const use = { line: source.positionOf(site.statement.start).line, isDeferred: isDeferred(site) };
    return namesAskedBy(site.statement, module.package).map((name) => ({ ...use, name }));
  });
}
