import { join } from "node:path";
import type { PathEntry } from "../../environment/environment.js";
import { assetPath } from "../../files/assets.js";
import { cacheFolder, cacheName } from "../../files/cache.js";
import { commandWords } from "../../launch/command-line.js";
import type { Launch, Main } from "../../launch/launch.js";
import { pythonPathOf } from "../../launch/shell.js";
import { mainFileOf, moduleNameOf, packageRootOf } from "../../project/package-roots.js";
import type { LateImport, RunPlan } from "../../repair/plan.js";

/** Python source whose `install(data, source)` is called before the target is looked up. */
export interface Prelude {
  readonly source: string;
  readonly data: Uint8Array;
}

/** A module of python/_mainspring/tools, whose `run(program, settings)` executes the program. */
export interface Tool {
  readonly name: string;
  readonly settings: object;
}

export interface AgentOptions {
  /** Leaves out even what repairs nothing: the `mainspring` module, and word of a failure. */
  readonly isExact?: boolean | undefined;
  /** The words of the typed launch, so that `sys.orig_argv` keeps their spelling, as in `-um`. */
  readonly typedWords?: readonly string[] | undefined;
  /** What the program writes to stderr when it is served a late import. */
  readonly noticeOf?: ((late: LateImport) => string) | undefined;
  readonly prelude?: Prelude | undefined;
  readonly tool?: Tool | undefined;
  /** A file to which the program appends the path of each file that it imports, and a NUL. */
  readonly importLog?: string | undefined;
  /** A file that the program creates if it ends in an uncaught exception, or if runpy refuses it. */
  readonly failureMarker?: string | undefined;
}

/** Who turns to the target: CPython, once the agent has prepared the way, or the agent. */
export type Launcher = "interpreter" | "agent";

/** The folder of the file through which the agent enters an interpreter. */
export function bootFolder(): string {
  return assetPath("python", "boot");
}

/** The agent adds its interpreter's version to this path. Each installation has its own, since code names its files. */
export function bytecodeCache(): string {
  return join(cacheFolder(), "code", `agent-${cacheName(bootFolder())}`);
}

/** What follows `python` in the plan's plain command. */
export function wordsOf({ typed, launch }: RunPlan, { typedWords }: AgentOptions): readonly string[] {
  return (launch.command === typed.command && typedWords) || commandWords(launch.command);
}

/** The plan as plain data. python/_mainspring/instructions.py describes it. */
export function instructionsFor(plan: RunPlan, options: AgentOptions, launcher: Launcher = "agent") {
  const { launch } = plan;
  const { environment, command, main } = launch;
  const skipsFirstLine = main.kind === "script" && command.flags.includes("-x");
  const replacesWorkingFolder = launcher === "interpreter" && !hasOwnFirstEntry(launch);
  return {
    agentFolder: assetPath("python"),
    bootFolder: bootFolder(),
    bytecodeCache: bytecodeCache(),
    standardPath: launch.startup.sysPath.filter(({ origin }) => origin === "stdlib").map(({ path }) => path),
    pythonPath: repairedPythonPath(plan) ?? environment.variables.PYTHONPATH,
    pathInserts: pathInserts(launch, launcher === "interpreter" && !replacesWorkingFolder),
    replacesWorkingFolder,
    programName: launch.argv[0],
    commandWords: [
      environment.interpreter.executable,
      ...wordsOf(plan, options).slice(0, -command.args.length || undefined),
    ],
    main: mainFor(main),
    skipsFirstLine,
    isExact: options.isExact ?? false,
    fullName: fullNameOf(plan),
    realName: plan.realName,
    sharesMain: plan.sharesMain && main.kind !== "function",
    sharesFromLine: plan.sharesFromLine ?? 0,
    usesRealNames: plan.usesRealNames && !skipsFirstLine,
    isImportable: plan.isImportable ?? false,
    lateImports: (plan.lateImports ?? []).map((late) => ({ ...late, notice: options.noticeOf?.(late) ?? "" })),
    failureMarker: options.failureMarker,
    importLog: options.importLog,
    prelude: options.prelude,
    tool: options.tool,
  };
}

/** What the announced command would leave to the program's children. */
function repairedPythonPath({ typed, launch }: RunPlan): string | undefined {
  return launch === typed ? undefined : pythonPathOf(launch);
}

/** A file in a package has one name in every launch form, although the path may find it only by its bare one. */
function fullNameOf({ launch, realName }: RunPlan): string | undefined {
  const { main, environment } = launch;
  if (main.kind === "function") return main.module;
  const found = main.kind === "module" || realName?.includes(".") ? undefined : mainFileOf(launch);
  const file = found && environment.tree.realPath(found);
  const root = file && packageRootOf(environment.tree, file);
  return (file && root && moduleNameOf(environment.tree, root, file)) || realName;
}

/** Whether the path begins as the interpreter would begin it. */
export function hasOwnFirstEntry({ options, sysPath }: Launch): boolean {
  const index = sysPath.findIndex(isTargetEntry);
  return index === 0 || (index < 0 && options.safePath);
}

function isTargetEntry({ origin }: PathEntry): boolean {
  return origin === "script-folder" || origin === "working-folder" || origin === "target";
}

/** What `site` does not put on the path. */
function pathInserts({ sysPath }: Launch, isFirstEntryToCome: boolean): [index: number, path: string][] {
  const entries = isFirstEntryToCome ? sysPath.filter((entry) => !isTargetEntry(entry)) : sysPath;
  return entries.flatMap((entry, index) =>
    entry.origin === "repair" || isTargetEntry(entry) ? [[index, entry.path] as [number, string]] : [],
  );
}

/** Undefined for what only the interpreter can do: the REPL, and its own refusals. */
export function mainFor(main: Main): { kind: string; target: string } | undefined {
  switch (main.kind) {
    case "script":
      return { kind: "script", target: main.file };
    case "stream":
      return { kind: main.file === "<stdin>" ? "stdin" : "script", target: main.file };
    case "module":
      return { kind: "module", target: main.name };
    case "container":
      return { kind: "container", target: main.path };
    case "code":
      return { kind: "code", target: main.code };
    case "function":
      return { kind: "function", target: `${main.module}:${main.attribute}` };
    default:
      return undefined;
  }
}
