import { existsSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../../environment/environment.js";
import type { RunPlan } from "../../repair/plan.js";
import { type AgentOptions, instructionsFor } from "./instructions.js";
import { type Ending, InterpreterProcess } from "./process.js";
import { launcherOf, startOf } from "./start.js";

export interface ExecuteOptions extends Omit<AgentOptions, "failureMarker"> {
  /** Gives the program a standard output that leads nowhere. */
  readonly discardsOutput?: boolean;
  /** Terminates the program. */
  readonly stop?: AbortSignal;
  /** An interpreter that is waiting already. It is used if the plan would have started it in just that way. */
  readonly headStart?: InterpreterProcess | undefined;
}

export type Exit =
  | { readonly kind: "killed"; readonly signal: NodeJS.Signals }
  /** `hasFailed` is for an uncaught exception or a refusal. It is undefined where there was no agent to tell. */
  | { readonly kind: "exited"; readonly code: number; readonly hasFailed: boolean | undefined };

/** Runs a program in place of this process. */
export async function executePlan(plan: RunPlan, options: ExecuteOptions = {}): Promise<Exit> {
  const { headStart } = options;
  const launcher = launcherOf(plan, options);
  const start = startOf(plan, options, launcher);
  const isStarted = headStart !== undefined && JSON.stringify(headStart.start) === JSON.stringify(start);
  const early = isStarted ? undefined : await headStart?.dismiss();
  if (early) return exitOf(early, undefined);

  const interpreter = isStarted ? headStart : new InterpreterProcess(start, options.discardsOutput);
  const failureMarker = launcher && !options.isExact ? unusedPath() : undefined;
  if (launcher) interpreter.instruct(instructionsFor(plan, { ...options, failureMarker }, launcher));
  options.stop?.addEventListener("abort", () => interpreter.terminate());
  const ending = await interpreter.ended;
  const isMarked = failureMarker === undefined ? undefined : takeMarker(failureMarker);
  return exitOf(ending, plan.launch.main.kind === "refused" || isMarked);
}

/** Runs `python WORDS`, for when not even a launch could be made of them. */
export async function executeAsTyped({ interpreter, variables }: Environment, words: readonly string[]): Promise<Exit> {
  return exitOf(
    await new InterpreterProcess({ executable: interpreter.executable, args: words, variables }).ended,
    false,
  );
}

function exitOf({ code, signal }: Ending, hasFailed: boolean | undefined): Exit {
  return signal ? { kind: "killed", signal } : { kind: "exited", code, hasFailed: code !== 0 && hasFailed };
}

function unusedPath(): string {
  return join(tmpdir(), `mainspring-${process.pid}-${Math.random().toString(36).slice(2)}`);
}

function takeMarker(path: string): boolean {
  if (!existsSync(path)) return false;
  rmSync(path, { force: true });
  return true;
}
