// The changes that a repair can make to a launch.
import type { PathEntry, Startup } from "../environment/environment.js";
import { resolveName } from "../importlib/resolve.js";
import { createLaunch, searchPathOf } from "../launch/create.js";
import type { Launch, Target } from "../launch/launch.js";
import { moduleNameOf } from "../project/package-roots.js";

/** The same flags and arguments, with another target. */
export function withTarget({ environment, command, cwd }: Launch, target: Target): Launch {
  return createLaunch(environment, { ...command, target }, cwd);
}

export function withFlags({ environment, command, cwd }: Launch, flags: readonly string[]): Launch {
  return createLaunch(environment, { ...command, flags }, cwd);
}

/** Adds a folder where PYTHONPATH would. Under `-I` and `-P` the user has asked for no such thing. */
export function withFolder(launch: Launch, folder: string): Launch | undefined {
  if (launch.options.safePath || isInFront(launch, folder)) return undefined;
  const at = launch.sysPath.length - launch.startup.sysPath.length;
  const entry: PathEntry = { path: folder, origin: "repair" };
  return { ...launch, sysPath: launch.sysPath.toSpliced(at, 0, entry) };
}

/** Starts the file with `-m`, as a module of the packages below `root`. */
export function asModule(typed: Launch, file: string, root: string): Launch | undefined {
  const { tree } = typed.environment;
  const name = moduleNameOf(tree, root, file);
  if (name === undefined || name === "__main__") return undefined;
  const plain = withTarget(typed, { kind: "module", name: name.replace(/\.__main__$/, "") });
  // The working folder may be unrelated, or be the very folder whose files hide other modules.
  const launch = root === typed.cwd ? plain : { ...plain, sysPath: plain.startup.sysPath };
  if (findsFile(launch, name, file)) return launch;
  const rooted = withFolder(launch, root);
  return rooted && findsFile(rooted, name, file) ? rooted : undefined;
}

/** Whether an import of the name gets this file. */
export function findsFile(launch: Launch, name: string, file: string): boolean {
  const { tree } = launch.environment;
  const { lookup } = resolveName(launch.startup.finder, name, searchPathOf(launch));
  const origin = lookup.kind === "found" ? lookup.spec.origin : undefined;
  return origin !== undefined && tree.realPath(origin) === tree.realPath(file);
}

/** The folders that come before the standard library. */
export function foldersInFront(launch: Launch): string[] {
  return searchPathOf(launch).slice(
    0,
    launch.sysPath.findIndex(({ origin }) => origin === "stdlib"),
  );
}

/** Where the standard library and the installed packages are. */
export function libraryFolders({ sysPath }: Startup): string[] {
  return sysPath.filter(({ origin }) => /stdlib|site/.test(origin)).map(({ path }) => path);
}

function isInFront(launch: Launch, folder: string): boolean {
  const { tree } = launch.environment;
  return foldersInFront(launch).some((entry) => tree.realPath(entry) === tree.realPath(folder));
}

/** The file that was meant where `-m` was given a path, or a name with ".py". */
export function fileMeantByModule({ main, environment: { tree }, cwd }: Launch): string | undefined {
  if (main.kind !== "module" || !/[\\/]|\.py$/.test(main.name)) return undefined;
  const stem = main.name.replace(/\.py$/, "");
  const path = tree.paths.resolve(cwd, /[\\/]/.test(stem) ? stem : stem.replaceAll(".", "/").replace(/^\/+/, ""));
  return [`${path}.py`, tree.paths.join(path, "__main__.py")].find((file) => tree.kindOf(file) === "file");
}
