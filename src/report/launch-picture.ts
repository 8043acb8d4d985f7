// What the page and the graph of a launch both show.
import type { Execution, Simulation } from "../simulate/result.js";
import { type Ending, endingOf } from "./launch-ending.js";

export interface LaunchPicture {
  readonly simulation: Simulation;
  readonly ending: Ending;
  readonly isShown: (execution: Execution) => boolean;
  /** Whether it is of the start-up of an application that the launch hands to a framework. */
  readonly isApplication: boolean;
}

/** The simulations must have been made with `timeline`. `started` is that of the application that decides the outcome. */
export function pictureOf(whole: Simulation & { readonly started?: Simulation }, showsAll = false): LaunchPicture {
  const { started, launch, outcome } = whole;
  const simulation = started ? { ...started, launch, outcome } : whole;
  const ending = endingOf(simulation);
  const involved = new Set([...ending.stack.map(({ execution }) => execution), ending.uncompiled?.module]);
  // Where the project has no files in it, it is an installed package that was asked about.
  const hasOwnFiles = simulation.executions.some(
    ({ ownership, file }) => ownership === "project" && file !== undefined,
  );
  const isShown = (execution: Execution) => {
    // An application's main is code that its adapter wrote.
    if (execution.name === "__main__") return execution !== started?.main?.execution;
    return showsAll || involved.has(execution) || execution.ownership === (hasOwnFiles ? "project" : "installed");
  };
  return { simulation, ending, isShown, isApplication: started !== undefined };
}
