// runpy's search for main, with no parent package executed.
import { parentName, type Resolution, resolveName } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import { searchPathOf } from "./create.js";
import type { Launch } from "./launch.js";
import { repr } from "./repr.js";

export type MainLocation =
  /** `parents` are the packages that runpy imports first. */
  | { readonly kind: "module"; readonly spec: ModuleSpec; readonly parents: readonly ModuleSpec[] }
  | { readonly kind: "script"; readonly file: string }
  /** `-c`, a pipe, standard input or the REPL. */
  | { readonly kind: "no-file" }
  /** In Python's wording. */
  | { readonly kind: "refused"; readonly message: string }
  | { readonly kind: "unknown"; readonly because: string };

export type ModuleLocation = Extract<MainLocation, { kind: "module" | "refused" | "unknown" }>;

/** Where main's code is. For `pkg.mod:function`, the module that holds the function. */
export function locateMain(launch: Launch): MainLocation {
  const { main } = launch;
  const resolve = (name: string) => resolveName(launch.startup.finder, name, searchPathOf(launch));
  switch (main.kind) {
    case "script":
      return { kind: "script", file: main.file };
    case "module":
      return locateModule(resolve, main.name);
    case "container":
      return locateInContainer(resolve, main.path);
    case "function":
      return locateImport(resolve(main.module));
    case "refused":
      return main;
    default:
      return { kind: "no-file" };
  }
}

function locateImport({ lookup, parents, name }: Resolution): MainLocation {
  if (lookup.kind === "found") return { kind: "module", spec: lookup.spec, parents };
  return lookup.kind === "unknown" ? lookup : refused(`No module named ${repr(name)}`);
}

/** runpy's `_get_module_details`. `resolve` finds a name as an import would, with or without executing its parents. */
export function locateModule(resolve: (name: string) => Resolution, wanted: string): ModuleLocation {
  if (wanted.startsWith(".")) return refused("Relative module names not supported");
  const { lookup, parents, name, path } = resolve(wanted);
  if (lookup.kind === "unknown") return lookup;
  if (lookup.kind === "missing") {
    return refused(
      name === wanted && path ? `No module named ${wanted}` : parentFault(wanted, name, path !== undefined),
    );
  }
  const { spec } = lookup;
  if (spec.submoduleSearchLocations) return locatePackageMain(resolve, wanted);
  const hasCode = spec.loader !== "built-in" && spec.loader !== "extension";
  return hasCode ? { kind: "module", spec, parents } : refused(`No code object available for ${wanted}`);
}

export function locateInContainer(resolve: (name: string) => Resolution, path: string): ModuleLocation {
  const location = locateModule(resolve, "__main__");
  return location.kind === "refused" ? refused(`can't find '__main__' module in ${repr(path)}`) : location;
}

function locatePackageMain(resolve: (name: string) => Resolution, name: string): ModuleLocation {
  if (name === "__main__" || name.endsWith(".__main__")) return refused("Cannot use package as __main__ module");
  const location = locateModule(resolve, `${name}.__main__`);
  if (location.kind !== "refused") return location;
  return refused(`${location.message}; ${repr(name)} is a package and cannot be directly executed`);
}

/** runpy's words where the search ended at `name`, which is missing or lies below a plain module. */
function parentFault(wanted: string, name: string, isInPackage: boolean): string {
  const parent = repr(parentName(name));
  let cause = `No module named ${repr(name)}`;
  if (name === wanted) cause = `__path__ attribute not found on ${parent} while trying to find ${repr(wanted)}`;
  else if (!isInPackage) cause += `; ${parent} is not a package`;
  const message = `Error while finding module specification for ${repr(wanted)} (ModuleNotFoundError: ${cause})`;
  if (!wanted.endsWith(".py")) return message;
  return `${message}. Try using '${wanted.slice(0, -3)}' instead of '${wanted}' as the module name.`;
}

function refused(message: string): ModuleLocation {
  return { kind: "refused", message };
}
