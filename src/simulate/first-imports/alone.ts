// Simulating in an interpreter of its own: what sharing must agree with.
import type { Launch } from "../../launch/launch.js";
import { repr } from "../../launch/repr.js";
import type { Outcome, Simulation, SimulationOptions } from "../result.js";
import { runOn, startMachine } from "../simulate.js";
import type { History } from "./history.js";
import { type Purpose, Recorder, type Recording } from "./recorder.js";

/** A way to the outcomes on one search path. It tells the history of each module that it executes. */
export interface Strategy {
  outcomeOfImport(name: string): Outcome;
  outcomeOfMain(launch: Launch): Outcome;
}

export class Separately implements Strategy {
  constructor(
    private readonly launch: Launch,
    private readonly options: SimulationOptions,
    private readonly history: History,
  ) {}

  outcomeOfImport(name: string): Outcome {
    return this.outcomeOfMain(importLaunch(this.launch, name));
  }

  outcomeOfMain(launch: Launch): Outcome {
    return simulateRecording(launch, this.options, this.history).simulation.outcome;
  }
}

export function simulateRecording(
  launch: Launch,
  options: SimulationOptions,
  history: History,
  purpose: Purpose = "history",
): { simulation: Simulation; recording: Recording; steps: number } {
  const machine = startMachine(launch, options);
  const recorder = new Recorder(machine, purpose);
  const simulation = runOn(machine);
  const recording = recorder.take();
  history.note(recording, "alone");
  return { simulation, recording, steps: machine.steps };
}

export function importLaunch(launch: Launch, name: string): Launch {
  const code = `__import__(${repr(name)})`;
  const command = { ...launch.command, target: { kind: "code", code } } as const;
  return { ...launch, command, main: { kind: "code", code, filename: "<string>" } };
}
