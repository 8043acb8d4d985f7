// The steps that `run` and the tools share: plan, announce, execute, explain a failure, and end as the program did.
import { constants } from "node:os";
import type { Launch } from "../launch/launch.js";
import { exactPlan, type LateImport, type RunPlan } from "../repair/plan.js";
import { inheritedDescriptors } from "../runtime/launch/descriptors.js";
import { type ExecuteOptions, type Exit, executePlan } from "../runtime/launch/execute.js";
import { messageOf, UsageError } from "../support/errors.js";
import type { Invocation } from "./command.js";
import type { RepairOptions } from "./definitions/run.js";
import { type LaunchSettings, launchFrom } from "./launch-from.js";
import { say } from "./say.js";

export function launchToRun(invocation: Invocation<RepairOptions>, settings: LaunchSettings = {}): Promise<Launch> {
  const { exact, quiet, realNames } = invocation.options;
  if (exact && realNames) throw new UsageError("--real-names is a repair, and --exact allows none");
  inheritedDescriptors();
  return launchFrom(invocation, { trustsProject: true, isQuiet: quiet || exact, ...settings });
}

/** A fault in our analysis never stops a program. */
export async function planFor(launch: Launch, { exact, realNames }: RepairOptions): Promise<RunPlan> {
  if (exact) return exactPlan(launch);
  try {
    const { planRun } = await import("../repair/repair.js");
    return planRun(launch, { realNames });
  } catch (error) {
    await reportFallback(error);
    return exactPlan(launch);
  }
}

export async function runPlan(plan: RunPlan, options: RepairOptions, extras: ExecuteOptions = {}): Promise<Exit> {
  const isSilent = options.quiet || options.exact;
  if (!isSilent) await announce(plan);
  const noticeOf = isSilent || !plan.lateImports?.length ? undefined : await lateNotices(plan);
  const exit = await executePlan(plan, { ...extras, noticeOf, isExact: options.exact });
  if (!isSilent && exit.kind === "exited" && exit.hasFailed !== false) {
    await addFindings(plan, exit.hasFailed).catch((error) => reportFault("could not explain this failure", error));
  }
  return exit;
}

/** Gives the program's exit code, or dies of its signal. */
export function endLike(exit: Exit): number {
  if (exit.kind === "exited") return exit.code;
  // Node ignores or handles some signals by itself. Removing the last listener restores the default.
  if (exit.signal !== "SIGKILL") process.on(exit.signal, endLike).removeAllListeners(exit.signal);
  process.kill(process.pid, exit.signal);
  return 128 + constants.signals[exit.signal];
}

async function announce({ typed, launch }: RunPlan): Promise<void> {
  if (launch === typed) return;
  const { shellCommand } = await import("../launch/shell.js");
  await say(`running as: ${shellCommand(launch)}`);
}

async function lateNotices({ launch: { cwd } }: RunPlan): Promise<(late: LateImport) => string> {
  const { displayPath, printable } = await import("../report/terminal.js");
  return ({ file, line, folder, package: name }) => {
    const remedy = `adding ${displayPath(folder, cwd)} to the path${name ? `, and main to the package ${printable(name)}` : ""}`;
    return `mainspring: the import at ${displayPath(file, cwd)}:${line} would fail: ${remedy}\n`;
  };
}

async function addFindings(plan: RunPlan, hasFailed: true | undefined): Promise<void> {
  const { findingsOfRun } = await import("../rules/diagnose.js");
  const { renderFindings } = await import("../report/findings-text.js");
  const { colorsFor } = await import("../report/terminal.js");
  const findings = findingsOfRun(plan);
  // Without an agent's word for it, an exit code counts as a failure only if one was predicted.
  if (!findings.some(({ severity }) => hasFailed || severity === "error")) return;
  process.stderr.write(`\n${renderFindings(findings, { cwd: plan.launch.cwd, color: colorsFor(process.stderr) })}`);
}

export function reportFallback(error: unknown): Promise<void> {
  return reportFault("could not analyse this launch, so it runs as typed", error);
}

async function reportFault(consequence: string, error: unknown): Promise<void> {
  if (process.env.MAINSPRING_DEBUG) console.error(error);
  await say(`${consequence} (${messageOf(error)})`);
}
