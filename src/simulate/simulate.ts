import type { Launch } from "../launch/launch.js";
import { executeImport, executeImportFrom } from "./imports/import-statements.js";
import { hasSubmodule, importModule } from "./imports/importer.js";
import { loadLazySubmodule, resolveLazy } from "./imports/lazy-imports.js";
import { describeMain, runMain } from "./imports/main.js";
import type { Simulation, SimulationOptions } from "./result.js";
import { globalsOf } from "./state/data.js";
import { Machine } from "./state/machine.js";
import { loadStartupModules } from "./state/native-modules.js";
import type { Services } from "./state/services.js";
import { models } from "./stdlib/index.js";
import { limits } from "./trust/budgets.js";
import { judge } from "./trust/verdict.js";

const services: Services = {
  importer: { executeImport, executeImportFrom, resolveLazy, loadLazySubmodule, importModule, hasSubmodule },
  models,
};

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
    executions: machine.log.executions,
    events: machine.log.events,
    outcome,
    globals: globalsOf(machine, machine.options.readGlobals ?? []),
    hasUnreadCode: machine.log.isIncomplete || outcome.status === "unknown",
  };
}

/** An interpreter as it is when `site` has run. */
export function startMachine(launch: Launch, options: SimulationOptions): Machine {
  const machine = new Machine(launch, options, services, options.maxSteps ?? limits.totalSteps);
  loadStartupModules(machine);
  return machine;
}
