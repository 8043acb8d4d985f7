// Follows one launch into the framework that it starts, whose own logic the simulator cannot follow.
import { variable } from "../environment/variables.js";
import type { Launch } from "../launch/launch.js";
import type { SearchPath } from "../project/subject.js";
import type { Outcome, Simulation, SimulationOptions } from "../simulate/result.js";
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
  readonly started?: Simulation | undefined;
}

/** The simulation, with the outcome of the first application in it that does not surely start. */
export function throughFrameworks(simulation: Simulation, options: SimulationOptions = {}): FollowedLaunch {
  if (simulation.outcome.status === "fails") return simulation;
  const served = startedByCommand(simulation);
  if (!served) return throughCalls(simulation, options);
  // A server's target may in turn set a framework up.
  const started = start(simulation.launch, served, options);
  const inner = started.outcome.status === "fails" ? started : throughCalls(started, options);
  return graverOf(simulation, inner);
}

/** The applications that the launch starts, outermost first. */
export function applicationsStartedBy(simulation: Simulation): Application[] {
  const served = startedByCommand(simulation);
  if (!served) return calledBy(simulation);
  return [served, ...calledBy(simulate(launchOfSteps(simulation.launch, served)))];
}

/** The same interpreter, with the application's steps for its main. */
export function launchOfSteps(launch: Launch, application: Application): Launch {
  return launchOf(launch, application.path, programOf(application, "predicted"));
}

function start(launch: Launch, application: Application, options: SimulationOptions): FollowedLaunch {
  const started = simulate(launchOfSteps(launch, application), options);
  return { ...started, outcome: placeOutcome(application, started.outcome), started };
}

function graverOf(simulation: FollowedLaunch, { outcome, started }: FollowedLaunch): FollowedLaunch {
  const gravity = ({ status }: Outcome) => ["ok", "unknown", "fails"].indexOf(status);
  return gravity(outcome) > gravity(simulation.outcome) ? { ...simulation, outcome, started } : simulation;
}

function throughCalls(simulation: Simulation, options: SimulationOptions): FollowedLaunch {
  return calledBy(simulation)
    .map((application) => start(simulation.launch, application, options))
    .reduce(graverOf, simulation);
}

/** A file may declare an application that this launch never starts, so only a call that surely happens counts. */
function calledBy(simulation: Simulation): Application[] {
  const { launch } = simulation;
  const starts = applicationsIn(surveyOf(simulation)).flatMap((application) =>
    Object.entries(application.startedBy?.(launch.command.args) ?? {}).map(([callee, steps]) => ({
      callee,
      application: { ...application, steps },
    })),
  );
  if (starts.length === 0) return [];
  const { events } = simulate(launch, { watchCalls: new Map(starts.map(({ callee }) => [callee, "skip"])) });
  const called = events.flatMap((event) => (event.kind === "call" && event.isCertain ? event.callee : []));
  return starts.flatMap(({ callee, application }) => (called.includes(callee) ? application : []));
}

function startedByCommand(simulation: Simulation): Application | undefined {
  const { launch } = simulation;
  const { environment, cwd } = launch;
  const survey = surveyOf(simulation);
  const program = programName(launch);
  if (program === undefined || !isFrameworkCommand(program)) return undefined;
  const variables = {
    get: (name: string) => {
      const value = variable(environment, name);
      return value === undefined ? undefined : wordsIn(`<${name}>`, [value])[0];
    },
  };
  const importerFor = (_: string, folder = "") => survey.importerIn(environment.tree.paths.resolve(cwd, folder));
  const args = wordsIn("<command line>", [program, ...launch.command.args]).slice(1);
  const invocation = { program, args, variables, folder: cwd, importerFor };
  return applicationStartedBy(invocation, survey);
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
