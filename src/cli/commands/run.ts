import type { Environment } from "../../environment/environment.js";
import { withoutPython } from "../../launch/command-line.js";
import type { Launch, PythonCommand } from "../../launch/launch.js";
import { exactPlan } from "../../repair/plan.js";
import { type ExecuteOptions, executeAsTyped, executePlan } from "../../runtime/launch/execute.js";
import { headStartFor } from "../../runtime/launch/head-start.js";
import type { InterpreterProcess } from "../../runtime/launch/process.js";
import type { KeyOptions } from "../../runtime/sealed/key.js";
import { type SealedFile, sealedTarget } from "../../runtime/sealed/signature.js";
import { UsageError } from "../../support/errors.js";
import type { Action } from "../command.js";
import type { RepairOptions } from "../definitions/run.js";
import { workingFolder } from "../launch-from.js";
import { endLike, launchToRun, planFor, reportFallback, runPlan } from "../running.js";

interface RunOptions extends RepairOptions, KeyOptions {
  readonly print?: boolean;
  readonly watch?: boolean;
}

export const action: Action<RunOptions> = async (invocation) => {
  const { options } = invocation;
  const words = withoutPython(invocation.words);
  if (options.print && options.watch) throw new UsageError("--print runs nothing, so there is nothing to --watch");
  if (options.watch) return (await import("../watching.js")).runWatching(invocation);
  let environment: Environment | undefined;
  let headStart: InterpreterProcess | undefined;
  const onEnvironment = (opened: Environment, command: PythonCommand) => {
    environment = opened;
    if (!options.print && !options.exact) headStart = headStartFor(opened, command, words, workingFolder());
  };
  let launch: Launch | undefined;
  try {
    launch = await launchToRun(invocation, { takesSealed: !options.print, onEnvironment });
    return await runLaunch(launch, options, { typedWords: launch.commandName ? undefined : words, headStart });
  } catch (error) {
    const hasKey = (options.keyFile ?? options.keyEnv) !== undefined;
    if (launch || !environment || error instanceof UsageError || options.print || hasKey) throw error;
    await reportFallback(error);
    return endLike(await executeAsTyped(environment, words));
  } finally {
    await headStart?.dismiss();
  }
};

async function runLaunch(launch: Launch, options: RunOptions, extras: ExecuteOptions): Promise<number> {
  const sealed = sealedTarget(launch);
  if (sealed) return runSealed(launch, sealed, options);
  // Whoever gives a key counts on the check that it makes.
  if ((options.keyFile ?? options.keyEnv) !== undefined) {
    throw new UsageError(`a key was given, but ${launch.argv[0] || "the target"} is not a sealed archive`);
  }
  const plan = await planFor(launch, options);
  if (!options.print) return endLike(await runPlan(plan, options, extras));
  const { shellCommand } = await import("../../launch/shell.js");
  process.stdout.write(`${shellCommand(plan.launch)}\n`);
  return 0;
}

/** The launch was repaired when it was packed, and a failure gets no findings: they would quote the source. */
async function runSealed(typed: Launch, sealed: SealedFile, options: RunOptions): Promise<number> {
  const { unseal } = await import("../../runtime/sealed/unseal.js");
  const { launch, prelude } = unseal(typed, sealed, options);
  return endLike(await executePlan(exactPlan(launch), { prelude, isExact: true }));
}
