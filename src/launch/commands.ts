// Commands as targets: one that the project declares, or one that is installed in the environment.
import { installedDistributions } from "../environment/distributions.js";
import type { Environment, PathEntry, Startup } from "../environment/environment.js";
import { type CommandTarget, declaredCommands } from "../environment/packaging/commands.js";
import { type Manifests, readManifests } from "../environment/packaging/manifests.js";
import { packageLayoutOf } from "../environment/packaging/placements.js";
import { projectRoot } from "../environment/project-root.js";
import { type EntryPoint, parseEntryPoint } from "../environment/pyproject.js";
import { resolveName } from "../importlib/resolve.js";
import { UsageError } from "../support/errors.js";
import { hasPythonShebang } from "../syntax/shebang.js";
import type { Main } from "./launch.js";
import type { Start } from "./path-target.js";

/** The script that stands for the command, or else a start like that of its wrapper. Undefined for no command. */
export function findCommand(
  environment: Environment,
  startup: Startup,
  name: string,
  cwd: string,
): string | Start | undefined {
  const { tree, interpreter } = environment;
  if (!isFreeName(environment, startup, name, cwd)) return undefined;
  const scripts = tree.paths.dirname(interpreter.executable);
  const wrapping = (entry: EntryPoint, lastEntries: readonly PathEntry[] = []): Start => ({
    main: { kind: "function", module: entry.module, attribute: entry.attribute },
    firstEntry: { path: scripts, origin: "script-folder" },
    lastEntries,
  });

  const manifests = readManifests(tree, projectRoot(tree, cwd, cwd));
  const { target, declaredAt } = declaredCommands(tree, manifests).find((command) => command.name === name) ?? {};
  if (target?.kind === "invalid") throw new UsageError(`${declaredAt?.file}: ${target.problem}`);
  if (target?.kind === "function")
    return wrapping(target, missingRoots(environment, startup, manifests, target.module));

  const script = [target?.path, tree.paths.join(scripts, name)].find((file) => file && hasPythonShebang(tree, file));
  if (script) return script;
  // On Windows the wrapper is a program, and a user's or a distribution's wrappers lie in other folders.
  const installed = parseEntryPoint(installedDistributions(tree, startup).command(name)?.reference ?? "");
  return installed && wrapping(installed);
}

/** What a declared command starts. One that no installer would make is refused. */
export function mainOfCommand(target: CommandTarget): Main {
  if (target.kind === "file") return { kind: "script", file: target.path, isBytecode: false };
  if (target.kind === "function") return target;
  const reason = {
    cause: "an installer refuses this declaration, so the project cannot be installed",
    remedy: target.remedy,
  };
  return { kind: "refused", message: target.problem, reason };
}

/** Whether python itself could do nothing with the word. */
function isFreeName({ tree }: Environment, { pathFinder }: Startup, name: string, cwd: string): boolean {
  if (tree.paths.basename(name) !== name || /^\.*$/.test(name)) return false;
  const path = tree.paths.join(cwd, name);
  const kind = tree.kindOf(path);
  if (kind === "directory") return pathFinder.findIn(path, "__main__") === undefined;
  return kind === undefined && !name.endsWith(".py");
}

/** What installing the project would add to the path. Nothing, where the command's module is installed. */
function missingRoots({ tree }: Environment, startup: Startup, manifests: Manifests, module: string): PathEntry[] {
  const isOn = (path: readonly string[]) => resolveName(startup.finder, module, path).lookup.kind !== "missing";
  if (isOn(startup.sysPath.map(({ path }) => path))) return [];
  const { roots } = packageLayoutOf(tree, manifests);
  const usual = [tree.paths.join(manifests.folder, "src"), manifests.folder].filter((root) => isOn([root]));
  return (roots.length > 0 ? roots : usual.slice(0, 1)).map((path) => ({ path, origin: "target" }));
}
