// `doctest` and `dis` look at modules, not only at programs: a bare name will do, and a package needs no `__main__`.
import { resolveName } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import { createLaunch, searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import { planRun } from "../repair/repair.js";

const DOTTED_NAME = /^(?!.*\.pyc?$)\p{ID_Continue}+(\.\p{ID_Continue}+)*$/u;

/** Takes a dotted name for a module, where it names no file, or a package's folder. */
export function withModuleTarget(launch: Launch): Launch {
  const { environment, command, cwd, main } = launch;
  const { tree } = environment;
  if (command.target.kind !== "path") return launch;
  const name = command.target.path.replace(/[/\\]$/, "");
  const isPackage = main.kind === "container" && tree.kindOf(tree.paths.join(main.path, "__init__.py")) === "file";
  const isName = DOTTED_NAME.test(name) && (isPackage || !tree.kindOf(tree.paths.resolve(cwd, name)));
  if (!isName || main.kind === "function") return launch;
  return createLaunch(environment, { ...command, target: { kind: "module", name } }, cwd);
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
