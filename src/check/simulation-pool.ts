import type { Environment, PathEntry } from "../environment/environment.js";
import { withRenamedPackages } from "../environment/renamed-packages.js";
import { createLaunch } from "../launch/create.js";
import type { Launch, Target } from "../launch/launch.js";
import { importCode, type SearchPath, type Start } from "../project/subject.js";
import type { Evidence } from "../rules/compose.js";
import { FirstImports } from "../simulate/first-imports/first-imports.js";
import type { Outcome, Simulation, SimulationOptions } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { groupBy } from "../support/collections.js";

/** Simulates starts. Those on one search path share their work. */
export class SimulationPool {
  private readonly sharers = new Map<SearchPath, { launch: Launch; imports: FirstImports }>();

  constructor(
    readonly environment: Environment,
    readonly options: SimulationOptions = {},
  ) {}

  /** All that has happened so far on the search path of a start. */
  workOn({ path }: Pick<Start, "path">): Evidence {
    const { launch, imports } = this.sharerOf(path);
    return { launch, main: undefined, events: imports.events, executions: imports.executions };
  }

  allWork(isWanted: (path: SearchPath) => boolean = () => true): Evidence[] {
    return [...this.sharers.keys()].filter(isWanted).map((path) => this.workOn({ path }));
  }

  outcomesOf(starts: readonly Start[], onProgress?: (done: number) => void): Map<Start, Outcome> {
    const outcomes = new Map<Start, Outcome>();
    for (const [path, group] of groupBy(starts, (start) => start.path)) {
      const imports = group.filter((start) => start.kind === "import");
      const before = outcomes.size;
      const names = imports.map(({ name }) => name);
      const byName = this.sharerOf(path).imports.outcomesOf(names, onProgress && ((done) => onProgress(before + done)));
      for (const start of group) {
        const shared = start.kind === "import" ? byName.get(start.name) : undefined;
        outcomes.set(start, shared ?? this.sharerOf(path).imports.outcomeOfMain(this.launchOf(start)));
        if (!shared) onProgress?.(outcomes.size);
      }
    }
    return outcomes;
  }

  outcomeOf(start: Start): Outcome {
    return this.outcomesOf([start]).get(start) as Outcome;
  }

  /** One whole start, with no work shared. */
  simulate(start: Start): Simulation {
    if (start.kind === "import") return this.sharerOf(start.path).imports.simulate(start.name);
    return simulate(this.launchOf(start), this.options);
  }

  launchOf(start: Start): Launch {
    if (start.kind === "import")
      return launchOn(this.environment, start.path, { kind: "code", code: importCode(start.name) });
    const launch = launchOn(this.environment, start.path, start.target);
    return start.main ? { ...launch, main: start.main } : launch;
  }

  /** The same start, as someone in the folder `cwd` would have to type it. */
  typedLaunchOf(start: Start, cwd: string): Launch {
    const { command, main } = this.launchOf(start);
    const launch = createLaunch(this.environment, command, cwd);
    const added = [start.path.first, ...start.path.roots].map((path): PathEntry => ({ path, origin: "repair" }));
    return { ...launch, main, sysPath: [...added, ...launch.sysPath] };
  }

  private sharerOf(path: SearchPath): { launch: Launch; imports: FirstImports } {
    let sharer = this.sharers.get(path);
    if (!sharer) {
      const launch = launchOn(this.environment, path, { kind: "code", code: "" });
      sharer = { launch, imports: new FirstImports(launch, this.options) };
      this.sharers.set(path, sharer);
    }
    return sharer;
  }
}

function launchOn(environment: Environment, path: SearchPath, target: Target): Launch {
  const launch = createLaunch(environment, { flags: [], target, args: [] }, path.cwd);
  const usual = launch.startup.sysPath;
  const sitesBegin = usual.findLastIndex(({ origin }) => origin === "stdlib") + 1;
  const added = (folders: readonly string[]) => folders.map((path): PathEntry => ({ path, origin: "editable" }));
  const [own] = launch.sysPath;
  const sysPath: PathEntry[] = [
    own?.path === path.first ? own : { path: path.first, origin: "pythonpath" },
    ...usual.slice(0, sitesBegin),
    ...added(path.roots),
    ...usual.slice(sitesBegin),
    ...added(path.neighbours),
  ];
  return { ...launch, sysPath, startup: withRenamedPackages(environment.tree, launch.startup, path.renamed) };
}
