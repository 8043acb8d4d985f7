// Follows one launch into the framework that it starts, whose own logic the simulator cannot follow.
import { variable } from "../environment/variables.js";
import type { Launch } from "../launch/launch.js";
import type { SearchPath } from "../project/subject.js";
import type { Simulation, SimulationOptions } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { memoize } from "../support/collections.js";
import { SourceText } from "../syntax/source-text.js";
import type { Application, Written } from "./adapter.js";
import { applicationStartedBy, applicationsIn, isFrameworkCommand } from "./adapters.js";
import { placeOutcome, programOf } from "./program.js";
import { Importer } from "./support/importer.js";
import type { Survey } from "./support/survey.js";

export interface FollowedLaunch extends Simulation {
  /** Where the outcome is an application's: the simulation of its steps. */
  readonly started?: Simulation;
}

/** The simulation, with the outcome of the first application in it that does not surely start. */
export function throughFrameworks(simulation: Simulation, options: SimulationOptions = {}): FollowedLaunch {
  const { launch } = simulation;
  if (simulation.outcome.status === "fails") return simulation;
  for (const application of applicationsOf(simulation)) {
    const started = simulate(launchOf(launch, application.path, programOf(application, "predicted")), options);
    const outcome = placeOutcome(application, started.outcome);
    if (outcome.status === "fails" || (outcome.status === "unknown" && simulation.outcome.status === "ok")) {
      return { ...simulation, outcome, started };
    }
  }
  return simulation;
}

function applicationsOf(simulation: Simulation): Application[] {
  const { launch } = simulation;
  const { environment, cwd } = launch;
  const survey = surveyOf(simulation);
  const program = programName(launch);
  if (program === undefined || !isFrameworkCommand(program)) return startedByCalls(launch, applicationsIn(survey));
  const variables = {
    get: (name: string) => {
      const value = variable(environment, name);
      return value === undefined ? undefined : wordsIn(`<${name}>`, [value])[0];
    },
  };
  const importerFor = (_: string, folder = "") => survey.importerIn(environment.tree.paths.resolve(cwd, folder));
  const args = wordsIn("<command line>", [program, ...launch.command.args]).slice(1);
  const invocation = { program, args, variables, folder: cwd, importerFor };
  return [applicationStartedBy(invocation, survey) ?? []].flat();
}

/** Words that stand in no file get a line of their own, so that a finding can point at one. */
function wordsIn(name: string, words: readonly string[]): Written[] {
  const source = new SourceText(name, words.join(" "));
  let start = 0;
  return words.map((text) => {
    const at = { source, start, end: start + text.length };
    start = at.end + 1;
    return { text, at, isCertain: true };
  });
}

/** A file may declare an application that this launch never starts. */
function startedByCalls(launch: Launch, applications: readonly Application[]): Application[] {
  const watchCalls = new Map(
    applications.flatMap(({ startedBy = [] }) => startedBy.map((name) => [name, "skip"] as const)),
  );
  if (watchCalls.size === 0) return [];
  const calls = simulate(launch, { watchCalls }).events.filter((event) => event.kind === "call");
  return applications.filter(({ startedBy }) =>
    calls.some(({ callee, isCertain }) => isCertain && startedBy?.includes(callee)),
  );
}

function programName({ main, commandName, environment: { interpreter, tree } }: Launch): string | undefined {
  if (main.kind === "module") return main.name;
  const isInstalled =
    main.kind === "script" && tree.paths.dirname(main.file) === tree.paths.dirname(interpreter.executable);
  return isInstalled ? tree.paths.basename(main.file) : commandName;
}

function surveyOf({ launch, executions }: Simulation): Survey {
  const { environment, cwd } = launch;
  const importerIn = memoize((first: string) => {
    const path: SearchPath = { cwd, first, roots: [], neighbours: [] };
    return new Importer(path, (each, code) => launchOf(launch, each, code));
  });
  const own = executions.flatMap(({ file, ownership }) =>
    ownership === "project" && file?.endsWith(".py") ? file : [],
  );
  const first = environment.tree.paths.resolve(cwd, launch.sysPath[0]?.path ?? "");
  return {
    environment,
    files: [...new Set(own)],
    conftests: [],
    folders: [],
    importerOf: () => importerIn(first),
    importerIn,
    importerAround: importerIn,
  };
}

function launchOf(launch: Launch, { first }: SearchPath, code: string): Launch {
  return {
    ...launch,
    command: { ...launch.command, target: { kind: "code", code } },
    sysPath: [{ path: first, origin: "working-folder" }, ...launch.sysPath],
    main: { kind: "code", code, filename: "<string>" },
  };
}
