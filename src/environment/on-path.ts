// The interpreters that a name or a version stands for.
import { isWindows } from "../files/paths.js";
import { uvInstalls } from "./tools/uv.js";
import { type Surroundings, variable } from "./variables.js";
import { interpreterIn } from "./venv.js";
import { followShim, managedInstalls, matchVersion } from "./version-managers.js";

export interface Shell extends Surroundings {
  readonly cwd: string;
}

export interface Candidate {
  readonly executable: string;
  /** Why it is chosen, as in "the project's .venv". */
  readonly why: string;
  /** Whether nothing chose it but the order of PATH, or a version manager's global setting. */
  readonly isDefault?: boolean;
}

/** The interpreters that a shell would find under this name, best first. */
export function* commandsNamed(shell: Shell, name: string, notices: string[] = []): Generator<Candidate, undefined> {
  const { tree, cwd } = shell;
  const { paths } = tree;
  const fileName = isWindows(paths) && !/\.exe$/i.test(name) ? `${name}.exe` : name;
  for (const folder of variable(shell, "PATH")?.split(paths.delimiter) ?? []) {
    const file = paths.resolve(cwd, isWindows(paths) ? folder.replaceAll('"', "") : folder, fileName);
    if (tree.kindOf(file) !== "file") continue;
    const shim = followShim(shell, file, cwd);
    if (shim.kind === "no-shim") yield { executable: file, why: `the ${name} on PATH`, isDefault: true };
    else if (shim.kind === "installed") yield shim;
    else if (shim.notice && !notices.includes(shim.notice)) notices.push(shim.notice);
  }
}

export function* interpretersOnPath(shell: Shell, notices: string[]): Generator<Candidate, undefined> {
  const { tree } = shell;
  // Where both names exist, `python` is the one that people type, unless it is a Python 2.
  const [python] = commandsNamed(shell, "python", notices);
  if (python && !tree.paths.basename(tree.realPath(python.executable)).startsWith("python2")) yield python;
  yield* commandsNamed(shell, "python3", notices);
  yield* commandsNamed(shell, "python", notices);
  // Python's own installer for Windows puts only its launcher on PATH.
  if (isWindows(tree.paths)) yield* commandsNamed(shell, "py");
}

/** "3.12.1" or "3.13t", from the spellings of pyenv and uv. Undefined for what names no release of CPython. */
export function versionIn(request: string): string | undefined {
  const [, number, suffix] =
    /^(?:c?python[-@]?)?(3\.\d+(?:\.\d+)?)(t|\+freethreaded)?(?:-(?:linux|macos|windows)-.*)?$/.exec(request) ?? [];
  return number && number + (suffix ? "t" : "");
}

/** PATH comes first, since that is where packages get installed, unless the version has a micro number. */
export function* interpretersOf(shell: Shell, version: string): Generator<string, undefined> {
  const command = `python${version.replace(/^(3\.\d+)\.\d+/, "$1")}`;
  const hasMicro = command !== `python${version}`;
  if (hasMicro) yield* installsOf(shell, version);
  for (const { executable } of commandsNamed(shell, command)) yield executable;
  if (!hasMicro) yield* installsOf(shell, version);
}

function* installsOf(shell: Shell, version: string): Generator<string, undefined> {
  const { tree } = shell;
  for (const folder of [uvInstalls(shell), ...managedInstalls(shell)]) {
    const names = new Map([...(tree.list(folder)?.keys() ?? [])].map((name) => [versionIn(name) ?? "", name]));
    const name = names.get(matchVersion([...names.keys()], version) ?? "none");
    const executable = name && interpreterIn(tree, tree.paths.join(folder, name));
    if (executable) yield executable;
  }
}
