// importlib's `_find_and_load`: from a name to a module.

import { parentName, resolveName } from "../../importlib/resolve.js";
import type { Lookup, ModuleFinder, ModuleSpec } from "../../importlib/spec.js";
import { findAttribute } from "../language/attributes.js";
import { callWith } from "../language/calls.js";
import { fork } from "../language/fork.js";
import type { Execution } from "../result.js";
import { builtinError, catching, isCaughtBy } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { sysValue } from "../state/native-modules.js";
import { certain } from "../state/table.js";
import { type Doubt, Raised } from "../state/unwinding.js";
import { Instance, isString, ModuleValue, PathValue, Sequence, UNKNOWN, type Value } from "../state/values.js";
import { includeUnseen } from "../trust/doubt.js";
import { judgeUnfollowedHook } from "../trust/finders.js";
import { load, opaqueModule } from "./loader.js";

/** The folders of `sys.path` or of a `__path__`, made absolute. */
export interface SearchPath {
  readonly folders: readonly string[];
  /** Whether it may have more. */
  readonly hasUnknown: boolean;
  readonly skipped: readonly string[];
}

/** Imports by absolute name, on behalf of the executing code. */
export function importModule(machine: Machine, name: string): Value {
  const onResult = machine.observer?.importing(name);
  const wasLoaded = machine.imports.modules.get(name) !== undefined;
  const begun = machine.log.executions.length;
  try {
    const module = findAndLoad(machine, name);
    if (module instanceof ModuleValue) noteImport(machine, name, module.execution, wasLoaded);
    includeUnseen(machine, name);
    onResult?.(undefined);
    return module;
  } catch (thrown) {
    if (!(thrown instanceof Raised)) throw thrown;
    const failed = machine.log.executions.slice(begun).find((execution) => execution.name === name);
    if (failed) noteImport(machine, name, failed, false);
    onResult?.(thrown);
    throw thrown;
  }
}

function noteImport(machine: Machine, name: string, execution: Execution, wasLoaded: boolean): void {
  const { frame } = machine;
  if (!frame || (frame.isStdlib && execution.ownership === "stdlib" && !machine.options.importStacks)) return;
  machine.imports.isStdlibShadowed ||= frame.isStdlib && !frame.callee && execution.ownership === "project";
  const parent = name.includes(".") ? machine.imports.modules.get(parentName(name))?.value : undefined;
  const searchPath = searchPathFor(machine, name, parent)?.folders ?? [];
  const wasHalfBuilt = execution.state === "running";
  machine.log.events.push({
    kind: "import",
    at: frame.snapshot(),
    name,
    module: execution,
    wasLoaded,
    wasHalfBuilt,
    searchPath,
    isCertain: machine.isCertainInModule,
    stack: machine.options.importStacks ? machine.stack.traceback() : undefined,
    lazyAt:
      machine.imports.resolving.at(-1)?.during === machine.activation
        ? machine.imports.resolving.at(-1)?.at
        : undefined,
  });
  if (wasHalfBuilt && machine.options.timeline)
    machine.log.events.push({ kind: "reach", module: execution, stack: machine.stack.traceback() });
}

export function findAndLoad(machine: Machine, name: string): Value {
  const loaded = loadedModule(machine, name);
  if (loaded !== undefined) return loaded;
  const above = parentName(name);
  const parent = above ? findAndLoad(machine, above) : undefined;
  // Importing the parent may have imported the child.
  const byParent = loadedModule(machine, name);
  if (byParent !== undefined) return byParent;
  const known = machine.observer?.knownFailure(name);
  if (known) throw known;
  const spec = findSpec(machine, name, parent);
  // The finder with which setuptools serves its own copy of distutils imports setuptools first.
  if (name === "distutils" && spec?.origin?.includes("_distutils")) importModule(machine, "setuptools");
  const module = machine.imports.modules.get(name)?.value ?? (spec ? load(machine, spec) : opaqueModule(machine, name));
  if (parent instanceof ModuleValue) bindChild(machine, parent, name.slice(above.length + 1), module);
  return module;
}

function loadedModule(machine: Machine, name: string): Value | undefined {
  const value = machine.imports.modules.get(name)?.value;
  if (value !== null) return value;
  throw builtinError(machine, "ModuleNotFoundError", `import of ${name} halted; None in sys.modules`);
}

// As in importlib: the parent gains this attribute only once the child has finished, so a cycle misses it.
// No branch undoes it, since none unloads the child.
function bindChild(machine: Machine, parent: ModuleValue, name: string, child: Value): void {
  parent.table.put(name, certain(child));
  machine.log.noteBinding(parent, name, certain(child));
}

/** Undefined stands for a module that exists, or is taken to, but cannot be read. */
function findSpec(machine: Machine, name: string, parent: Value | undefined): ModuleSpec | undefined {
  const path = searchPathFor(machine, name, parent);
  const lookup = path && lookUp(machine, name, path);
  if (lookup?.kind === "found") return lookup.spec;
  if (lookup?.kind === "unknown" || (parent !== undefined && path?.hasUnknown)) return undefined;
  const hooked = askHooks(machine, name, parent);
  if (hooked === "served" || isAssumed(machine, name)) return undefined;
  const raised = notFound(machine, name, parent, path);
  const doubt = hooked ?? doubtOfAbsence(machine, path);
  if (!doubt) throw raised;
  machine.exceptions.pending.push(raised.doubted(doubt.reason, doubt.place));
  return undefined;
}

/** A finder sees a snapshot of the files, so its last answer for a name serves every simulation. */
const lookups = new WeakMap<ModuleFinder, Map<string, { folders: readonly string[]; lookup: Lookup }>>();

export function lookUp(machine: Machine, name: string, path: SearchPath): Lookup {
  machine.observer?.searched?.(name);
  const { startup } = machine.launch;
  // What `site` imported was found before the launch put its own folder first.
  const isEarly = !name.includes(".") && machine.imports.startupModules.has(name);
  const folders = isEarly ? startup.sysPath.map((entry) => entry.path) : path.folders;
  const known = lookups.get(startup.finder) ?? new Map();
  const last = known.get(name);
  if (last && isSameList(last.folders, folders)) return last.lookup;
  const lookup = startup.finder.findSpec(name, folders);
  lookups.set(startup.finder, known.set(name, { folders, lookup }));
  return lookup;
}

function isSameList<Item>(one: readonly Item[], other: readonly Item[]): boolean {
  return one === other || (one.length === other.length && one.every((item, index) => item === other[index]));
}

function isAssumed(machine: Machine, name: string): boolean {
  const { assumeInstalled } = machine.options;
  if (!assumeInstalled || name.includes(".")) return false;
  const guards = machine.stack.activations
    .flatMap((activation) => activation.guards)
    .filter((guard) => !guard.onlyRewords);
  return !isCaughtBy(machine, "ModuleNotFoundError", guards) && assumeInstalled(name);
}

function notFound(machine: Machine, name: string, parent: Value | undefined, path: SearchPath | undefined): Raised {
  const execution = parent instanceof ModuleValue ? parent.execution : undefined;
  const message = `No module named '${name}'`;
  if (!path && execution) {
    const why = `${message}; '${parentName(name)}' is not a package`;
    return builtinError(machine, "ModuleNotFoundError", why, { kind: "not-a-package", name, parent: execution });
  }
  const { folders: searched = [], skipped = [] } = path ?? {};
  return builtinError(machine, "ModuleNotFoundError", message, {
    kind: "module-missing",
    name,
    searched,
    parent: execution,
    skipped,
  });
}

function doubtOfAbsence(machine: Machine, path: SearchPath | undefined): Doubt | undefined {
  if (path?.hasUnknown) return { reason: "sys.path has an entry that is known only at run time", place: machine.place };
  if (machine.imports.searchDoubt) return machine.imports.searchDoubt;
  const hook = machine.launch.startup.unreadHooks.find(({ mayAlterImports }) => mayAlterImports);
  // An unfamiliar start-up hook must not blur every optional import that a library tries.
  const isExpected = isCaughtBy(machine, "ModuleNotFoundError", machine.stack.guards);
  if (!hook || isExpected) return undefined;
  return {
    reason: `${hook.file}:${hook.line} runs at start-up, and may change how modules are found`,
    place: machine.place,
  };
}

/** Asks the finders that the program installed. */
function askHooks(machine: Machine, name: string, parent: Value | undefined): "served" | Doubt | undefined {
  let doubt: Doubt | undefined;
  for (const hook of machine.imports.hooks) {
    const { finder } = hook;
    const answer = finder === undefined ? UNKNOWN : askFinder(machine, finder, name, parent);
    if (answer === null) continue;
    const verdict = answer instanceof Instance ? "served" : judgeUnfollowedHook(machine, hook, name);
    if (verdict === "served") return verdict;
    doubt = verdict ?? doubt;
  }
  return doubt;
}

function askFinder(machine: Machine, finder: Value, name: string, parent: Value | undefined): Value {
  if (machine.imports.isAskingFinder) return null;
  machine.imports.isAskingFinder = true;
  try {
    const method = findAttribute(machine, finder, "find_spec")?.value ?? UNKNOWN;
    const path = parent instanceof ModuleValue ? (parent.table.get("__path__")?.value ?? null) : null;
    const ask = () => catching(machine, "Exception", () => callWith(machine, method, name, path, null));
    const [answer] = fork(machine, machine.place, [ask]);
    return answer && !(answer instanceof Raised) ? answer.result : UNKNOWN;
  } finally {
    machine.imports.isAskingFinder = false;
  }
}

/** Where a name is looked for, once its parent is imported. Undefined if that is no package. */
export function searchPathFor(machine: Machine, name: string, parent: Value | undefined): SearchPath | undefined {
  if (parent === undefined) return sysPathOf(machine);
  const path = packagePathOf(machine, parent);
  if (!path?.hasUnknown) return path;
  // Whatever a package makes of its path, or puts in its own place, it is sure to keep its own folder.
  const { lookup } = resolveName(machine.launch.startup.finder, parentName(name), sysPathOf(machine).folders);
  const own = (lookup.kind === "found" && lookup.spec.submoduleSearchLocations) || [];
  return { ...path, folders: [...new Set([...path.folders, ...own])] };
}

export function sysPathOf(machine: Machine): SearchPath {
  return searchPathOf(machine, sysValue(machine, "path"));
}

/** Undefined for a module that is no package. One that we cannot read may register submodules of its own. */
function packagePathOf(machine: Machine, parent: Value): SearchPath | undefined {
  if (!(parent instanceof ModuleValue)) return searchPathOf(machine, UNKNOWN);
  const path = parent.table.get("__path__");
  if (!path) return parent.table.isOpen && !parent.parsed ? searchPathOf(machine, UNKNOWN) : undefined;
  const { spec } = parent;
  if (spec?.loader === "namespace" && !spec.name.includes(".")) {
    // A namespace package's path follows `sys.path`.
    const current = lookUp(machine, spec.name, sysPathOf(machine));
    const folders =
      current.kind === "found" && current.spec.loader === "namespace" && current.spec.submoduleSearchLocations;
    const own = searchPathOf(machine, path.value);
    if (folders) return { ...own, folders: [...new Set([...folders, ...own.folders])] };
  }
  const found = searchPathOf(machine, path.value);

  // Code that we did not read can extend the path, or register submodules by itself.
  const isUnread = !parent.parsed && parent.table.isOpen && parent.execution.ownership !== "stdlib";
  return isUnread ? { ...found, hasUnknown: true } : found;
}

const searchPaths = new WeakMap<Sequence, { items: readonly Value[]; cwd: string | undefined; path: SearchPath }>();

export function searchPathOf(machine: Machine, list: Value): SearchPath {
  const {
    process: { cwd },
  } = machine;
  if (!(list instanceof Sequence)) {
    const folders =
      list === sysValue(machine, "path") ? machine.launch.sysPath.map((entry) => entry.path || machine.launch.cwd) : [];
    return { folders, hasUnknown: true, skipped: [] };
  }
  const { items } = list;
  const known = searchPaths.get(list);
  if (known && known.cwd === cwd && isSameList(known.items, items)) {
    return known.path;
  }
  const { paths } = machine.launch.environment.tree;
  const resolvable = items.filter(isString).filter((item) => cwd !== undefined || paths.isAbsolute(item));
  const skipped = items.flatMap((item) => (item instanceof PathValue ? [item.text] : []));
  const folders = resolvable.map((item) => paths.resolve(cwd ?? "", item));
  const ignored = skipped.length + items.filter((item) => item === null).length;
  const path = { folders, hasUnknown: resolvable.length + ignored < items.length, skipped };
  searchPaths.set(list, { items: [...items], cwd, path });
  return path;
}

export function hasSubmodule(machine: Machine, parent: Value, name: string): boolean {
  const path = searchPathFor(machine, name, parent);
  return path !== undefined && lookUp(machine, name, path).kind === "found";
}

/** The name from which importlib builds the names of its submodules. */
export function importNameOf(module: ModuleValue): string {
  const name = module.table.get("__name__")?.value;
  return typeof name === "string" ? name : module.name;
}
