import { cacheFolder } from "../files/cache.js";
import { DiskTree } from "../files/disk-tree.js";
import { isWindows } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import { UsageError } from "../support/errors.js";
import { Sources } from "../syntax/sources.js";
import { hasPythonName } from "./checkout.js";
import { type Choice, choiceOf, type Discovery, discoverInterpreter, type Search } from "./discover.js";
import type { Environment, Interpreter } from "./environment.js";
import { noticesOfUnmet } from "./pin.js";
import { identify, probe } from "./probe.js";
import { ProbeCache } from "./probe-cache.js";
import { relocate } from "./relocate.js";
import type { Variables } from "./variables.js";
import { NEWEST_MINOR } from "./versions.js";

export interface OpenOptions extends Pick<Search, "cwd" | "python" | "near" | "trustsProject"> {
  readonly variables?: Variables | undefined;
  /** False leaves the cache as it is. What it knows of the interpreter is still used, once seen to be current. */
  readonly useCache?: boolean | undefined;
}

/** An environment on the real disk. */
export interface DiskEnvironment extends Environment {
  readonly tree: DiskTree;
}

/** Finds an interpreter and learns what it is. Executes nothing of the project's. */
export async function openEnvironment(options: OpenOptions): Promise<DiskEnvironment> {
  const { variables = process.env, useCache = true } = options;
  const tree = new DiskTree();
  const folder = cacheFolder(variables.MAINSPRING_CACHE_DIR ? variables : process.env);
  const cache = new ProbeCache(folder);
  const { choice, why, unmetPin, notices: ofSearch } = await choose({ ...options, tree, variables }, folder);
  const { interpreter, venv } = await describe(choice, { tree, variables, cache, mayStore: useCache });
  const sources = new Sources(tree, interpreter.minor);
  const ofPin = unmetPin ? noticesOfUnmet(unmetPin, interpreter.minor, ofSearch) : [];
  const notices = [...ofSearch, ...ofPin, ...newerThanKnown(interpreter)];
  return { interpreter, venv, why, notices, tree, sources, variables };
}

function newerThanKnown({ minor }: Interpreter): string[] {
  if (minor <= NEWEST_MINOR) return [];
  return [`Python 3.${minor} is newer than this mainspring knows, so it is taken to behave as 3.${NEWEST_MINOR} does`];
}

/** The embedded Python serves where it is asked for, and where there is no other. */
async function choose(search: Search, cacheFolder: string): Promise<Discovery & { choice: Choice }> {
  const isNamed = search.python === "embedded";
  const discovery = isNamed ? undefined : discoverInterpreter(search);
  if (discovery?.choice) return { ...discovery, choice: discovery.choice };
  const notices = discovery?.notices ?? [];
  const embedded = await (await import("./embedded.js")).installEmbedded(cacheFolder);
  if (typeof embedded === "string") {
    const missing = "found no Python interpreter: install one, or name one with --python";
    throw new UsageError([...(isNamed ? [] : [missing]), ...notices, embedded].join("\n  "));
  }
  const notice = `using the embedded Python ${embedded.version}${isNamed ? "" : ", since no other was found"}`;
  return {
    choice: choiceOf(search.tree, embedded.executable),
    why: "the embedded Python",
    notices: [...notices, notice],
  };
}

/** The same environment over other files, such as an overlay in which `changed` are edited. */
export function withTree(environment: Environment, tree: FileTree, changed: readonly string[] = []): Environment {
  return { ...environment, tree, sources: environment.sources.withTree(tree, changed) };
}

interface Probing {
  readonly tree: FileTree;
  readonly variables: Variables;
  readonly cache: ProbeCache;
  readonly mayStore: boolean;
}

/** `passed` holds the launchers that led here. */
async function describe(
  choice: Choice,
  probing: Probing,
  passed: readonly string[] = [],
): Promise<Pick<Environment, "interpreter" | "venv">> {
  const { tree, variables, cache } = probing;
  const { executable, base, venv } = choice;
  let probed = cache.load(base);
  if (!probed) {
    if (passed.includes(base)) throw new UsageError(`${base} leads back to itself, and to no interpreter`);
    // A launcher that serves many commands goes by the name under which it is called.
    const reported = await identify(venv || hasPythonName(tree, base) ? base : executable, variables);
    if (tree.realPath(reported) !== base) {
      // It may choose anew each time, so its choice is not cached.
      const launched = choiceOf(tree, reported);
      return describe(venv ? { ...choice, base: launched.base } : launched, probing, [...passed, base]);
    }
    probed = await probe(base, variables);
    if (probing.mayStore) cache.store(base, probed, watchedFiles(tree, base, probed));
  }
  return { interpreter: asStarted(tree, probed, choice), venv };
}

/** An upgrade replaces the first two; a new extension module changes its folder. */
function watchedFiles({ paths }: FileTree, base: string, { stdlib, layout }: Interpreter): string[] {
  return [base, paths.join(stdlib, "site.py"), ...layout.stdlibPath.filter((folder) => folder !== stdlib)];
}

/** Python keeps the links in the folders that lead to it, while the probe was started by its real path. */
function asStarted(tree: FileTree, probed: Interpreter, { executable, base, venv, standsInFor }: Choice): Interpreter {
  if (standsInFor) {
    // The copy lacks the libraries that the environment installs beside it, so what fails to load there proves nothing.
    const moved = relocate(tree.paths, probed, standsInFor);
    return { ...moved, executable, baseExecutable: base, prefix: venv?.prefix ?? standsInFor, brokenModules: {} };
  }
  const folder = venv?.home ?? tree.paths.dirname(executable);
  const spelled = isWindows(tree.paths) ? folder : tree.paths.dirname(folder);
  const isLink = spelled !== probed.basePrefix && tree.realPath(spelled) === probed.basePrefix;
  const interpreter = isLink ? relocate(tree.paths, probed, spelled) : probed;
  return { ...interpreter, executable, baseExecutable: base, prefix: venv?.prefix ?? interpreter.prefix };
}
