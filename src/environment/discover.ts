// Chooses the interpreter, from files alone.

import { ancestorsOf, isInside, isWindows } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import { UsageError } from "../support/errors.js";
import type { Venv } from "./environment.js";
import { foldersFrom, isProjectRoot } from "./project-root.js";
import { followShim } from "./shims.js";
import { homeFolder, type Surroundings, variable } from "./variables.js";
import { baseInterpreterOf, interpreterIn, venvOf } from "./venv.js";

export interface Search extends Surroundings {
  readonly cwd: string;
  /** A path, an environment's folder, a command's name, or a version such as "3.12". */
  readonly python?: string | undefined;
  /** The files or folders that will be worked on. Their project counts before that of the working folder. */
  readonly near?: readonly string[] | undefined;
  /** Lets an interpreter inside the project be started. For callers that go on to execute the project anyway. */
  readonly trustsProject?: boolean | undefined;
}

export interface Choice {
  /** What would be started to run a program. */
  readonly executable: string;
  readonly venv: Venv | undefined;
  /** The real file that is safe to start for the probe. All environments made from one interpreter share it. */
  readonly base: string;
}

export interface Discovery {
  /** Undefined where no interpreter is installed. */
  readonly choice: Choice | undefined;
  readonly notices: readonly string[];
}

const SYSTEM_FOLDERS = ["/bin", "/usr/bin", "/usr/local/bin", "/opt/homebrew/bin"];

/** `python`, else the active environment, else the project's `.venv`, else PATH. */
export function discoverInterpreter(search: Search): Discovery {
  const notices: string[] = [];
  if (search.python !== undefined)
    return { choice: choiceOf(search.tree, namedInterpreter(search, search.python)), notices };
  const active = activeInterpreter(search, notices);
  if (active) return { choice: choiceOf(search.tree, active), notices };

  const projects = projectFolders(search);
  const tried = new Set<string>();
  for (const executable of unnamedInterpreters(search, projects, notices)) {
    if (tried.has(executable)) continue;
    tried.add(executable);
    const choice = choiceOf(search.tree, executable);
    const risk = search.trustsProject ? undefined : riskOf(search.tree, choice, projects);
    if (!risk) return { choice, notices };
    notices.push(`passed over ${executable}, since ${risk}; name it with --python if you trust it`);
  }
  return { choice: undefined, notices };
}

export function choiceOf(tree: FileTree, executable: string): Choice {
  const venv = venvOf(tree, executable);
  return { executable, venv, base: (venv && baseInterpreterOf(tree, executable, venv)) ?? tree.realPath(executable) };
}

/** The interpreters that a shell would find under this name, best first. */
export function* commandsNamed(search: Search, name: string, notices: string[] = []): Generator<string> {
  const { tree, cwd } = search;
  const { paths } = tree;
  const fileName = isWindows(paths) && !/\.exe$/i.test(name) ? `${name}.exe` : name;
  for (const folder of variable(search, "PATH")?.split(paths.delimiter) ?? []) {
    const file = paths.resolve(cwd, isWindows(paths) ? folder.replaceAll('"', "") : folder, fileName);
    if (tree.kindOf(file) !== "file") continue;
    const shim = followShim(search, file, cwd);
    if (shim.kind === "no-shim") yield file;
    else if (shim.kind === "installed") yield shim.executable;
    else if (shim.notice && !notices.includes(shim.notice)) notices.push(shim.notice);
  }
}

function namedInterpreter(search: Search, python: string): string {
  const { tree, cwd } = search;
  const path = tree.paths.resolve(cwd, python);
  const isBareName = tree.paths.basename(python) === python;
  const [command] = isBareName ? commandsNamed(search, /^3(\.\d+)?$/.test(python) ? `python${python}` : python) : [];
  if (command) return command;
  const kind = python === "" ? undefined : tree.kindOf(path);
  if (kind === "directory") return interpreterIn(tree, path) ?? refuse(`${path} holds no Python interpreter`);
  if (kind !== "file")
    return refuse(`no Python interpreter ${isBareName ? `named '${python}' on PATH` : `at ${path}`}`);
  const shim = followShim(search, path, cwd);
  if (shim.kind !== "system") return shim.kind === "installed" ? shim.executable : path;
  const [system] = shim.notice ? [] : commandsNamed(search, tree.paths.basename(path));
  return system ?? refuse(shim.notice ?? `${path} leads to no Python interpreter`);
}

function refuse(message: string): never {
  throw new UsageError(message);
}

function activeInterpreter(search: Search, notices: string[]): string | undefined {
  // Conda activates its base environment in every shell, which is no choice of the user's. PATH still leads to it.
  const isCondaBase = variable(search, "CONDA_DEFAULT_ENV") === "base";
  for (const name of isCondaBase ? ["VIRTUAL_ENV"] : ["VIRTUAL_ENV", "CONDA_PREFIX"]) {
    const prefix = variable(search, name);
    const executable = prefix && interpreterIn(search.tree, search.tree.paths.resolve(search.cwd, prefix));
    if (executable) return executable;
    if (prefix && name === "VIRTUAL_ENV")
      notices.push(`passed over ${name}, since ${prefix} holds no working interpreter`);
  }
  return undefined;
}

function* unnamedInterpreters(search: Search, projects: readonly string[], notices: string[]): Generator<string> {
  const { tree } = search;
  for (const folder of projects) {
    const prefix = tree.paths.join(folder, ".venv");
    if (tree.kindOf(prefix) !== "directory") continue;
    const executable = interpreterIn(tree, prefix);
    if (executable) yield executable;
    else notices.push(`passed over ${prefix}, since it holds no working interpreter`);
  }
  // Where both names exist, `python` is the one that people type, unless it is a Python 2.
  for (const executable of commandsNamed(search, "python", notices)) {
    if (!tree.paths.basename(tree.realPath(executable)).startsWith("python2")) yield executable;
    break;
  }
  yield* commandsNamed(search, "python3", notices);
  yield* commandsNamed(search, "python", notices);
  // Python's own installer for Windows puts only its launcher on PATH.
  if (isWindows(tree.paths)) yield* commandsNamed(search, "py");
}

/** From each starting place up to the outermost project around it: a workspace keeps its `.venv` at the top. */
function projectFolders(search: Search): string[] {
  const { tree, cwd, near = [] } = search;
  const shared = sharedFolders(search);
  const folders = [...near, cwd].flatMap((start) => {
    const chain = foldersFrom(tree, tree.paths.resolve(cwd, start)).filter((folder) => !shared.has(folder));
    const outermost = chain.findLastIndex((folder) => isProjectRoot(tree, folder));
    return chain.slice(0, Math.max(outermost, 0) + 1);
  });
  return [...new Set(folders)];
}

/** Folders that hold the user's own interpreters and are nobody's checkout, though some have a `.git`. */
function sharedFolders(search: Search): Set<string> {
  const { paths } = search.tree;
  const home = paths.resolve(search.cwd, homeFolder(search));
  const managers = [variable(search, "PYENV_ROOT") ?? paths.join(home, ".pyenv"), paths.join(home, ".asdf")];
  return new Set([home, ...managers, ...SYSTEM_FOLDERS].flatMap((folder) => ancestorsOf(paths, folder)));
}

/** Why probing would execute something that a checkout chose, if it would. */
function riskOf(tree: FileTree, { executable, base }: Choice, projects: readonly string[]): string | undefined {
  const isInProject = (path: string) =>
    projects.some((folder) => isInside(tree.paths, folder, path) || isInside(tree.paths, tree.realPath(folder), path));
  if (isInProject(base)) return "it would start a program that lies inside the project";
  const leadsAstray = isInProject(executable) && !hasPythonName(tree, base);
  return leadsAstray ? `it leads to ${base}, which is no Python` : undefined;
}

export function hasPythonName({ paths }: FileTree, file: string): boolean {
  return /^(platform-)?python[\d.]*[dt]*(\.exe)?$/i.test(paths.basename(file));
}
