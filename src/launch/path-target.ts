// What a word on the command line turns out to be: a script, a pipe, a directory, an archive or an entry point.
import type { Environment, PathEntry, Startup } from "../environment/environment.js";
import { parseEntryPoint } from "../environment/pyproject.js";
import { hasBehaviour } from "../environment/versions.js";
import { appendPath, isWindows } from "../files/paths.js";
import type { Main } from "./launch.js";
import { repr } from "./repr.js";

/** A main, with the entry that it puts first on the path. */
export interface Start {
  readonly main: Main;
  readonly firstEntry: PathEntry | undefined;
  /** For a declared command: its project's roots, where that is not installed. */
  readonly lastEntries?: readonly PathEntry[];
}

/** For each reason that a tree gives, the error's name and the C library's words. Its number differs by platform. */
const OPEN_ERRORS: Readonly<Record<string, readonly [name: string, words: string]>> = {
  "no such file or directory": ["ENOENT", "No such file or directory"],
  "permission denied": ["EACCES", "Permission denied"],
  "not a directory": ["ENOTDIR", "Not a directory"],
  "name too long": ["ENAMETOOLONG", "File name too long"],
  "too many symbolic links encountered": ["ELOOP", "Too many levels of symbolic links"],
};

export function startFromPath(environment: Environment, startup: Startup, word: string, cwd: string): Start {
  const { tree } = environment;
  const path = absolutePath(environment, word, cwd);
  const kind = tree.kindOf(path);
  if (startup.pathFinder.opensAsArchive(path) || (kind === "directory" && !tree.archiveOf(path))) {
    return { main: { kind: "container", path }, firstEntry: { path, origin: "target" } };
  }
  const entryPoint = kind ? undefined : parseEntryPoint(word);
  if (entryPoint)
    return { main: { kind: "function", ...entryPoint }, firstEntry: { path: cwd, origin: "working-folder" } };
  return {
    main: kind === "other" ? { kind: "stream", file: path } : scriptAt(environment, path),
    firstEntry: { path: scriptFolder(environment, path), origin: "script-folder" },
  };
}

/** Outside Windows, CPython puts the working folder in front and tidies nothing, so "./" shows in `__file__`. */
function absolutePath({ tree: { paths }, interpreter }: Environment, word: string, cwd: string): string {
  if (isWindows(paths)) return paths.resolve(cwd, word);
  if (paths.isAbsolute(word)) return word;
  const isCwd = (word === "" || word === ".") && hasBehaviour(interpreter.minor, "dotIsWorkingFolder");
  return isCwd ? cwd : appendPath(paths, cwd, word);
}

function scriptFolder({ tree, interpreter }: Environment, script: string): string {
  if (isWindows(tree.paths)) return tree.paths.dirname(script);
  const real = tree.realPath(script);
  // A pipe has no real path, and CPython is left with the one link that it has followed.
  const isPipedStdin = real === "/dev/stdin" && interpreter.platform === "linux";
  return isPipedStdin ? "/proc/self/fd" : tree.paths.dirname(real);
}

function scriptAt({ tree, interpreter }: Environment, file: string): Main {
  const contents = tree.read(file);
  if (contents.kind === "unreadable") {
    const error = OPEN_ERRORS[contents.reason];
    if (!error) return { kind: "script", file, isBytecode: file.endsWith(".pyc") };
    const [name, words] = error;
    const number = interpreter.probedModules.errno?.constants[name];
    const quoted = hasBehaviour(interpreter.minor, "quotedScriptPath") ? repr(file) : `'${file}'`;
    return { kind: "refused", message: `can't open file ${quoted}: [Errno ${number}] ${words}` };
  }
  const matching = (count: number) =>
    interpreter.bytecodeMagic.slice(0, count).every((byte, at) => contents.bytes[at] === byte);
  // Half of the magic number is enough for CPython to take a file of any name for bytecode.
  const isBytecode = file.endsWith(".pyc") || matching(2);
  if (isBytecode && !matching(4)) return { kind: "refused", message: "Bad magic number in .pyc file" };
  return { kind: "script", file, isBytecode };
}
