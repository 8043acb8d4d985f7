// Importing by name at run time, and the tools that find modules.

import { parentName, topOf } from "../../importlib/resolve.js";
import type { ModuleSpec } from "../../importlib/spec.js";
import { repr } from "../../launch/repr.js";
import { importWithList, resolveIn, resolveName } from "../imports/import-statements.js";
import { findAndLoad, importModule, lookUp, searchPathFor, searchPathOf, sysPathOf } from "../imports/importer.js";
import { executeSpec, load, moduleFromSpec, newExecution, newModule } from "../imports/loader.js";
import { specOf, specValue } from "../imports/specs.js";
import { findAttribute } from "../language/attributes.js";
import { addItems, itemsOf, sequenceOf } from "../language/containers.js";
import { noKeywords } from "../state/arguments.js";
import { builtinError, catching } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { sysValue } from "../state/native-modules.js";
import { method, record } from "../state/records.js";
import type { Model } from "../state/services.js";
import {
  Dict,
  forgetContents,
  Instance,
  Iteration,
  isString,
  ModuleValue,
  Native,
  PLAIN,
  Sequence,
  UNKNOWN,
  type Value,
} from "../state/values.js";
import { skipsImport } from "../trust/doubt.js";
import { importUnseen, runUnknownCode } from "../trust/finders.js";
import { alike, argument, type Models, under } from "./model.js";
import { absolute, pathText } from "./os.js";

function resolveGiven(machine: Machine, name: Value | undefined, home: Value | undefined): string | undefined {
  if (!isString(name) || name === "") return undefined;
  const bare = name.replace(/^\.+/, "");
  if (bare === name) return name;
  if (home === undefined || home === null || home === "") {
    const message = `the 'package' argument is required to perform a relative import for ${repr(name)}`;
    throw builtinError(machine, "TypeError", message, {
      kind: "relative-import",
      level: name.length - bare.length,
      package: "",
    });
  }
  return isString(home) ? resolveIn(machine, bare, name.length - bare.length, home) : undefined;
}

const importByName: Model = (machine, args, keywords) => {
  if (skipsImport(machine, isString(args[0]) ? args[0] : "")) return importUnseen(machine);
  const name = resolveGiven(machine, argument(args, 0, keywords, "name"), argument(args, 1, keywords, "package"));
  return name === undefined ? runUnknownCode(machine, "the module that is imported here") : importModule(machine, name);
};

const dunderImport: Model = (machine, args, keywords) => {
  const [given] = args;
  if (skipsImport(machine, isString(given) ? given : "")) return importUnseen(machine);
  const globals = argument(args, 1, keywords, "globals");
  const level = argument(args, 4, keywords, "level") ?? 0;
  const table = globals instanceof Dict ? globals.table : machine.table();
  const name = isString(given) && typeof level === "number" ? resolveName(machine, given, level, table) : undefined;
  if (!name || !isString(given)) return runUnknownCode(machine, "the module that is imported here");
  const { items, isExact } = itemsOf(machine, argument(args, 3, keywords, "fromlist") ?? "");
  const module = importWithList(machine, name, items.filter(isString));
  if (!isExact) return UNKNOWN;
  return items.length > 0 ? module : findAndLoad(machine, name.slice(0, name.length - given.length) + topOf(given));
};

function valueOfSpec(machine: Machine, spec: ModuleSpec): Value {
  const locations = spec.submoduleSearchLocations;
  return specValue(
    machine,
    spec,
    locations ? spec.name : parentName(spec.name),
    locations ? machine.list([...locations]) : null,
  );
}

const findSpec: Model = (machine, args, keywords) => {
  const name = resolveGiven(machine, args[0], argument(args, 1, keywords, "package"));
  if (name === undefined) return PLAIN;
  const parent = name.includes(".") ? importModule(machine, parentName(name)) : undefined;
  const path = searchPathFor(machine, name, parent);
  const lookup = path && lookUp(machine, name, path);
  if (lookup?.kind === "found") return valueOfSpec(machine, lookup.spec);
  return lookup?.kind === "missing" && !path?.hasUnknown && !machine.imports.modules.get(name) ? null : PLAIN;
};

const specFromFile: Model = (machine, args, keywords) => {
  const [name] = args;
  const location = pathText(argument(args, 1, keywords, "location"));
  const origin = location && absolute(machine, location);
  const { tree } = machine.launch.environment;
  if (
    !isString(name) ||
    !origin ||
    /\.(?:pyc|so|pyd)$/.test(origin) ||
    tree.kindOf(origin) !== "file" ||
    keywords.has("loader")
  )
    return UNKNOWN;
  const submoduleSearchLocations =
    tree.paths.basename(origin) === "__init__.py" ? [tree.paths.dirname(origin)] : undefined;
  return valueOfSpec(machine, { name, loader: "source", origin, submoduleSearchLocations, archive: undefined });
};

const reloading = new WeakSet<ModuleValue>();
const unexecuted = new WeakSet<ModuleValue>();

/** It is open until we see it executed, since a loader that we do not know may do that. */
const createModule: Model = (machine, [value]) => {
  const spec = specOf(value);
  if (!spec) return UNKNOWN;
  const module = moduleFromSpec(machine, spec);
  module.table.isOpen = true;
  unexecuted.add(module);
  return module;
};

function executeAgain(machine: Machine, module: Value | undefined): Value {
  if (!(module instanceof ModuleValue) || !module.spec)
    return runUnknownCode(machine, "the module that is executed here");
  // A reload within a reload of the same module does nothing.
  if (reloading.has(module)) return module;
  if (unexecuted.delete(module)) module.table.isOpen = false;
  else if (module.execution.ownership === "stdlib") return module;
  const earlier = module.execution;
  module.execution = newExecution(machine, module.name, module.spec);
  reloading.add(module);
  try {
    executeSpec(machine, module, module.spec);
  } finally {
    reloading.delete(module);
    if (earlier.state === "running") module.execution = earlier;
  }
  return module;
}

const iterModules: Model = (machine, args, keywords) => {
  const given = argument(args, 0, keywords, "path");
  const prefix = argument(args, 1, keywords, "prefix") ?? "";
  const path = given instanceof Sequence && searchPathOf(machine, given);
  if (!path || path.hasUnknown || !isString(prefix)) return PLAIN;
  const { tree } = machine.launch.environment;
  const found = new Map<string, boolean>();
  for (const folder of [...path.folders, ...path.skipped]) {
    for (const entry of [...(tree.list(folder)?.keys() ?? [])].sort()) {
      const [name = ""] = entry.split(".");
      const lookup = name && name !== "__init__" && lookUp(machine, `_.${name}`, { ...path, folders: [folder] });
      const spec = lookup && lookup.kind === "found" && lookup.spec.loader !== "namespace" && lookup.spec;
      if (spec && !found.has(name)) found.set(name, spec.submoduleSearchLocations !== undefined);
    }
  }
  const infoOf = ([name, isPackage]: [string, boolean]) => {
    const info = machine.tuple([PLAIN, prefix + name, isPackage]);
    info.fields = ["module_finder", "name", "ispkg"];
    return info;
  };
  return machine.tuple([...found].map(infoOf));
};

/** Each package is imported after it is yielded, and one that cannot be is passed over. */
const walkPackages: Model = (machine, args, keywords) => {
  const walk = (found: Value | undefined, onItem: (item: Value) => void): void => {
    for (const info of itemsOf(machine, found ?? UNKNOWN).items) {
      onItem(info);
      const [, name, isPackage] = info instanceof Sequence ? info.items : [];
      const imported =
        isPackage && isString(name) && catching(machine, "ImportError", () => importModule(machine, name));
      const path = imported && "result" in imported && findAttribute(machine, imported.result, "__path__");
      if (path) walk(iterModules(machine, [path.value, `${name}.`], noKeywords), onItem);
    }
  };
  const top = iterModules(machine, args, keywords);
  return top instanceof Sequence
    ? new Iteration(
        (onItem) => walk(top, onItem),
        () => void importUnseen(machine),
      )
    : importUnseen(machine);
};

const sourceLoader: Model = (machine, args) => {
  const spec = specFromFile(machine, args, noKeywords) ?? UNKNOWN;
  const exec_module = new Native("importlib.abc.Loader.exec_module");
  return record(machine, {
    "<spec>": spec,
    exec_module,
    load_module: method("importlib.abc.Loader.load_module", spec),
  });
};

const extendPath: Model = (machine, [path = UNKNOWN, name]) => {
  if (!isString(name)) return UNKNOWN;
  const parent = name.includes(".") ? machine.imports.modules.get(parentName(name))?.value : undefined;
  const search = searchPathFor(machine, name, parent) ?? sysPathOf(machine);
  const { items, isExact } = itemsOf(machine, path);
  const portions = search.folders.flatMap((folder) => {
    const lookup = lookUp(machine, name, { ...search, folders: [folder] });
    return (lookup.kind === "found" && lookup.spec.submoduleSearchLocations) || [];
  });
  return sequenceOf(machine, "list", { items: [...new Set([...items, ...portions])], isExact });
};

const addSiteDir: Model = (machine, [given]) => {
  const path = sysValue(machine, "path");
  const text = pathText(given);
  const folder = text === undefined ? undefined : absolute(machine, text);
  if (path instanceof Sequence && folder) addItems(machine, path, { items: [folder], isExact: true });
  const names = folder === undefined ? undefined : machine.launch.environment.tree.list(folder)?.keys();
  if (!folder || [...(names ?? [])].some((name) => name.endsWith(".pth"))) forgetContents(path);
  return null;
};

export const importlibModels: Models = {
  "importlib.import_module": importByName,
  "builtins.__import__": dunderImport,
  "importlib.util.find_spec": findSpec,
  "importlib.reload": (machine, [module]) => executeAgain(machine, module),
  "importlib.abc.Loader.exec_module": (machine, [module]) => executeAgain(machine, module) && null,
  ...under(["_frozen_importlib_external", "importlib._bootstrap_external"], {
    spec_from_file_location: specFromFile,
    SourceFileLoader: sourceLoader,
  }),
  ...under(["_frozen_importlib", "importlib._bootstrap"], {
    __import__: dunderImport,
    module_from_spec: createModule,
    spec_from_loader: (machine, [, loader]) =>
      (loader instanceof Instance && loader.table.get("<spec>")?.value) || record(machine, {}),
  }),
  ...alike(["types.ModuleType"], (machine, [name]) =>
    isString(name) ? newModule(machine, newExecution(machine, name, undefined)) : UNKNOWN,
  ),
  "importlib.abc.Loader.load_module": (machine, [value]) => {
    const spec = specOf(value);
    return spec ? load(machine, spec) : runUnknownCode(machine, "the module that is loaded here");
  },
  "pkgutil.walk_packages": walkPackages,
  "pkgutil.iter_modules": iterModules,
  "pkgutil.extend_path": extendPath,
  "site.addsitedir": addSiteDir,
};
