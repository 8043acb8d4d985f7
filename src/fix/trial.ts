// Launches with which an edit is tried.
import type { Launch } from "../launch/launch.js";
import { importCode } from "../project/subject.js";
import type { SimulationOptions } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { importNameOf } from "./member.js";
import type { Change } from "./remedy.js";

/** The same interpreter and path, with nothing to do but import a module and then run some code. */
export function importingFirst(launch: Launch, module: string, then = ""): Launch {
  return { ...launch, main: { kind: "code", code: `${importCode(module)}\n${then}`, filename: "<string>" } };
}

/** Whether the import that a change defers would fail when its time comes. `launch` has the change. */
export function failsLater(launch: Launch, { member, deferredImport }: Change, options: SimulationOptions): boolean {
  if (deferredImport === undefined) return false;
  const { outcome } = simulate(importingFirst(launch, importNameOf(member.execution), deferredImport), options);
  const [outermost] = outcome.status === "fails" ? outcome.failure.stack : [];
  return outermost !== undefined && outermost.source.positionOf(outermost.start).line > 1;
}
