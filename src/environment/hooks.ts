// Code that runs at start-up. What packaging tools write is understood; the rest is only looked over.
import { readText } from "../files/text.js";
import { lookupOf } from "../importlib/meta-path.js";
import { namespaceSpec } from "../importlib/path-finder.js";
import type { Lookup } from "../importlib/spec.js";
import type { Statement } from "../syntax/ast.js";
import { parseSource } from "../syntax/parse.js";
import { readEditable } from "./editable.js";
import { dottedNameOf, stringOf } from "./literals.js";
import type { StartupState } from "./startup-state.js";
import { variable } from "./variables.js";

/** A line of a `.pth` file that Python would execute, or the whole of `sitecustomize`. */
export interface Hook {
  readonly file: string;
  readonly line: number;
  readonly code: string;
}

const ALTERS_IMPORTS = new RegExp(
  [
    /\bsys\.(?:path|modules)(?:\.(?:append|extend|insert|pop|remove|setdefault|update)\b|(?:\[[^\n]*?\])?\s*\+?=(?!=))/,
    /\b(?:meta_path|path_hooks|addsitedir|addpackage)\b/,
    /\bfrom\s+sys\s+import\b[^\n;]*\b(?:path|modules)\b/,
    /\.__(?:import|path)__\s*=(?!=)/,
  ]
    .map(({ source }) => source)
    .join("|"),
);

// Hooks are read on every run, and scanning for their imports costs far less than parsing them.
const IMPORT = /(?:from[ \t]+(\w[\w.]*)[ \t]+import\b|import[ \t]+([\w., \t]+))/.source;
const TOP_LEVEL_IMPORT = new RegExp(`^${IMPORT}`, "gm");
const SURE_IMPORT = new RegExp(`(?:^|;[ \\t]*)${IMPORT}`, "gm");
/** Also in a branch, or in a string that is handed to `exec`. */
const ANY_IMPORT = new RegExp(`(?:^|[;:'"])[ \\t]*${IMPORT}`, "gm");

/** Their finders serve nothing of their own: they only patch build tools as those load. */
const HARMLESS_MODULES = ["_virtualenv"];

/** Nothing but the import of a module, and perhaps one call into it. */
const ONLY_LOADS_A_MODULE = /^import[ \t]+([\w.]+)(?:\s*;\s*\1\.\w+\(\))?[\s;]*$/;

interface HookModule {
  readonly name: string;
  readonly file: string;
  readonly text: string;
}

export function readHook(state: StartupState, hook: Hook): void {
  const { file, line, code } = hook;
  const surelyImported = importsIn(code, SURE_IMPORT);
  for (const name of surelyImported) state.noteImport(name);
  if (readDistutilsShim(state, hook) || readNamespaceDeclaration(state, hook) || readPathEdits(state, hook)) return;

  const modules = ownModules(state, surelyImported);
  for (const { text } of modules) for (const name of importsIn(text, TOP_LEVEL_IMPORT)) state.noteImport(name);
  const known = modules.filter((module) => readKnownModule(state, module, file)).map(({ name }) => name);
  if (known.length === modules.length && ONLY_LOADS_A_MODULE.test(code)) return;
  let answer: boolean | undefined;
  state.unreadHooks.push({
    file,
    line,
    // Asked only when a module is missing, so most launches are spared the reading.
    get mayAlterImports() {
      answer ??= reachesImportSystem(state, code, known);
      return answer;
    },
  });
}

function reachesImportSystem(state: StartupState, code: string, known: readonly string[]): boolean {
  const names = importsIn(code.replaceAll("\\n", "\n"), ANY_IMPORT).filter((name) => !known.includes(name));
  const texts = [code, ...ownModules(state, names).map(({ text }) => text)];
  return texts.some((text) => ALTERS_IMPORTS.test(text.replace(/^[ \t]*#.*/gm, "")));
}

/** Those that exist and are not of the standard library. */
function ownModules(state: StartupState, names: readonly string[]): HookModule[] {
  return [...new Set(names)].flatMap((name) => (state.isStandard(name) ? [] : (moduleNamed(state, name) ?? [])));
}

function readKnownModule(state: StartupState, { name, file, text }: HookModule, addedBy: string): boolean {
  if (HARMLESS_MODULES.includes(name)) return true;
  const isNamedEditable = `${name} ${state.environment.tree.paths.basename(addedBy)}`.includes("editable");
  const hasTable = /\bmap_module\(/.test(text) || (isNamedEditable && text.includes("meta_path"));
  return hasTable && readEditable(state, { file, text }, addedBy);
}

/** `sitecustomize` or `usercustomize`, if there is one. */
export function readCustomization(state: StartupState, name: string): void {
  const module = moduleNamed(state, name);
  if (module) readHook(state, { file: module.file, line: 1, code: module.text });
}

function moduleNamed(state: StartupState, name: string): HookModule | undefined {
  const spec = state.find(name);
  if (!spec?.origin) return undefined;
  const text = spec.loader === "source" ? readText(state.environment.tree, spec.origin)?.text : undefined;
  return { name, file: spec.origin, text: text ?? "" };
}

function importsIn(code: string, statement: RegExp): string[] {
  return [...code.matchAll(statement)]
    .flatMap(([, from, names]) => (from ?? names ?? "").split(","))
    .flatMap((clause) => /[\w.]+/.exec(clause)?.[0] ?? []);
}

/** setuptools' `distutils-precedence.pth`, which serves its own copy of `distutils` before any other. */
function readDistutilsShim(state: StartupState, { file, code }: Hook): boolean {
  if (!code.includes("_distutils_hack")) return false;
  const byDefault = /\.get\(var,\s*['"](\w+)['"]/.exec(code)?.[1];
  if ((variable(state.environment, "SETUPTOOLS_USE_DISTUTILS") ?? byDefault) !== "local") return true;
  const findSpec = (name: string, path: readonly string[]): Lookup => {
    const owner = name === "distutils" ? state.pathFinder.findSpec("setuptools", path) : undefined;
    const folder = owner?.kind === "found" ? owner.spec.submoduleSearchLocations?.[0] : undefined;
    return lookupOf(folder === undefined ? undefined : state.pathFinder.findIn(folder, name, "_distutils"));
  };
  state.metaPath.unshift({ kind: "hook", addedBy: file, findSpec });
  return true;
}

/** A line of `*-nspkg.pth` puts a namespace package into `sys.modules`, so that no module of its name is found. */
function readNamespaceDeclaration(state: StartupState, { file, code }: Hook): boolean {
  const declared = file.endsWith("-nspkg.pth") && /sys\.modules\.setdefault\(['"]([\w.]+)['"]/.exec(code)?.[1];
  if (!declared) return false;
  const { paths } = state.environment.tree;
  // A development install names its checkout; any other means the folder of the `.pth` file.
  const checkout = /os\.path\.join\((['"])(.+?)\1,/.exec(code)?.[2]?.replaceAll("\\\\", "\\");
  const folder = paths.join(checkout ?? paths.dirname(file), ...declared.split("."));
  const findSpec = (name: string, path: readonly string[]): Lookup => {
    if (name !== declared) return lookupOf(undefined);
    const lookup = state.pathFinder.findSpec(name, path);
    const others =
      lookup.kind === "found" && lookup.spec.loader === "namespace" ? lookup.spec.submoduleSearchLocations : [];
    return lookupOf(namespaceSpec(name, [...new Set([...(others ?? []), folder])]));
  };
  state.metaPath.unshift({ kind: "hook", addedBy: file, findSpec });
  for (const name of ["types", "importlib.util"]) state.noteImport(name);
  return true;
}

/** Code that does nothing but add literal folders to the path, as uv and Nix write it. */
function readPathEdits(state: StartupState, hook: Hook): boolean {
  if (!/sys\.path\.|addsitedir/.test(hook.code)) return false;
  const parsed = parseSource(hook.file, hook.code, state.environment.interpreter.minor);
  if (parsed.kind !== "parsed") return false;
  const edits = parsed.module.body.map((statement) => pathEditOf(state, statement, hook.file));
  if (!edits.every((edit) => edit !== undefined)) return false;
  for (const edit of edits) edit();
  return true;
}

function pathEditOf(state: StartupState, statement: Statement, addedBy: string): (() => void) | undefined {
  if (statement.kind === "Import")
    return statement.names.every(({ name }) => state.isStandard(name)) ? () => {} : undefined;
  if (statement.kind !== "Expr" || statement.value.kind !== "Call") return undefined;
  const { callee, args } = statement.value;
  const [first] = args;
  const path = stringOf(args.at(-1));
  if (path === undefined || !state.environment.tree.paths.isAbsolute(path)) return undefined;
  const entry = { path, origin: "pth", addedBy } as const;
  const called = dottedNameOf(callee);
  if (called === "site.addsitedir") return () => state.addSite({ ...entry, origin: "site-packages" });
  if (called === "sys.path.append") return () => state.sysPath.push(entry);
  const index = first?.kind === "Constant" ? first.value : undefined;
  return called === "sys.path.insert" && typeof index === "number"
    ? () => state.sysPath.splice(index, 0, entry)
    : undefined;
}
