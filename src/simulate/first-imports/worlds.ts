import type { Launch } from "../../launch/launch.js";
import type { SimulationOptions } from "../result.js";
import { SharedWorld } from "./shared-world.js";
import { Trials } from "./trials.js";

const MOST_WORLDS = 4;
/** A world turns to another search path only if it keeps this many modules for each one that it must drop. */
const KEPT_FOR_EACH_DROPPED = 1;

/** The shared interpreters of a check. Search paths that find the same libraries take turns in one. */
export class Worlds {
  readonly trials = new Trials();
  /** The last used comes first. */
  private worlds: SharedWorld[] = [];

  constructor(readonly options: SimulationOptions) {}

  /** One whose search path is now that of the launch. */
  on(launch: Launch): SharedWorld {
    const world = this.worlds.find((each) => each.launch === launch) ?? this.turnedTo(launch);
    if (world !== this.worlds[0]) this.worlds = [...new Set([world, ...this.worlds])].slice(0, MOST_WORLDS);
    return world;
  }

  private turnedTo(launch: Launch): SharedWorld {
    const offers = this.worlds.flatMap((world) => {
      const dropped = world.outdatedBy(launch);
      const kept = dropped && world.size - dropped.size;
      return dropped && kept && kept >= dropped.size * KEPT_FOR_EACH_DROPPED ? { world, dropped, kept } : [];
    });
    const [best] = offers.sort((a, b) => b.kept - a.kept);
    best?.world.turnTo(launch, best.dropped);
    return best?.world ?? new SharedWorld(launch, this.options);
  }
}
