// What the commands share that run a program under a tool.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkOutput, type OutputKind, writeOutput } from "../files/outputs.js";
import type { Launch } from "../launch/launch.js";
import type { RunPlan } from "../repair/plan.js";
import type { Exit } from "../runtime/launch/execute.js";
import type { Tool } from "../runtime/launch/instructions.js";
import { UsageError } from "../support/errors.js";
import { ownCodeOf } from "../tools/own-code.js";
import { withScratchFolder } from "../tools/scratch.js";
import type { Invocation } from "./command.js";
import type { RepairOptions } from "./definitions/run.js";
import { endLike, launchToRun, planFor, runPlan } from "./running.js";
import { say } from "./say.js";

export async function launchForTool(invocation: Invocation<RepairOptions>): Promise<Launch> {
  const launch = await launchToRun(invocation);
  if (launch.main.kind === "repl")
    throw new UsageError("name a target: a file, -m MODULE, or any other that run takes");
  return launch;
}

export async function planForTool(invocation: Invocation<RepairOptions>): Promise<RunPlan> {
  return planFor(await launchForTool(invocation), invocation.options);
}

export function runTool(plan: RunPlan, options: RepairOptions, { name, settings }: Tool): Promise<Exit> {
  return runPlan(plan, options, { tool: { name, settings: { ownCode: ownCodeOf(plan.launch), ...settings } } });
}

export interface Observer<Report> extends Tool {
  /** Gives the text for stderr. `attachment` is a file that the agent may have written beside its report. */
  present(report: Report, attachment: string): string | Promise<string>;
}

/** Runs the program, presents the tool's report however the program ended, and then ends as it did. */
export async function observe<Report>(
  plan: RunPlan,
  options: RepairOptions,
  observer: Observer<Report>,
): Promise<number> {
  const exit = await withScratchFolder(async (folder) => {
    const files = { report: join(folder, "report"), attachment: join(folder, "attachment") };
    const exit = await runTool(plan, options, { name: observer.name, settings: { ...observer.settings, ...files } });
    const report = readReport<Report>(files.report);
    if (report !== undefined) await writeError(await observer.present(report, files.attachment));
    else if (plan.launch.main.kind !== "refused")
      await say("no report: the program ended without running its exit handlers");
    return exit;
  });
  return endLike(exit);
}

/** Checks the path before the program runs, so that a long run is not lost to a typing mistake. */
export function outputTo(file: string | undefined, kind: OutputKind) {
  if (file === undefined) return undefined;
  checkOutput(file, kind);
  return (contents: Uint8Array | string): void => writeOutput(file, kind, contents);
}

export function readReport<Report>(file: string): Report | undefined {
  try {
    return JSON.parse(readFileSync(file, "utf8"));
  } catch {
    return undefined;
  }
}

/** Waits for the text to be out, since this process may be about to die of a signal. */
function writeError(text: string): Promise<unknown> {
  return new Promise((resolve) => process.stderr.write(text === "" ? "" : `\n${text}`, resolve));
}
