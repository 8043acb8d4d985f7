// One candidate launch, simulated as `run` would execute it.
import { parsedModule } from "../facts/files.js";
import type { Launch } from "../launch/launch.js";
import type { Simulation, SimulationOptions } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { failureOf, getsFurther } from "./progress.js";
import { needsOwnCopy, secondCopyOf, takesUnfinishedNames } from "./single-main.js";

export interface Trial {
  readonly launch: Launch;
  readonly simulation: Simulation;
  /** Set if the program imports main's file back. `simulation` shares it if that does no harm. */
  readonly importedBack: { readonly name: string; readonly isShared: boolean } | undefined;
}

/** The agent serves this module to the programs that it runs. */
export const underRun = {
  assumeInstalled: (name) => name === "mainspring",
  requiresMetadata: true,
} satisfies SimulationOptions;

export function tryLaunch(launch: Launch, options: SimulationOptions): Trial {
  return withSharing(simulate(launch, options), options);
}

/** Tries a simulated launch again with one main, if it has two. */
export function withSharing(apart: Simulation, options: SimulationOptions): Trial {
  const { launch } = apart;
  const copy = secondCopyOf(apart);
  if (!copy) return { launch, simulation: apart, importedBack: undefined };
  const module = parsedModule(launch.environment.sources, copy.file);
  const shared = module && !needsOwnCopy(module) ? simulate(launch, { ...options, shareMainAs: copy.name }) : undefined;
  const isShared = shared !== undefined && isNoWorse(shared, apart);
  return { launch, simulation: isShared ? shared : apart, importedBack: { name: copy.name, isShared } };
}

function isNoWorse(shared: Simulation, apart: Simulation): boolean {
  const failure = failureOf(shared);
  // A file that imports itself for what it lacks fails later when shared, but no better.
  if (
    failure?.cause.kind === "name-missing" &&
    failure.cause.access !== "global" &&
    failure.cause.module === shared.main?.execution
  )
    return false;
  if (getsFurther(shared, apart)) return true;
  const isSameEnd = failure === undefined || (failure.cause.kind === "raised" && !getsFurther(apart, shared));
  return isSameEnd && !swallowsMore(shared, apart) && !takesUnfinishedNames(shared);
}

/** Whether a handler hides a failure that only sharing brings, so that the program would silently do less. */
function swallowsMore(shared: Simulation, apart: Simulation): boolean {
  const caughtIn = ({ events }: Simulation) =>
    events.flatMap((event) => (event.kind === "caught" ? `${event.at.source.path}:${event.at.start}` : []));
  const known = new Set(caughtIn(apart));
  return caughtIn(shared).some((place) => !known.has(place));
}
