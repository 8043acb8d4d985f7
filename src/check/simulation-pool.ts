import type { Environment, PathEntry } from "../environment/environment.js";
import { withRenamedPackages } from "../environment/renamed-packages.js";
import { createLaunch } from "../launch/create.js";
import type { Launch, Target } from "../launch/launch.js";
import { importCode, type SearchPath, type Start } from "../project/subject.js";
import type { Evidence } from "../rules/compose.js";
import { FirstImports } from "../simulate/first-imports/first-imports.js";
import { History, type HistoryData } from "../simulate/first-imports/history.js";
import type { ModuleRecord } from "../simulate/first-imports/trace.js";
import { Worlds } from "../simulate/first-imports/worlds.js";
import type { Event, Outcome, Simulation, SimulationOptions } from "../simulate/result.js";
import { groupBy } from "../support/collections.js";

/** By search path. */
export type Histories = ReadonlyMap<string, HistoryData>;

export interface PoolMemory {
  /** What an earlier check found, less all that has been edited since. */
  readonly histories?: Histories | undefined;
  /** Is told of each module that an outcome rests on, also where the outcome is an earlier one. */
  readonly onReach?: (record: ModuleRecord) => void;
}

/** Simulates starts, which share their work. */
export class SimulationPool {
  private readonly sharers = new Map<SearchPath, { launch: Launch; imports: FirstImports }>();
  private readonly worlds: Worlds | null;

  constructor(
    readonly environment: Environment,
    readonly options: SimulationOptions = {},
    private readonly memory: PoolMemory = {},
  ) {
    this.worlds = environment.variables.MAINSPRING_NO_SHARING ? null : new Worlds(options);
  }

  get histories(): Histories {
    return new Map([...this.sharers].map(([path, { launch, imports }]) => [keyOf(path, launch), imports.history.data]));
  }

  /** All that has happened so far on the search path of a start. */
  workOn({ path }: Pick<Start, "path">): Evidence {
    const { launch, imports } = this.sharerOf(path);
    return {
      launch,
      main: undefined,
      get events() {
        return imports.events;
      },
      get executions() {
        return imports.executions;
      },
    };
  }

  allWork(isWanted: (path: SearchPath) => boolean = () => true): Evidence[] {
    return [...this.sharers.keys()].filter(isWanted).map((path) => this.workOn({ path }));
  }

  outcomesOf(starts: readonly Start[], onProgress?: (done: number) => void): Map<Start, Outcome> {
    const outcomes = new Map<Start, Outcome>();
    for (const start of [...groupBy(starts, ({ path }) => path).values()].flat()) {
      outcomes.set(start, this.outcomeOf(start));
      onProgress?.(outcomes.size);
    }
    return outcomes;
  }

  outcomeOf(start: Start): Outcome {
    const { imports } = this.sharerOf(start.path);
    return start.kind === "import" ? imports.outcomeOfImport(start.name) : imports.outcomeOfMain(this.launchOf(start));
  }

  /** Whether simulating a program could give such an event. That costs far less to ask. */
  mayLog(start: Start, test: (event: Event) => boolean): boolean {
    return (
      start.kind === "import" || this.sharerOf(start.path).imports.eventsAroundMain(this.launchOf(start)).some(test)
    );
  }

  /** One whole start, with no work shared. */
  simulate(start: Start): Simulation {
    const { imports } = this.sharerOf(start.path);
    return start.kind === "import" ? imports.simulate(start.name) : imports.simulateMain(this.launchOf(start));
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
      const history = new History(this.memory.histories?.get(keyOf(path, launch)), this.memory.onReach);
      sharer = { launch, imports: new FirstImports(launch, this.options, { worlds: this.worlds, history }) };
      this.sharers.set(path, sharer);
    }
    return sharer;
  }
}

/** A start-up hook may be a file of the project, which no outcome lists among those that it executes. */
function keyOf(path: SearchPath, { startup: { sysPath, loadedModules, unreadHooks } }: Launch): string {
  return JSON.stringify([path, [...(path.renamed ?? [])], sysPath, loadedModules, unreadHooks]);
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
