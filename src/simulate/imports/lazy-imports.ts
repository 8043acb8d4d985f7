// Python 3.15's lazy imports (PEP 810).

import { hasBehaviour } from "../../environment/versions.js";
import { parentName } from "../../importlib/resolve.js";
import type { Import, ImportFrom } from "../../syntax/ast.js";
import { callWith } from "../language/calls.js";
import { missingName } from "../language/missing-names.js";
import { allOf, contains, truthOf } from "../language/operators.js";
import { methodOf } from "../state/class-members.js";
import { builtinError } from "../state/exception-objects.js";
import type { Frame } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { asRaised, Raised } from "../state/unwinding.js";
import type { Truth, Value } from "../state/values.js";
import { LazyImport, ModuleValue } from "../state/values.js";
import { hasSubmodule, importModule, importNameOf } from "./importer.js";

/** Whether the statement only binds its names now, and imports when one of them is first read. */
export function isLazy(frame: Frame, node: Import | ImportFrom, name: string): boolean {
  const { machine } = frame;
  if (!hasBehaviour(machine.interpreter.minor, "lazyImports")) return false;
  const mayBeLazy = node.isLazy || (!frame.scope && frame.tryDepth === 0 && name !== "__future__");
  const isAsked = mayBeLazy && (node.isLazy || machine.imports.lazyMode === "all" || isListed(frame, name));
  const truth = isAsked === false ? false : allOf([isAsked, passesFilter(frame, node, name)]);
  if (truth === undefined && machine.isInProject) machine.log.assume(`the import of '${name}' is lazy`);
  return truth !== false;
}

/** `__lazy_modules__` is any container. */
function isListed({ machine, code }: Frame, name: string): Truth {
  const listed = code.globals.get("__lazy_modules__")?.value;
  if (listed === undefined) return false;
  const test = methodOf(listed, "__contains__");
  return test ? truthOf(machine, callWith(machine, test, listed, name)) : contains(machine, listed, name);
}

function passesFilter({ machine, code }: Frame, node: Import | ImportFrom, name: string): Truth {
  const { lazyFilter } = machine.imports;
  if (lazyFilter === null) return true;
  const names = node.kind === "Import" ? null : machine.tuple(node.names.map((alias) => alias.name));
  return truthOf(machine, callWith(machine, lazyFilter, importNameOf(code.module), name, names));
}

/** `lazy from` takes a name at once from a module that has finished loading and has it. */
export function loadedName(machine: Machine, module: string, name: string): Value | undefined {
  const loaded = machine.imports.modules.get(module)?.value;
  machine.observer?.askedIfLoaded(module, loaded !== undefined);
  if (!(loaded instanceof ModuleValue) || loaded.isInitializing) return undefined;
  machine.observer?.read(loaded, name, "attribute");
  const binding = loaded.table.get(name);
  return binding?.isCertain ? binding.value : undefined;
}

export function defer(frame: Frame, module: string, attribute: string | undefined, load: () => Value): LazyImport {
  const { imports, log } = frame.machine;
  const name = attribute === undefined ? module : `${module}.${attribute}`;
  if (attribute !== undefined && !imports.lazySubmodules.has(name)) imports.lazySubmodules.set(name, "any name");
  for (let part = module; part.includes("."); part = parentName(part)) imports.lazySubmodules.set(part, "module");
  const at = frame.snapshot();
  if (!frame.isStdlib || frame.machine.options.importStacks) log.events.push({ kind: "lazy-import", at, name: module });
  return new LazyImport(name, at, load);
}

export function resolveLazy(machine: Machine, lazy: LazyImport, module: ModuleValue, name: string): Value {
  if (lazy.isResolving) throw cycleError(machine, lazy, module, name);
  const { resolving } = machine.imports;
  lazy.isResolving = true;
  resolving.push({ at: lazy.at, during: machine.activation });
  try {
    const value = lazy.load();
    // Work that is shared between first imports must let each reader carry the import out.
    if (!machine.observer) machine.write(module.table, name, value);
    return value;
  } catch (thrown) {
    const { value, failure, doubt, isNotable } = asRaised(thrown);
    throw new Raised(value, { ...failure, lazyAt: failure.lazyAt ?? lazy.at }, doubt, isNotable);
  } finally {
    lazy.isResolving = false;
    resolving.pop();
  }
}

/** The name is needed by the very import that would give it. */
function cycleError(machine: Machine, lazy: LazyImport, holder: ModuleValue, name: string): Raised {
  const source = [lazy.name, parentName(lazy.name)]
    .map((it) => machine.imports.modules.get(it)?.value)
    .find((it) => it instanceof ModuleValue);
  const { cause } = (
    source
      ? missingName(machine, source, lazy.name.slice(source.name.length + 1) || name, "from-import")
      : missingName(machine, holder, name, "global")
  ).failure;
  const message = `cannot import name '${lazy.name}' (most likely due to a circular import)`;
  return builtinError(machine, "ImportCycleError", message, cause);
}

export function loadLazySubmodule(machine: Machine, parent: ModuleValue, name: string): Value | undefined {
  const { lazySubmodules } = machine.imports;
  if (lazySubmodules.size === 0) return undefined;
  const full = `${parent.name}.${name}`;
  const wanted = lazySubmodules.get(full);
  if (!wanted || (wanted === "any name" && !hasSubmodule(machine, parent, full))) return undefined;
  // Even one that is half built is served, and its package keeps it.
  const module = importModule(machine, full);
  if (!machine.observer) machine.write(parent.table, name, module);
  return module;
}
