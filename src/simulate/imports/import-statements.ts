// `import` and `from ... import`: builtins.__import__ and the opcodes around it.

import { absoluteName, parentName } from "../../importlib/resolve.js";
import type { Alias, Import, ImportFrom } from "../../syntax/ast.js";
import { nameBoundByAlias } from "../../syntax/walk.js";
import { findAttribute } from "../language/attributes.js";
import { itemsOf } from "../language/containers.js";
import { perhaps } from "../language/fork.js";
import { freshGlobal, isRunning, raiseMissing } from "../language/missing-names.js";
import { acceptUncertain, getModuleAttribute, moduleAttribute } from "../language/module-attributes.js";
import { bindName } from "../language/names.js";
import { joinBindings } from "../state/branches.js";
import { builtinError, catching } from "../state/exception-objects.js";
import type { Frame } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { type Binding, certain, possible, type Table } from "../state/table.js";
import {
  ClassValue,
  FunctionValue,
  isString,
  LazyImport,
  ModuleValue,
  PLAIN,
  UNKNOWN,
  type Value,
} from "../state/values.js";
import { isSpeculating, noteUnseenImport, skipsImport } from "../trust/doubt.js";
import { findAndLoad, hasSubmodule, importModule, importNameOf } from "./importer.js";
import { defer, isLazy, loadedName } from "./lazy-imports.js";

export function executeImport(frame: Frame, node: Import): void {
  const { machine } = frame;
  if (isSpeculating(machine)) {
    bindUnfollowed(frame, node);
    return;
  }
  for (const alias of node.names) {
    const [top = "", ...rest] = alias.name.split(".");
    const perform = (): Value => {
      const leaf = importModule(machine, alias.name);
      const root = rest.length === 0 ? leaf : findAndLoad(machine, top);
      return alias.asName ? rest.reduce((module, part) => importFrom(machine, module, part), root) : root;
    };
    pointAt(frame, node, alias);
    // Reading `a` after `lazy import a.b` loads `a` alone.
    const later = alias.asName ? perform : () => importModule(machine, top);
    const isDeferred = isLazy(frame, node, alias.name);
    bindName(frame, alias.asName ?? top, isDeferred ? defer(frame, alias.name, undefined, later) : perform());
  }
}

export function executeImportFrom(frame: Frame, node: ImportFrom): void {
  const { machine } = frame;
  frame.at = node;
  const name = resolveName(machine, node.module, node.level, frame.code.globals);
  const isStar = node.names[0]?.name === "*";
  if (name === undefined || (isConditional(frame) ? isSpeculating(machine) : skipsImport(machine, name)))
    bindUnfollowed(frame, node);
  else if (isStar) importStar(frame, node, importModule(machine, name));
  else if (isLazy(frame, node, name)) {
    for (const alias of node.names) {
      pointAt(frame, node, alias);
      const perform = () => importFrom(machine, importWithList(machine, name, [alias.name]), alias.name);
      bindName(
        frame,
        alias.asName ?? alias.name,
        loadedName(machine, name, alias.name) ?? defer(frame, name, alias.name, perform),
      );
    }
  } else {
    const wanted = node.names.map((alias) => alias.name);
    const module = importWithList(machine, name, wanted);
    for (const alias of node.names) {
      pointAt(frame, node, alias);
      bindName(frame, alias.asName ?? alias.name, importFrom(machine, module, alias.name));
    }
  }
}

function isConditional({ machine, branchDepth }: Frame): boolean {
  return machine.branches.depth > branchDepth;
}

function bindUnfollowed(frame: Frame, node: Import | ImportFrom): void {
  noteUnseenImport(frame.machine);
  frame.machine.noteOpaque();
  for (const alias of node.names) {
    if (alias.name === "*") frame.code.globals.isOpen = true;
    else bindName(frame, nameBoundByAlias(alias), UNKNOWN);
  }
}

/** A traceback gives the statement's first line, so a name is pointed at only if it stands there. */
function pointAt(frame: Frame, node: Import | ImportFrom, alias: Alias): void {
  frame.at = frame.code.parsed.source.isOneLine(node.start, alias.end) ? alias : node;
}

/** The absolute name, or undefined if the package is not known. */
export function resolveName(machine: Machine, name: string, level: number, globals: Table): string | undefined {
  if (level === 0) return name;
  const home = packageOf(machine, globals);
  return home === undefined ? undefined : resolveIn(machine, name, level, home);
}

export function resolveIn(machine: Machine, name: string, level: number, home: string): string {
  const absolute = absoluteName(name, level, home);
  if (absolute !== undefined) return absolute;
  const why = home ? "beyond top-level package" : "with no known parent package";
  throw builtinError(machine, "ImportError", `attempted relative import ${why}`, {
    kind: "relative-import",
    level,
    package: home,
  });
}

function packageOf(machine: Machine, globals: Table): string | undefined {
  const declared = globals.get("__package__")?.value ?? null;
  const spec = globals.get("__spec__")?.value ?? null;
  const name = globals.get("__name__")?.value;
  const fromName = isString(name) ? (globals.get("__path__") ? name : parentName(name)) : undefined;
  const home = declared ?? (spec === null ? fromName : findAttribute(machine, spec, "parent")?.value);
  return isString(home) ? home : undefined;
}

export function importWithList(machine: Machine, name: string, wanted: readonly string[]): Value {
  const module = importModule(machine, name);
  for (const item of wanted) {
    if (module instanceof ModuleValue) importIfSubmodule(machine, module, item);
    else if (hasSubmodule(machine, module, `${name}.${item}`)) importModule(machine, `${name}.${item}`);
  }
  return module;
}

/** importlib's `_handle_fromlist`: a name that a package lacks is tried as its submodule. */
function importIfSubmodule(machine: Machine, module: ModuleValue, name: string): void {
  const bound = module.table.get(name);
  const isResolving = bound?.value instanceof LazyImport && bound.value.isResolving;
  if ((bound?.isCertain && !isResolving) || !module.table.get("__path__")) return;
  if (!hasSubmodule(machine, module, `${importNameOf(module)}.${name}`)) return;
  const found = moduleAttribute(machine, module, name, "from-list");
  if (found?.isCertain) return;
  const perform = () => void importModule(machine, `${importNameOf(module)}.${name}`);
  if (bound && !isResolving) perhaps(machine, machine.place, perform);
  else perform();
}

/** The IMPORT_FROM opcode. */
function importFrom(machine: Machine, module: Value, name: string): Value {
  if (!(module instanceof ModuleValue)) return findAttribute(machine, module, name)?.value ?? UNKNOWN;
  const binding = moduleAttribute(machine, module, name, "from-import");
  if (binding?.isCertain) return binding.value;
  // A submodule that is still executing is found here, though its parent does not have it yet.
  const child = machine.imports.modules.get(`${importNameOf(module)}.${name}`)?.value;
  if (child !== undefined && !module.table.get(name)) return child;
  if (!binding) return servedByHook(machine, module, name) ?? raiseMissing(machine, module, name, "from-import");
  acceptUncertain(machine, module, name, binding, "from-import");
  return binding.value;
}

/** A finder that the program installed, or a path that we do not know, may supply the submodule. */
function servedByHook(machine: Machine, module: ModuleValue, name: string): Value | undefined {
  const child = `${importNameOf(module)}.${name}`;
  // One that our finders see has had its turn: it failed, and is not imported again.
  if (!module.table.get("__path__") || isRunning(module) || hasSubmodule(machine, module, child)) return undefined;
  const attempt = catching(machine, "ModuleNotFoundError", () => findAndLoad(machine, child));
  return "result" in attempt && !attempt.mayFail ? attempt.result : undefined;
}

function importStar(frame: Frame, node: ImportFrom, module: Value): void {
  const { machine } = frame;
  const { globals } = frame.code;
  if (!(module instanceof ModuleValue)) {
    globals.isOpen = true;
    return;
  }
  if (isRunning(module)) frame.code.module.earlyStars.push({ at: frame.placeOf(node), from: module });
  machine.observer?.read(module, "*", "from-list");
  const declared = module.table.get("__all__");
  const listed = declared && itemsOf(machine, declared.value);
  const names = listed?.items.filter(isString) ?? [];
  const sureItems = declared?.isCertain && listed?.isExact ? listed.items : undefined;
  for (const name of names) importIfSubmodule(machine, module, name);
  if (sureItems) refuseDefinitions(machine, module, sureItems);
  if (sureItems?.length === names.length) {
    for (const name of names) machine.write(globals, name, getModuleAttribute(machine, module, name, "star-import"));
    return;
  }
  const surelyListed = new Set(names);
  for (const [name, binding] of module.table.entries()) {
    if (!isString(name) || (name.startsWith("_") && (!declared || name.startsWith("__")) && !surelyListed.has(name)))
      continue;
    const isSure = binding.isCertain && (!declared || surelyListed.has(name));
    machine.put(
      globals,
      name,
      isSure ? certain(freshGlobal(machine, module, name, binding.value)) : weakened(globals.get(name), binding),
    );
  }
  const servesMore = declared !== undefined && module.table.get("__getattr__") !== undefined;
  if (module.table.mayHaveMore || module.unseen.hasGeneratedNames || servesMore) globals.isOpen = true;
  for (const name of names) if (!globals.get(name)) machine.put(globals, name, possible(PLAIN));
}

/** `__all__ = [work]`, where `["work"]` was meant. */
function refuseDefinitions(machine: Machine, module: ModuleValue, items: readonly Value[]): void {
  const item = items.find((one) => one instanceof FunctionValue || (one instanceof ClassValue && !one.metaclass));
  if (item === undefined) return;
  const type = item instanceof FunctionValue ? "function" : "type";
  throw builtinError(machine, "TypeError", `Item in ${importNameOf(module)}.__all__ must be str, not ${type}`);
}

/** A name that a star import may or may not bring. */
function weakened(before: Binding | undefined, brought: Binding): Binding | undefined {
  return before ? joinBindings(before, { ...brought, isCertain: before.isCertain }) : possible(brought.value);
}
