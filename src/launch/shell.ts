// Launches as commands that can be pasted: into a POSIX shell, or on Windows into PowerShell.

import type { PathOrigin } from "../environment/environment.js";
import { commandsNamed } from "../environment/on-path.js";
import { variable } from "../environment/variables.js";
import { hasBehaviour } from "../environment/versions.js";
import { isInside, isWindows } from "../files/paths.js";
import { commandWords } from "./command-line.js";
import { searchPathOf } from "./create.js";
import type { Launch, Target } from "./launch.js";
import { repr } from "./repr.js";

export type Shell = "posix" | "powershell";

const localShell: Shell = process.platform === "win32" ? "powershell" : "posix";
const TARGET_ORIGINS: readonly PathOrigin[] = ["repair", "script-folder", "working-folder", "target"];
/** Control characters, and those that reorder text on a terminal. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

export function quoteWord(word: string, shell: Shell = localShell): string {
  return shell === "posix" ? quoteForPosix(word) : quoteForPowerShell(word);
}

/** The plain command that does what this launch does, when typed in its working folder. */
export function shellCommand(launch: Launch): string {
  const { environment, command } = launch;
  const shell: Shell = isWindows(environment.tree.paths) ? "powershell" : "posix";
  const { added, dropsImplied, needsCode, pythonPath } = pathChangeOf(launch);
  const target = needsCode ? targetWithPath(launch, added, dropsImplied) : plainTarget(launch);
  const flags = dropsImplied && !needsCode ? [...command.flags, "-P"] : command.flags;
  const words = [interpreterWord(launch), ...commandWords({ flags, target, args: command.args })];
  const quoted = words.map((word) => quoteWord(word, shell)).join(" ");
  const line = shell === "powershell" && /^['"]/.test(quoted) ? `& ${quoted}` : quoted;
  if (pythonPath === undefined) return line;
  return shell === "posix"
    ? `PYTHONPATH=${quoteForPosix(pythonPath)} ${line}`
    : `$env:PYTHONPATH = ${powerShellString(pythonPath)}; ${line}`;
}

/** What `shellCommand` sets PYTHONPATH to, if it does. */
export function pythonPathOf(launch: Launch): string | undefined {
  return pathChangeOf(launch).pythonPath;
}

/** How the plain command comes by the launch's path: through PYTHONPATH and `-P` where it can, else through code. */
function pathChangeOf(launch: Launch) {
  const { environment, options } = launch;
  const { delimiter } = environment.tree.paths;
  const implied = impliedEntry(launch);
  const dropsImplied = implied !== undefined && wouldMislead(launch, implied);
  const added = addedEntries(launch, dropsImplied ? undefined : implied).map((path) => shortPath(launch, path));
  const fitsVariable =
    !options.ignoreEnvironment &&
    !added.some((path) => path.includes(delimiter)) &&
    (!dropsImplied || hasBehaviour(environment.interpreter.minor, "safePath"));
  const needsCode = !fitsVariable && (added.length > 0 || dropsImplied);
  const entries = [...added, variable(environment, "PYTHONPATH") ?? []].flat();
  const pythonPath = added.length === 0 || needsCode ? undefined : entries.join(delimiter);
  return { added, dropsImplied, needsCode, pythonPath };
}

/** Splits a launch that was given as one string, by a POSIX shell's rules for quotes. Undefined if one is left open. */
export function splitWords(line: string, shell: Shell = localShell): string[] | undefined {
  const piece =
    shell === "posix" ? /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)|([^\s'"\\]+)/gs : /'([^']*)'|"([^"]*)"|()([^\s'"]+)/g;
  const word = new RegExp(`(?:${piece.source})+`, piece.flags);
  if (line.replace(word, "").trim() !== "") return undefined;
  const inDoubleQuotes = (text: string) => (shell === "posix" ? text.replace(/\\(["\\$`])/g, "$1") : text);
  return (line.match(word) ?? []).map((text) =>
    text.replace(piece, (_, single, double, escaped, plain) => single ?? plain ?? escaped ?? inDoubleQuotes(double)),
  );
}

/** The entry that the plain command puts first of its own accord. */
function impliedEntry({ environment: { tree }, main, options, cwd }: Launch): string | undefined {
  if (main.kind === "container") return main.path;
  if (options.safePath) return undefined;
  return main.kind === "script" ? tree.paths.dirname(tree.realPath(main.file)) : cwd;
}

/** Whether the path may differ from what the plain command gets by itself. */
function hasOwnPath({ main, sysPath }: Launch): boolean {
  return main.kind === "function" || sysPath.some(({ origin }) => origin === "repair");
}

/** Whether that entry would take a name from the file that the launch finds for it. */
function wouldMislead(launch: Launch, implied: string): boolean {
  const { environment, startup, main } = launch;
  const path = searchPathOf(launch);
  if (path[0] === implied || main.kind === "container" || !hasOwnPath(launch)) return false;
  const originOn = (entries: readonly string[], name: string) => {
    const lookup = startup.finder.findSpec(name, entries);
    return lookup.kind === "found" ? (lookup.spec.origin ?? "") : undefined;
  };
  const stems = Array.from(environment.tree.list(implied)?.keys() ?? [], (file) => file.replace(/\..*/s, ""));
  return stems.some((name) => {
    const meant = name.startsWith("__") ? undefined : originOn(path, name);
    return meant !== undefined && meant !== originOn([implied, ...path], name);
  });
}

/** The entries of the launch's path that the plain command has to be given. */
function addedEntries(launch: Launch, implied: string | undefined): string[] {
  const { sysPath, main } = launch;
  if (main.kind !== "module" && !hasOwnPath(launch)) return [];
  // Nothing is imported from the folder of a command's wrapper.
  const isWrapperFolder = (origin: PathOrigin) => origin === "script-folder" && main.kind === "function";
  const own = sysPath.filter(({ origin }) => TARGET_ORIGINS.includes(origin) && !isWrapperFolder(origin));
  return [...new Set(searchPathOf({ ...launch, sysPath: own }))].filter((path) => path !== implied);
}

function plainTarget(launch: Launch): Target {
  const { main, command, environment, cwd } = launch;
  const typed = command.target;
  const pathTo = (path: string): Target => {
    const { paths } = environment.tree;
    const isAsTyped = typed.kind === "path" && paths.resolve(cwd, typed.path) === paths.resolve(path);
    return isAsTyped ? typed : { kind: "path", path: shortPath(launch, path) };
  };
  if (main.kind === "module") return { kind: "module", name: main.name };
  if (main.kind === "script") return pathTo(main.file);
  if (main.kind === "container") return pathTo(main.path);
  if (main.kind !== "function") return typed;
  const [name] = main.attribute.split(".");
  return { kind: "code", code: `import sys; from ${main.module} import ${name}; sys.exit(${main.attribute}())` };
}

/** Where PYTHONPATH cannot carry the entries, code puts them on the path. */
function targetWithPath(launch: Launch, added: readonly string[], dropsFirst: boolean): Target {
  const target = plainTarget(launch);
  const insertion = `sys.path[:${dropsFirst ? 1 : 0}] = [${added.map(repr).join(", ")}]`;
  if (target.kind === "code") return { kind: "code", code: `import sys; ${insertion}\n${target.code}` };
  if (target.kind !== "module" && target.kind !== "path") return target;
  const call =
    target.kind === "module" ? `run_module(${repr(target.name)}, alter_sys=True` : `run_path(${repr(target.path)}`;
  return { kind: "code", code: `import sys; ${insertion}; import runpy; runpy.${call}, run_name='__main__')` };
}

/** "python" where a shell would find this interpreter under that name. */
function interpreterWord(launch: Launch): string {
  const { environment, cwd } = launch;
  const { tree, interpreter } = environment;
  const isSame = (file: string | undefined) =>
    file !== undefined &&
    tree.paths.dirname(file) === tree.paths.dirname(interpreter.executable) &&
    tree.realPath(file) === tree.realPath(interpreter.executable);
  const name = ["python", "python3"].find((name) =>
    isSame(commandsNamed({ ...environment, cwd }, name).next().value?.executable),
  );
  if (name) return name;
  const path = shortPath(launch, interpreter.executable);
  return path.includes(tree.paths.sep) ? path : interpreter.executable;
}

/** From the working folder, unless it lies elsewhere altogether. */
function shortPath({ environment, cwd }: Launch, path: string): string {
  const { paths } = environment.tree;
  if (!paths.isAbsolute(path)) return path;
  const isAbove = isInside(paths, path, cwd) && paths.relative(cwd, path).length < path.length;
  return isInside(paths, cwd, path) || isAbove ? paths.relative(cwd, path) || "." : path;
}

function quoteForPosix(word: string): string {
  if (/^(?!=)[\p{L}\p{M}\p{N}_@%+=:,./-]+$/u.test(word)) return word;
  if (word.search(UNPRINTABLE) < 0) {
    return word.includes("'") && !/["$`\\!]/.test(word) ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
  }
  const bytesOf = (character: string) =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`);
  const escaped = word.replace(/['\\]/g, "\\$&").replaceAll("\n", "\\n");
  return `$'${escaped.replace(UNPRINTABLE, (character) => bytesOf(character).join(""))}'`;
}

function quoteForPowerShell(word: string): string {
  return /^(?!-.*[.:])[\p{L}\p{M}\p{N}_+=:.\\/-]+$/u.test(word) ? word : powerShellString(word);
}

/** PowerShell takes typographic quotes for plain ones. */
function powerShellString(text: string): string {
  if (text.search(UNPRINTABLE) < 0) return `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
  const escaped = text.replace(/["`$\u201c-\u201e]/g, "`$&");
  return `"${escaped.replace(UNPRINTABLE, (character) => `$([char]${character.charCodeAt(0)})`)}"`;
}
