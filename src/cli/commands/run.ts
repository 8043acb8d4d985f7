import { UsageError } from "../../files/errors.js";
import type { Launch } from "../../launch/launch.js";
import { exactPlan } from "../../repair/plan.js";
import { executePlan } from "../../runtime/launch/execute.js";
import type { KeyOptions } from "../../runtime/sealed/key.js";
import { type SealedFile, sealedTarget } from "../../runtime/sealed/signature.js";
import type { Action } from "../command.js";
import type { RepairOptions } from "../definitions/run.js";
import { endLike, launchToRun, planFor, runPlan } from "../running.js";

interface RunOptions extends RepairOptions, KeyOptions {
  readonly print?: boolean;
  readonly watch?: boolean;
}

export const action: Action<RunOptions> = async (invocation) => {
  const { options } = invocation;
  if (options.print && options.watch) throw new UsageError("--print runs nothing, so there is nothing to --watch");
  if (options.watch) return (await import("../watching.js")).runWatching(invocation);
  const launch = await launchToRun(invocation, { takesSealed: !options.print });
  const sealed = sealedTarget(launch);
  if (sealed) return runSealed(launch, sealed, options);
  // Whoever gives a key counts on the check that it makes.
  if ((options.keyFile ?? options.keyEnv) !== undefined) {
    throw new UsageError(`a key was given, but ${launch.argv[0] || "the target"} is not a sealed archive`);
  }
  const plan = await planFor(launch, options);
  if (!options.print) return endLike(await runPlan(plan, options, { typedWords: invocation.words }));
  const { shellCommand } = await import("../../launch/shell.js");
  process.stdout.write(`${shellCommand(plan.launch)}\n`);
  return 0;
};

/** The launch was repaired when it was packed, and a failure gets no findings: they would quote the source. */
async function runSealed(typed: Launch, sealed: SealedFile, options: RunOptions): Promise<number> {
  const { unseal } = await import("../../runtime/sealed/unseal.js");
  const { launch, prelude } = unseal(typed, sealed, options);
  return endLike(await executePlan(exactPlan(launch), { prelude, isExact: true }));
}
