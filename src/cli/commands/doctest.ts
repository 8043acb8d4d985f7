import { exactPlan } from "../../repair/plan.js";
import { doctestSubjects, isTextFile } from "../../tools/doctest.js";
import { namedModule, withImportableName, withModuleTarget } from "../../tools/module-target.js";
import type { Action } from "../command.js";
import type { RepairOptions } from "../definitions/run.js";
import { launchForTool, runTool } from "../observing.js";
import { endLike, planFor } from "../running.js";

interface DoctestOptions extends RepairOptions {
  readonly verbose?: boolean;
  readonly option?: readonly string[];
}

export const action: Action<DoctestOptions> = async (invocation) => {
  const { options } = invocation;
  const typed = withModuleTarget(await launchForTool(invocation));
  const launch = options.exact ? typed : withImportableName(typed);
  const isNoProgram = isTextFile(launch) || namedModule(launch)?.submoduleSearchLocations;
  const plan = isNoProgram ? { ...exactPlan(launch), typed } : await planFor(typed, options);
  const settings = { ...doctestSubjects(plan), verbose: options.verbose ?? false, options: options.option ?? [] };
  // Nothing runs as main, so there is nothing to share.
  return endLike(
    await runTool({ ...plan, sharesMain: false, usesRealNames: false }, options, { name: "doctests", settings }),
  );
};
