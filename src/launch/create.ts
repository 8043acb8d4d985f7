import type { Environment, Startup } from "../environment/environment.js";
import { withTree } from "../environment/open.js";
import { startupOf, underPythonHome } from "../environment/startup.js";
import { hasBehaviour } from "../environment/versions.js";
import { OverlayTree } from "../files/overlay-tree.js";
import { UsageError } from "../support/errors.js";
import { findCommand } from "./commands.js";
import type { Launch, PythonCommand, Refusal, Target } from "./launch.js";
import { Flags, launchOptions, refusalOfOptions } from "./options.js";
import { type Start, startFromPath } from "./path-target.js";

export interface LaunchInput {
  /** The text of standard input, where the program is read from it and the caller has it. */
  readonly stdin?: string | undefined;
}

/** Settles what `python COMMAND` would start in the folder `cwd`. Executes nothing. */
export function createLaunch(
  environment: Environment,
  command: PythonCommand,
  cwd: string,
  { stdin }: LaunchInput = {},
): Launch {
  const flags = new Flags(command.flags);
  const { minor } = environment.interpreter;
  if (flags.has("-P") && !hasBehaviour(minor, "safePath")) {
    throw new UsageError(`Unknown option: -P (it came with Python 3.11, and this is 3.${minor})`);
  }
  const options = launchOptions(environment, flags);
  const startup = startupOf(environment, options, cwd);
  const typed: Target = flags.runsNothing ? { kind: "repl" } : command.target;
  const word = typed.kind === "path" ? typed.path : "";
  const found = findCommand(environment, startup, word, cwd);
  if (typeof found === "string") {
    // As from a shell, an installed command is its script, started by its full path.
    const target = { kind: "path", path: found } as const;
    return { ...createLaunch(environment, { ...command, target }, cwd), commandName: word };
  }
  const start = found ?? startOf(environment, startup, typed, cwd, flags.runsNothing ? undefined : stdin);
  const { main, firstEntry, lastEntries = [] } = start;
  // Even `-I` and `-P` leave a directory or an archive on the path: its `__main__` is found there.
  const hasFirstEntry = firstEntry && (!options.safePath || main.kind === "container");
  const sysPath = [...(hasFirstEntry ? [firstEntry] : []), ...startup.sysPath, ...lastEntries];
  const seen = underPythonHome(environment, options, cwd);
  const refusal = flags.runsNothing
    ? undefined
    : (refusalOfOptions(environment, flags) ?? (seen === environment ? undefined : refusalOfHome(seen, startup)));
  const skipsLine = flags.has("-x") && main.kind === "script" && !main.isBytecode;
  return {
    environment: skipsLine ? withoutFirstLine(seen, main.file) : seen,
    cwd,
    command,
    options,
    startup,
    sysPath,
    argv: [argv0(typed), ...command.args],
    main: refusal ?? main,
    commandName: found && word,
  };
}

/** `encodings` is the first module that the interpreter needs from its library, before `site` has added to the path. */
function refusalOfHome({ interpreter }: Environment, { pathFinder, sysPath }: Startup): Refusal | undefined {
  const path = sysPath.filter(({ origin }) => origin === "pythonpath" || origin === "stdlib").map((it) => it.path);
  if (pathFinder.findSpec("encodings", path).kind !== "missing") return undefined;
  const cause = `PYTHONHOME is ${interpreter.basePrefix}, so Python looks for its library in ${interpreter.stdlib}`;
  const reason = { cause, remedy: "unset PYTHONHOME: neither a virtual environment nor an installation needs it" };
  return { kind: "refused", message: "Fatal Python error: No module named 'encodings'", reason };
}

/** `sys.path` as the finders take it, with each entry absolute. */
export function searchPathOf({ environment, sysPath, cwd }: Launch): string[] {
  const { paths } = environment.tree;
  return sysPath.map(({ path }) => (paths.isAbsolute(path) ? path : paths.resolve(cwd, path)));
}

function startOf(
  environment: Environment,
  startup: Startup,
  target: Target,
  cwd: string,
  stdin: string | undefined,
): Start {
  const firstEntry = { path: "", origin: "working-folder" } as const;
  switch (target.kind) {
    case "path":
      return startFromPath(environment, startup, target.path, cwd);
    case "module":
      return { main: { kind: "module", name: target.name }, firstEntry: { ...firstEntry, path: cwd } };
    case "code": {
      const code = hasBehaviour(environment.interpreter.minor, "commandIsDedented") ? dedent(target.code) : target.code;
      return { main: { kind: "code", code, filename: "<string>" }, firstEntry };
    }
    case "stdin":
    case "repl":
      if (stdin !== undefined) return { main: { kind: "code", code: stdin, filename: "<stdin>" }, firstEntry };
      return { main: target.kind === "repl" ? { kind: "repl" } : { kind: "stream", file: "<stdin>" }, firstEntry };
  }
}

/** `-x` skips a first line that is not Python. Its line end stays, and so do the line numbers. */
function withoutFirstLine(environment: Environment, file: string): Environment {
  const contents = environment.tree.read(file);
  if (contents.kind !== "bytes") return environment;
  const lineEnd = contents.bytes.indexOf("\n".charCodeAt(0));
  const rest = contents.bytes.subarray(lineEnd < 0 ? contents.bytes.length : lineEnd);
  return withTree(environment, new OverlayTree(environment.tree, new Map([[file, rest]])), [file]);
}

function argv0(target: Target): string {
  return target.kind === "path" ? target.path : { module: "-m", code: "-c", stdin: "-", repl: "" }[target.kind];
}

function dedent(code: string): string {
  const indents = code.match(/^[ \t]*(?=[^ \t\n])/gm) ?? [];
  let margin = indents[0] ?? "";
  while (!indents.every((indent) => indent.startsWith(margin))) margin = margin.slice(0, -1);
  return code.replace(/^[ \t]+/gm, (indent) => indent.slice(margin.length));
}
