// The JSON of `explain`, from which its text is made too.
import type { PathEntry } from "../environment/environment.js";
import { adviceOf } from "../fix/fix.js";
import { proposeFix } from "../fix/propose.js";
import { type FollowedLaunch, throughFrameworks } from "../frameworks/launches.js";
import type { Launch, MainGlobals } from "../launch/launch.js";
import { shellCommand } from "../launch/shell.js";
import { failureOf } from "../repair/progress.js";
import { distinctBy, lineOf } from "../rules/compose.js";
import { findingsOf } from "../rules/diagnose.js";
import type { Finding } from "../rules/finding.js";
import { rootOf } from "../rules/root-cause.js";
import { type OutcomeSummary, summarize } from "../simulate/outcome.js";
import type { Execution, Ownership, Simulation } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";

/** One execution of a file. */
export interface ExecutedFile {
  readonly name: string;
  /** Null for `-c` and standard input. */
  readonly file: string | null;
  /** How many files were still executing when it began. */
  readonly depth: number;
  readonly ownership: Ownership;
  /** The statement that caused it. Null for main, and for what `-m` imports before main. */
  readonly importedAt: { readonly file: string; readonly line: number } | null;
  /** False if it hangs on a test that is decided at run time. */
  readonly isCertain: boolean;
  /** False if an exception leaves it, or the simulation ends inside it. */
  readonly finishes: boolean;
}

/** Something that the outcome takes on trust. */
export interface Assumption {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

/** A call that the simulator did not follow. */
export interface UnfollowedCall {
  readonly file: string;
  readonly line: number;
  readonly callee: string;
  readonly reason: string;
  /** The objects that it may have changed. */
  readonly doubted: readonly string[];
}

/** What plain python will do with a launch. */
export interface Explanation {
  readonly version: 1;
  readonly python: { readonly executable: string; readonly version: string };
  readonly cwd: string;
  /** The launch as a plain command. */
  readonly command: string;
  /** As it stands before the program begins. */
  readonly sysPath: readonly PathEntry[];
  /** Null where the launch ends before main begins. */
  readonly main: (MainGlobals & { readonly argv: readonly string[] }) | null;
  readonly executions: readonly ExecutedFile[];
  readonly outcome: OutcomeSummary;
  readonly assumptions: readonly Assumption[];
  /** Only under `MAINSPRING_DEBUG`. */
  readonly unfollowedCalls?: readonly UnfollowedCall[];
  readonly findings: readonly Finding[];
}

export function explainLaunch(launch: Launch): Explanation {
  return explanationOf(throughFrameworks(simulate(launch)));
}

export function explanationOf(simulation: FollowedLaunch): Explanation {
  const { launch } = simulation;
  const { executable, versionInfo } = launch.environment.interpreter;
  const unfollowedCalls = unfollowedCallsOf(simulation);
  return {
    version: 1,
    python: { executable, version: versionInfo.slice(0, 3).join(".") },
    cwd: launch.cwd,
    command: shellCommand(launch),
    sysPath: launch.sysPath,
    main: mainOf(simulation),
    executions: simulation.executions.map(executedFile),
    outcome: summarize(simulation.outcome),
    assumptions: assumptionsOf(simulation),
    ...(unfollowedCalls.length > 0 && { unfollowedCalls }),
    findings: findingsOfLaunch(simulation),
  };
}

/** An application's failure is explained by the simulation of its own start-up, which no other launch would mend. */
function findingsOfLaunch(simulation: FollowedLaunch): readonly Finding[] {
  const { started, outcome } = simulation;
  if (!started) return withTriedEdit(simulation, findingsOf(simulation));
  const application = { ...started, outcome };
  return withTriedEdit(application, findingsOf(application, { tryLaunches: false }));
}

/** For a crashing cycle, an edit that has been tried on a copy is better than what the text alone suggests. */
function withTriedEdit(simulation: Simulation, findings: readonly Finding[]): readonly Finding[] {
  const [first, ...rest] = findings;
  const failure = failureOf(simulation);
  if (!failure || first?.rule !== "circular-import" || first.severity === "note") return findings;
  const fix = proposeFix(simulation.launch, rootOf(failure));
  return fix ? [{ ...first, remedy: adviceOf(fix) }, ...rest] : findings;
}

function mainOf({ launch, main }: Simulation): Explanation["main"] {
  if (!main) return null;
  const { globals } = main;
  // runpy replaces "-m" once it has found the file.
  const argv = launch.main.kind === "module" ? launch.argv.with(0, globals.file ?? "-m") : launch.argv;
  return { ...globals, argv };
}

function executedFile({ name, file, depth, ownership, importedAt, isCertain, state }: Execution): ExecutedFile {
  return {
    name,
    file: file ?? null,
    depth,
    ownership,
    importedAt: importedAt ? { file: importedAt.source.path, line: lineOf(importedAt) } : null,
    isCertain,
    finishes: state === "finished",
  };
}

function assumptionsOf({ launch, events }: Simulation): Assumption[] {
  const hooks = launch.startup.unreadHooks
    .filter(({ mayAlterImports }) => mayAlterImports)
    .map(({ file, line }) => ({ file, line, message: "this start-up code does not change which modules are found" }));
  const inProject = events.flatMap((event) =>
    event.kind === "assumed" && event.at.execution.ownership === "project"
      ? { file: event.at.source.path, line: lineOf(event.at), message: event.assumption }
      : [],
  );
  return distinctBy([...hooks, ...inProject], ({ file, line, message }) => `${file}:${line}:${message}`);
}

function unfollowedCallsOf({ events }: Simulation): UnfollowedCall[] {
  const calls = events
    .filter((event) => event.kind === "unfollowed")
    .map(({ at, callee, reason, doubted }) => ({ file: at.source.path, line: lineOf(at), callee, reason, doubted }));
  return distinctBy(calls, (call) => JSON.stringify(call));
}
