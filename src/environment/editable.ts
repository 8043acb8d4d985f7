// Editable installs that work through a finder. Each generated module holds its table as a literal.
import { callsIn } from "../facts/calls.js";
import { dottedName, lastName, stringOf } from "../facts/expressions.js";
import { altersImports } from "../facts/import-system.js";
import { assignedTo, isLiteralTable, type Literal, literalOf } from "../facts/literals.js";
import { lookupOf } from "../importlib/meta-path.js";
import { namespaceSpec } from "../importlib/path-finder.js";
import { parentName, topOf } from "../importlib/resolve.js";
import type { Lookup, ModuleSpec } from "../importlib/spec.js";
import type { Call, Expression } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import type { StartupState } from "./startup-state.js";

interface Install {
  readonly state: StartupState;
  /** The module that the `.pth` file imports. */
  readonly module: ParsedModule;
  readonly addedBy: string;
}

/** Adds the finder that the module `name` would install. False where it is of no known style. */
export function readEditable(state: StartupState, name: string, module: ParsedModule, addedBy: string): boolean {
  const install = { state, module, addedBy };
  const isNamedEditable = `${name} ${state.environment.tree.paths.basename(addedBy)}`.includes("editable");
  if (isNamedEditable && readMapping(install)) return true;
  // Also those of the functions that a `.pth` line would call.
  const installers = module.body.flatMap((it) =>
    it.kind === "FunctionDef" && /^(init|install)/.test(it.name) ? it : [],
  );
  const calls = [module.body, ...installers.map((it) => module.bodyOf(it)?.statements ?? [])].flatMap(callsIn);
  if (readRedirections(install, calls)) return true;
  const installsFinder = isNamedEditable && altersImports(module);
  return installsFinder && calls.some((call) => readFileTables(install, call) || readServedNames(install, call));
}

const asString = (value: Literal) => (typeof value === "string" ? value : undefined);

function asStrings(value: Literal): string[] | undefined {
  return Array.isArray(value) && value.every((item) => typeof item === "string") ? value : undefined;
}

/** A dict, all of whose values `read` understands. */
function tableOf<Value>(
  node: Expression | undefined,
  read: (value: Literal) => Value | undefined,
): Map<string, Value> | undefined {
  const table = literalOf(node);
  if (!isLiteralTable(table)) return undefined;
  const entries = Object.entries(table).map(([key, value]) => [key, read(value)] as const);
  return entries.every((entry): entry is [string, Value] => entry[1] !== undefined) ? new Map(entries) : undefined;
}

/** setuptools: `MAPPING` gives each package's folder, or a module's file without its suffix. The finder goes last. */
function readMapping(install: Install): boolean {
  const { state, module, addedBy } = install;
  const { pathFinder, environment } = state;
  const { paths } = environment.tree;
  const mapping = tableOf(assignedTo(module, "MAPPING"), asString);
  if (!mapping) return false;
  const findSpec = (name: string): Lookup => {
    const path = mapping.get(name);
    if (path === undefined) {
      const parent = mapping.get(parentName(name));
      return parent === undefined ? lookupOf(undefined) : pathFinder.findSpec(name, [parent]);
    }
    const spec = pathFinder.findIn(paths.dirname(path), name, paths.basename(path));
    return lookupOf(spec?.loader === "namespace" ? undefined : spec);
  };
  state.metaPath.push({ kind: "hook", addedBy, findSpec });
  readNamespaces(install, mapping);
  return true;
}

/** setuptools serves namespace packages through a made-up entry of `sys.path`, so that they merge with others. */
function readNamespaces({ state, module, addedBy }: Install, mapping: ReadonlyMap<string, string>): void {
  const namespaces = tableOf(assignedTo(module, "NAMESPACES"), asStrings);
  if (!namespaces?.size) return;
  const placeholder =
    asString(literalOf(assignedTo(module, "PATH_PLACEHOLDER"))) ?? "__editable__.finder.__path_hook__";
  state.pathFinder.addPathHook(placeholder, (name) => {
    const folders = namespaces.get(name);
    return folders && [...(folders.length > 0 ? folders : [mapping.get(name) ?? []].flat()), placeholder];
  });
  state.addPath({ path: placeholder, origin: "editable", addedBy });
}

/** The `editables` library, and hatchling through it: `map_module(name, file)`. The finder goes last. */
function readRedirections({ state, addedBy }: Install, calls: readonly Call[]): boolean {
  const files = new Map<string, string>();
  for (const { callee, args } of calls) {
    const [name, file] = args.map(stringOf);
    if (lastName(callee) === "map_module" && name && file) files.set(name, file);
  }
  if (files.size === 0) return false;
  state.metaPath.push({ kind: "hook", addedBy, findSpec: (name) => lookupOf(specAt(state, name, files.get(name))) });
  return true;
}

/** scikit-build-core: each module's source file, each built file, and each package's folders. The finder goes first. */
function readFileTables({ state, module, addedBy }: Install, { args }: Call): boolean {
  const sources = tableOf(args[0], asString);
  const built = tableOf(args[1], asString);
  if (!sources || (!built && sources.size === 0)) return false;
  const { paths } = state.environment.tree;
  const fromSite = (path: string) => paths.resolve(paths.dirname(module.source.path), path);
  const folders = tableOf(args[2], asStrings);
  const findSpec = (name: string): Lookup => {
    const file = built?.get(name) ?? sources.get(name);
    const spec = specAt(state, name, file && fromSite(file));
    const listed = folders?.get(name)?.map(fromSite);
    if (!listed) return lookupOf(spec);
    const submoduleSearchLocations = [...new Set([...(spec?.submoduleSearchLocations ?? []), ...listed])];
    return lookupOf(spec ? { ...spec, submoduleSearchLocations } : namespaceSpec(name, listed));
  };
  state.metaPath.unshift({ kind: "hook", addedBy, findSpec });
  return true;
}

/** meson-python: the finder is told only its top-level names, and builds the project to learn the rest. It goes first. */
function readServedNames({ state, addedBy }: Install, { callee, args }: Call): boolean {
  const called = dottedName(callee) ?? "";
  if (!/(Finder|install\w*)$/.test(called)) return false;
  const lists = args.map((arg) => asStrings(literalOf(arg)));
  const names = lists.find((strings) => strings !== undefined);
  if (!names?.length) return false;
  // scikit-build-core's in-place mode names the folders to search as well.
  const roots = /inplace/i.test(called) ? lists[1] : undefined;
  const findSpec = (name: string, path: readonly string[]): Lookup => {
    if (!names.includes(topOf(name))) return lookupOf(undefined);
    if (roots) return state.pathFinder.findSpec(name, name.includes(".") ? path : roots);
    return {
      kind: "unknown",
      because: `'${name}' is built when it is imported, by the editable install in ${addedBy}`,
    };
  };
  state.metaPath.unshift({ kind: "hook", addedBy, findSpec });
  return true;
}

/** As `spec_from_file_location`. A file that has gone counts as no match. */
function specAt(
  { environment: { tree } }: StartupState,
  name: string,
  file: string | undefined,
): ModuleSpec | undefined {
  if (file === undefined || tree.kindOf(file) !== "file") return undefined;
  const loader = /\.pyw?$/.test(file) ? "source" : file.endsWith(".pyc") ? "sourceless" : "extension";
  const isPackage = tree.paths.basename(file).startsWith("__init__.");
  const submoduleSearchLocations = isPackage ? [tree.paths.dirname(file)] : undefined;
  return { name, loader, origin: file, submoduleSearchLocations, archive: undefined };
}
