// Chooses the interpreter, from files alone.

import { isWindows } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import { UsageError } from "../support/errors.js";
import { projectFolders, riskOf } from "./checkout.js";
import type { Venv } from "./environment.js";
import { type Candidate, commandsNamed, interpretersOf, interpretersOnPath, type Shell, versionIn } from "./on-path.js";
import { type Pin, pinnedInterpreters, pinOf } from "./pin.js";
import { toolsFor } from "./tools/index.js";
import { unpackedPythonOf } from "./tools/pixi.js";
import { variable } from "./variables.js";
import { baseInterpreterOf, interpreterIn, venvOf } from "./venv.js";
import { followShim } from "./version-managers.js";

export interface Search extends Shell {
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
  /** Where `base` is only a copy of the interpreter, kept elsewhere: the prefix of the one that it stands in for. */
  readonly standsInFor?: string;
}

export interface Discovery {
  /** Undefined where no interpreter is installed. */
  readonly choice: Choice | undefined;
  readonly why: string;
  readonly notices: readonly string[];
  /** The version that a `.python-version` asks for, where no interpreter was found by it. */
  readonly unmetPin?: Pin | undefined;
}

/** `python`, else the active environment, else the project's, else the version that it pins, else PATH. */
export function discoverInterpreter(search: Search): Discovery {
  const { tree, python } = search;
  const notices: string[] = [];
  const given =
    python === undefined
      ? activeInterpreter(search, notices)
      : { executable: namedInterpreter(search, python), why: "named with --python" };
  if (given) return { choice: choiceOf(tree, given.executable), why: given.why, notices };

  const projects = projectFolders(search, search.near ?? []);
  const tried = new Set<string>();
  const firstSafe = (candidates: Iterable<Candidate>, isProjectsChoice: boolean): Discovery | undefined => {
    for (const { executable, why } of candidates) {
      if (tried.has(executable)) continue;
      tried.add(executable);
      const found = choiceOf(tree, executable);
      const risk = search.trustsProject ? undefined : riskOf(tree, found, projects, isProjectsChoice);
      if (!risk) return { choice: found, why, notices };
      const standIn = standInFor(tree, found);
      if (standIn && !riskOf(tree, standIn, projects, true)) return { choice: standIn, why, notices };
      notices.push(`passed over ${executable}, since ${risk}; name it with --python if you trust it`);
    }
    return undefined;
  };
  const ofProject = firstSafe(projectInterpreters(search, projects, notices), true);
  if (ofProject) return ofProject;
  const pin = pinOf(search, projects);
  const pinned = pin && firstSafe(pinnedInterpreters(search, pin), false);
  if (pinned) return pinned;
  return {
    choice: undefined,
    why: "",
    notices,
    ...firstSafe(interpretersOnPath(search, notices), false),
    unmetPin: pin,
  };
}

export function choiceOf(tree: FileTree, executable: string): Choice {
  const venv = venvOf(tree, executable);
  return { executable, venv, base: (venv && baseInterpreterOf(tree, executable, venv)) ?? tree.realPath(executable) };
}

/** A conda environment has a whole Python of its own. One inside the project is described by its installer's copy. */
function standInFor(tree: FileTree, choice: Choice): Choice | undefined {
  const folder = tree.paths.dirname(choice.base);
  const prefix = isWindows(tree.paths) ? folder : tree.paths.dirname(folder);
  const unpacked = unpackedPythonOf(tree, prefix);
  const copy = unpacked && interpreterIn(tree, unpacked);
  return copy ? { ...choice, base: tree.realPath(copy), standsInFor: prefix } : undefined;
}

function namedInterpreter(search: Search, python: string): string {
  const { tree, cwd } = search;
  const path = tree.paths.resolve(cwd, python);
  const isBareName = tree.paths.basename(python) === python;
  const [command] = isBareName ? commandsNamed(search, python === "3" ? "python3" : python) : [];
  const [ofVersion] = versionIn(python) === python ? interpretersOf(search, python) : [];
  const found = command?.executable ?? ofVersion;
  if (found) return found;
  const kind = python === "" ? undefined : tree.kindOf(path);
  if (kind === "directory") return interpreterIn(tree, path) ?? refuse(`${path} holds no Python interpreter`);
  if (kind !== "file")
    return refuse(`no Python interpreter ${isBareName ? `named '${python}' on PATH` : `at ${path}`}`);
  const shim = followShim(search, path, cwd);
  if (shim.kind !== "system") return shim.kind === "installed" ? shim.executable : path;
  const [system] = shim.notice ? [] : commandsNamed(search, tree.paths.basename(path));
  return system?.executable ?? refuse(shim.notice ?? `${path} leads to no Python interpreter`);
}

function refuse(message: string): never {
  throw new UsageError(message);
}

function activeInterpreter(search: Search, notices: string[]): Candidate | undefined {
  // Conda activates its base environment in every shell, which is no choice of the user's. PATH still leads to it.
  const isCondaBase = variable(search, "CONDA_DEFAULT_ENV") === "base";
  for (const name of isCondaBase ? ["VIRTUAL_ENV"] : ["VIRTUAL_ENV", "CONDA_PREFIX"]) {
    const prefix = variable(search, name);
    const executable = prefix && interpreterIn(search.tree, search.tree.paths.resolve(search.cwd, prefix));
    if (executable) return { executable, why: `the active environment, by ${name}` };
    if (prefix && name === "VIRTUAL_ENV")
      notices.push(`passed over ${name}, since ${prefix} holds no working interpreter`);
  }
  return undefined;
}

function* projectInterpreters(search: Search, projects: readonly string[], notices: string[]): Generator<Candidate> {
  const { tree, variables } = search;
  const versionOnPath = () => {
    const [first] = interpretersOnPath(search, []);
    return first && /^python(3\.\d+)/.exec(tree.paths.basename(choiceOf(tree, first.executable).base))?.[1];
  };
  for (const folder of projects) {
    const place = { tree, variables, folder, versionOnPath };
    for (const tool of toolsFor(place)) {
      for (const path of new Set(tool.environmentsOf(place))) {
        const kind = tree.kindOf(path);
        const executable = kind === "file" ? path : kind && interpreterIn(tree, path);
        if (executable) yield { executable, why: tool.why };
        else if (kind) notices.push(`passed over ${path}, since it holds no working interpreter`);
      }
    }
  }
}
