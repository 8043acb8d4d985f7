// One simulated start-up, with all that `why` asks of it.
import { type Observation, observe } from "../fix/safety/side-effects.js";
import type { Launch } from "../launch/launch.js";
import type { SimulationOptions } from "../simulate/result.js";
import { LoadGraph } from "./graph.js";
import { type Site, sitesOf } from "./sites.js";

export interface Startup extends Observation {
  readonly launch: Launch;
  readonly options: SimulationOptions;
  readonly graph: LoadGraph;
  readonly sites: readonly Site[];
  /** The packages that are missing, and were taken to import, so as to see what comes after them. */
  readonly assumedInstalled: ReadonlySet<string>;
}

export function simulateStartup(launch: Launch): Startup {
  const assumedInstalled = new Set<string>();
  const options = { importStacks: true, assumeInstalled: (name: string) => Boolean(assumedInstalled.add(name)) };
  const observation = observe(launch, options);
  const graph = new LoadGraph(observation.simulation);
  return { ...observation, launch, options, graph, sites: sitesOf(graph), assumedInstalled };
}
