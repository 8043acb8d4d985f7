import type { Launch } from "../launch/launch.js";
import { describeMain, runMain } from "./imports/main.js";
import type { Simulation, SimulationOptions } from "./result.js";
import { Machine } from "./state/machine.js";
import { loadStartupModules } from "./state/native-modules.js";
import { judge } from "./trust/verdict.js";

/** Says what a launch will do, without executing any of it. */
export function simulate(launch: Launch, options: SimulationOptions = {}): Simulation {
  return runOn(startMachine(launch, options));
}

export function runOn(machine: Machine): Simulation {
  const { launch } = machine;
  const outcome = judge(machine, () => runMain(machine));
  return {
    launch,
    main: describeMain(machine),
    executions: machine.executions,
    events: machine.events,
    outcome,
    hasUnreadCode: machine.hasUnreadSince() || outcome.status === "unknown",
  };
}

/** An interpreter as it is when `site` has run. */
export function startMachine(launch: Launch, options: SimulationOptions): Machine {
  const machine = new Machine(launch, options);
  loadStartupModules(machine);
  return machine;
}
