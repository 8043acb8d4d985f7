// Editable installs that work through a finder. Each generated module holds its table as a literal.
import { lookupOf } from "../importlib/meta-path.js";
import { namespaceSpec } from "../importlib/path-finder.js";
import { parentName, topOf } from "../importlib/resolve.js";
import type { Lookup, ModuleSpec } from "../importlib/spec.js";
import type { Call } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { parseSource } from "../syntax/parse.js";
import { assignedTo, callsIn, dottedNameOf, stringOf, stringsOf, tableOf } from "./literals.js";
import type { StartupState } from "./startup-state.js";

interface Install {
  readonly state: StartupState;
  /** The module that the `.pth` file imports. */
  readonly module: ParsedModule;
  readonly addedBy: string;
}

/** A class, or a function that no `.pth` line would call. They hold no table, and are most of the time spent parsing. */
const DEFINITION = /^(?:@.*\n)*(?:class |def (?!init|install)).*\n(?:(?:[ \t)].*)?\n)*/gm;

/** Adds the finder that a module would install. False where it is of no known style. */
export function readEditable(
  state: StartupState,
  { file, text }: { file: string; text: string },
  addedBy: string,
): boolean {
  const { sources, interpreter } = state.environment;
  const excerpt = parseSource(file, text.replaceAll("\r\n", "\n").replace(DEFINITION, ""), interpreter.minor);
  const parsed = excerpt.kind === "parsed" ? excerpt : sources.load(file);
  if (parsed.kind !== "parsed") return false;
  const install = { state, module: parsed.module, addedBy };
  if (readMapping(install)) return true;
  const calls = callsIn(parsed.module);
  return (
    readRedirections(install, calls) ||
    calls.some((call) => readFileTables(install, call) || readServedNames(install, call))
  );
}

/** setuptools: `MAPPING` gives each package's folder, or a module's file without its suffix. The finder goes last. */
function readMapping(install: Install): boolean {
  const { state, module, addedBy } = install;
  const { pathFinder, environment } = state;
  const { paths } = environment.tree;
  const mapping = tableOf(assignedTo(module, "MAPPING"), stringOf);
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
  const namespaces = tableOf(assignedTo(module, "NAMESPACES"), stringsOf);
  if (!namespaces?.size) return;
  const node = assignedTo(module, "PATH_PLACEHOLDER");
  const parts = node?.kind === "BinOp" ? [node.left, node.right] : [node];
  const placeholder = parts.map(stringOf).join("") || "__editable__.finder.__path_hook__";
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
    if (/(^|\.)map_module$/.test(dottedNameOf(callee)) && name && file) files.set(name, file);
  }
  if (files.size === 0) return false;
  state.metaPath.push({ kind: "hook", addedBy, findSpec: (name) => lookupOf(specAt(state, name, files.get(name))) });
  return true;
}

/** scikit-build-core: each module's source file, each built file, and each package's folders. The finder goes first. */
function readFileTables({ state, module, addedBy }: Install, { args }: Call): boolean {
  const sources = tableOf(args[0], stringOf);
  const built = tableOf(args[1], stringOf);
  if (!sources || (!built && sources.size === 0)) return false;
  const { paths } = state.environment.tree;
  const fromSite = (path: string) => paths.resolve(paths.dirname(module.source.path), path);
  const folders = tableOf(args[2], stringsOf);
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
  if (!/(Finder|install\w*)$/.test(dottedNameOf(callee))) return false;
  const names = args.map(stringsOf).find((strings) => strings !== undefined);
  if (!names?.length) return false;
  // scikit-build-core's in-place mode names the folders to search as well.
  const roots = /inplace/i.test(dottedNameOf(callee)) ? stringsOf(args[1]) : undefined;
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
