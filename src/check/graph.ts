// Which modules of a project import which, by their import statements.
import { basename } from "node:path";
import type { Environment } from "../environment/environment.js";
import { hasBehaviour } from "../environment/versions.js";
import { parsedModule } from "../facts/files.js";
import { type ImportFact, importsIn, modulesOf, namesAskedBy } from "../facts/imports.js";
import { isLazyImport } from "../facts/lazy-imports.js";
import { parentName, topOf } from "../importlib/resolve.js";
import type { Module, SearchPath } from "../project/subject.js";
import { distinctBy } from "../rules/compose.js";
import { groupBy } from "../support/collections.js";
import type { ParsedModule } from "../syntax/module.js";
import type { CheckReport } from "./report.js";

/** Plain data. */
export interface ModuleGraph {
  readonly modules: readonly GraphModule[];
  /** One for each pair of modules and each timing. */
  readonly imports: readonly GraphImport[];
}

export interface GraphModule {
  readonly name: string;
  readonly file: string;
  /** It was not checked, but a crashing cycle passes through it. */
  readonly isOutside: boolean;
}

/** `from` and `to` are places in `modules`. */
export interface GraphImport {
  readonly from: number;
  readonly to: number;
  /** `deferred` is inside a function, or for type checkers only. */
  readonly timing: "eager" | "lazy" | "deferred";
}

interface Vertex extends GraphModule {
  readonly package: string;
  /** Undefined for a module outside. */
  readonly path?: SearchPath;
}

export function projectGraph(
  environment: Environment,
  modules: readonly Module[],
  report: Pick<CheckReport, "findings">,
): ModuleGraph {
  const inside = modules.map((module) => ({ ...module, path: module.start.path, isOutside: false }));
  const outside = modules.length > 0 ? modulesOnCycles(report) : [];
  const files = new Set(modules.map(({ file }) => file));
  const vertices: Vertex[] = [...inside, ...outside.filter(({ file }) => !files.has(file))];
  const resolve = resolverOf(vertices, new Set(environment.interpreter.stdlibNames));
  const imports = vertices.flatMap((importer, from) => {
    const all = namesImportedBy(importer, environment).flatMap(({ name, source, timing }) => {
      // In `from shop import tax`, tax is a submodule or else a name in shop.
      const to = resolve(name, importer) ?? resolve(source, importer);
      return to === undefined || to === from ? [] : { from, to, timing };
    });
    return distinctBy(all, ({ to, timing }) => `${to} ${timing}`);
  });
  return { modules: vertices.map(({ name, file, isOutside }) => ({ name, file, isOutside })), imports };
}

function modulesOnCycles({ findings }: Pick<CheckReport, "findings">): Vertex[] {
  const links = findings.flatMap(({ cycle = [] }) => cycle).filter(({ file }) => !file.startsWith("<"));
  return distinctBy(links, ({ file }) => file).map(({ module: name, file }) => ({
    name,
    file,
    package: basename(file) === "__init__.py" ? name : parentName(name),
    isOutside: true,
  }));
}

/** Finds the module of a name. Of several with one name, the first on the importer's path. */
function resolverOf(vertices: readonly Vertex[], stdlibNames: ReadonlySet<string>) {
  const byName = groupBy(vertices.entries(), ([, { name }]) => name);
  return (name: string, importer: Vertex): number | undefined => {
    const found = byName.get(name) ?? [];
    const { path } = importer;
    const later = !path || stdlibNames.has(topOf(name)) ? [] : [...path.roots, ...path.neighbours];
    const onPath = [path?.first, ...later].flatMap((root) => found.filter(([, it]) => it.path?.first === root));
    const match = onPath[0] ?? found.find(([, { isOutside }]) => isOutside || importer.isOutside);
    return match?.[0];
  };
}

function namesImportedBy(importer: Vertex, { sources, interpreter, variables }: Environment) {
  const parsed = parsedModule(sources, importer.file);
  if (!parsed) return [];
  const hasLazyImports = hasBehaviour(interpreter.minor, "lazyImports");
  const timingOf = (module: ParsedModule, fact: ImportFact, name: string): GraphImport["timing"] => {
    if (fact.function || fact.guards.some(({ kind }) => kind === "type-checking")) return "deferred";
    return hasLazyImports && isLazyImport(module, fact, name, variables.PYTHON_LAZY_IMPORTS === "all")
      ? "lazy"
      : "eager";
  };
  return importsIn(parsed).flatMap((fact) => {
    const { statement } = fact;
    const source = statement.kind === "ImportFrom" ? modulesOf(statement, importer.package)?.[0] : undefined;
    return namesAskedBy(statement, importer.package).map((name) => ({
      name,
      source: source ?? name,
      timing: timingOf(parsed, fact, source ?? name),
    }));
  });
}
