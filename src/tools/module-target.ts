// `doctest` and `dis` look at modules, not only at programs: a bare name will do, and a package needs no `__main__`.

import type { FileTree } from "../files/tree.js";
import { resolveName } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import { createLaunch, searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import { moduleNameOf, packageRootOf } from "../project/package-roots.js";
import { planRun } from "../repair/repair.js";

const DOTTED_NAME = /^(?!.*\.pyc?$)\p{ID_Continue}+(\.\p{ID_Continue}+)*$/u;

/** Takes a package's folder, or a dotted name that names no file, for a module. */
export function withModuleTarget(launch: Launch): Launch {
  const { environment, command, cwd, main } = launch;
  const { tree } = environment;
  const asModule = (name: string) => createLaunch(environment, { ...command, target: { kind: "module", name } }, cwd);
  const { commandName } = launch;
  // An installed command's wrapper is not what is meant, if there is a folder or a module of its name.
  if (commandName && tree.kindOf(tree.paths.join(cwd, commandName))) {
    const target = { kind: "path", path: tree.paths.join(cwd, commandName) } as const;
    return withModuleTarget(createLaunch(environment, { ...command, target }, cwd));
  }
  if (commandName && main.kind === "script" && namedModule(asModule(commandName))) return asModule(commandName);
  const home = main.kind === "container" ? placeInPackage(tree, tree.paths.join(main.path, "__init__.py")) : undefined;
  if (home && main.kind === "container") {
    // The folder stays on the path, for a `__main__.py` that imports its neighbours by their bare names.
    const entry = (path: string) => ({ path, origin: "repair" }) as const;
    return { ...asModule(home.name), sysPath: [entry(home.root), ...launch.startup.sysPath, entry(main.path)] };
  }
  const word = command.target.kind === "path" && main.kind === "refused" ? command.target.path : "";
  return DOTTED_NAME.test(word) && !tree.kindOf(tree.paths.resolve(cwd, word)) ? asModule(word) : launch;
}

/** The dotted name of a file in a regular package, and the folder from which that name is found. */
export function placeInPackage(tree: FileTree, path: string): { name: string; root: string } | undefined {
  const file = tree.realPath(path);
  const root = tree.kindOf(file) === "file" ? packageRootOf(tree, file) : undefined;
  const name = root && moduleNameOf(tree, root, file)?.replace(/\.__init__$/, "");
  return root && name ? { name, root } : undefined;
}

/** Repairs the path for an import of the `-m` name, which need not be runnable. */
export function withImportableName(launch: Launch): Launch {
  if (launch.main.kind !== "module" || namedModule(launch)) return launch;
  const asImport = { kind: "function", module: launch.main.name, attribute: "__dir__" } as const;
  const repaired = { ...launch, sysPath: planRun({ ...launch, main: asImport }).launch.sysPath };
  return namedModule(repaired) ? repaired : launch;
}

/** What an import of the `-m` name finds: for a package, the package itself. */
export function namedModule(launch: Launch): ModuleSpec | undefined {
  if (launch.main.kind !== "module") return undefined;
  const { lookup } = resolveName(launch.startup.finder, launch.main.name, searchPathOf(launch));
  return lookup.kind === "found" ? lookup.spec : undefined;
}
