// One simulated start-up, with all that `why` asks of it.
import { type Observation, observe } from "../fix/safety/side-effects.js";
import type { Application } from "../frameworks/adapter.js";
import { applicationsStartedBy, launchOfSteps } from "../frameworks/launches.js";
import type { Launch } from "../launch/launch.js";
import type { SimulationOptions } from "../simulate/result.js";
import { INTERPRETER, LoadGraph } from "./graph.js";
import { type Site, sitesOf } from "./sites.js";

export interface Startup extends Observation {
  readonly launch: Launch;
  readonly options: SimulationOptions;
  readonly graph: LoadGraph;
  readonly sites: readonly Site[];
  /** The packages that are missing, and were taken to import, so as to see what comes after them. */
  readonly assumedInstalled: ReadonlySet<string>;
  /** Where `launch` is the steps of an application: that, and the launch which starts it. */
  readonly started?: { readonly application: Application; readonly by: Launch };
}

/**
 * A framework imports what its settings name, out of the simulator's sight. So this is the launch itself if it loads the
 * module, else the first application of its that does. Without a module it is the innermost application.
 */
export function startupFor(launch: Launch, module: string | undefined): Startup {
  const own = simulateStartup(launch);
  const loadsIt = ({ graph }: Startup) => module !== undefined && graph.loadedBy([INTERPRETER]).has(module);
  if (loadsIt(own)) return own;
  const others = applicationsStartedBy(own.simulation).map((application) => ({
    ...simulateStartup(launchOfSteps(launch, application)),
    started: { application, by: launch },
  }));
  return (module === undefined ? others.at(-1) : others.find(loadsIt)) ?? own;
}

export function simulateStartup(launch: Launch): Startup {
  const assumedInstalled = new Set<string>();
  const options = { importStacks: true, assumeInstalled: (name: string) => Boolean(assumedInstalled.add(name)) };
  const observation = observe(launch, options);
  const graph = new LoadGraph(observation.simulation);
  return { ...observation, launch, options, graph, sites: sitesOf(graph), assumedInstalled };
}
