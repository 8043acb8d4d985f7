import { UsageError } from "../../files/errors.js";
import type { Action } from "../command.js";
import type { RepairOptions } from "../definitions/run.js";
import { endLike, launchToRun, planFor, runPlan } from "../running.js";

interface RunOptions extends RepairOptions {
  readonly print?: boolean;
  readonly watch?: boolean;
}

export const action: Action<RunOptions> = async (invocation) => {
  const { options } = invocation;
  if (options.print && options.watch) throw new UsageError("--print runs nothing, so there is nothing to --watch");
  if (options.watch) return (await import("../watching.js")).runWatching(invocation);
  const plan = await planFor(await launchToRun(invocation), options);
  if (!options.print) return endLike(await runPlan(plan, options, { typedWords: invocation.words }));
  const { shellCommand } = await import("../../launch/shell.js");
  process.stdout.write(`${shellCommand(plan.launch)}\n`);
  return 0;
};
