// What happens when a module is imported first, or a program is started, on one search path.
import type { Launch } from "../../launch/launch.js";
import type { Event, Execution, Outcome, Simulation, SimulationOptions } from "../result.js";
import { importLaunch, Separately, type Strategy, simulateRecording } from "./alone.js";
import { History } from "./history.js";
import { Sharing } from "./sharing.js";
import { cutOut } from "./stacks.js";
import { Worlds } from "./worlds.js";

export interface SharedWork {
  /** The interpreters that search paths have in common. Null turns sharing off, which must change no outcome. */
  readonly worlds?: Worlds | null;
  /** What an earlier check found, less all that has been edited since. */
  readonly history?: History;
}

export class FirstImports {
  readonly history: History;
  private readonly strategy: Strategy;

  /** `launch` is a `-c` launch with the wanted search path. */
  constructor(
    private readonly launch: Launch,
    private readonly options: SimulationOptions = {},
    { worlds = new Worlds(options), history = new History() }: SharedWork = {},
  ) {
    this.history = history;
    this.strategy = worlds ? new Sharing(launch, worlds, history) : new Separately(launch, options, history);
  }

  /** Of every module that the outcomes so far have executed, in the order of their names. Some may repeat. */
  get events(): readonly Event[] {
    return this.history.evidence.events;
  }

  get executions(): readonly Execution[] {
    return this.history.evidence.executions;
  }

  outcomesOf(names: readonly string[]): Map<string, Outcome> {
    return new Map(names.map((name) => [name, this.outcomeOfImport(name)]));
  }

  outcomeOfImport(name: string): Outcome {
    return this.history.recall(name, name, () => withoutMain(this.strategy.outcomeOfImport(name)));
  }

  /** For a launch with the same search path. */
  outcomeOfMain(launch: Launch): Outcome {
    return this.history.recall(keyOf("outcome", launch), undefined, () => this.strategy.outcomeOfMain(launch));
  }

  /** All that simulating it would give, and perhaps more, in no order. */
  eventsAroundMain(launch: Launch): readonly Event[] {
    this.outcomeOfMain(launch);
    return this.history.eventsBehind(keyOf("outcome", launch));
  }

  /** One whole first import, with no work shared. */
  simulate(name: string): Simulation {
    return this.simulateMain(importLaunch(this.launch, name), name);
  }

  simulateMain(launch: Launch, imported?: string): Simulation {
    const kept = this.history.recall(keyOf("simulation", launch), imported, () => {
      const { launch: _, ...simulation } = simulateRecording(launch, this.options, this.history).simulation;
      return simulation;
    });
    return { ...kept, launch };
  }
}

/** A simulation alone starts from a `-c` of our own, which a replay has no frame for. */
function withoutMain(outcome: Outcome): Outcome {
  if (outcome.status === "ok" || outcome.failure?.stack[0]?.execution.name !== "__main__") return outcome;
  return { ...outcome, failure: cutOut(outcome.failure, 1, undefined) ?? outcome.failure };
}

function keyOf(wanted: "outcome" | "simulation", { main, argv }: Launch): string {
  return JSON.stringify([wanted, main, argv]);
}
