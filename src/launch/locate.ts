// runpy's search for main, with no parent package executed.
import { parentName, resolveName } from "../importlib/resolve.js";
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

/** Where main's code is. For `pkg.mod:function`, the module that holds the function. */
export function locateMain(launch: Launch): MainLocation {
  const { main } = launch;
  switch (main.kind) {
    case "script":
      return { kind: "script", file: main.file };
    case "module":
      return locateModule(launch, main.name);
    case "container": {
      const location = locateModule(launch, "__main__");
      return location.kind === "refused" ? refused(`can't find '__main__' module in ${repr(main.path)}`) : location;
    }
    case "function":
      return locateImport(launch, main.module);
    case "refused":
      return main;
    default:
      return { kind: "no-file" };
  }
}

function locateImport(launch: Launch, dottedName: string): MainLocation {
  const { lookup, parents, name } = resolveName(launch.startup.finder, dottedName, searchPathOf(launch));
  if (lookup.kind === "found") return { kind: "module", spec: lookup.spec, parents };
  return lookup.kind === "unknown" ? lookup : refused(`No module named ${repr(name)}`);
}

function locateModule(launch: Launch, wanted: string): MainLocation {
  if (wanted.startsWith(".")) return refused("Relative module names not supported");
  const { lookup, parents, name, path } = resolveName(launch.startup.finder, wanted, searchPathOf(launch));
  if (lookup.kind === "unknown") return lookup;
  if (lookup.kind === "missing") {
    return refused(
      name === wanted && path ? `No module named ${wanted}` : parentFault(wanted, name, path !== undefined),
    );
  }
  const { spec } = lookup;
  if (spec.submoduleSearchLocations) return locatePackageMain(launch, wanted);
  const hasCode = spec.loader !== "built-in" && spec.loader !== "extension";
  return hasCode ? { kind: "module", spec, parents } : refused(`No code object available for ${wanted}`);
}

function locatePackageMain(launch: Launch, name: string): MainLocation {
  if (name === "__main__" || name.endsWith(".__main__")) return refused("Cannot use package as __main__ module");
  const location = locateModule(launch, `${name}.__main__`);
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

function refused(message: string): MainLocation {
  return { kind: "refused", message };
}
