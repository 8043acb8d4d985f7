import { type ChildProcess, spawn } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Writable } from "node:stream";
import { messageOf, UsageError } from "../../files/errors.js";
import type { RunPlan } from "../../repair/plan.js";
import { inheritedDescriptors } from "./descriptors.js";
import { type AgentOptions, instructionsFor } from "./instructions.js";
import { marshal } from "./marshal.js";
import { withRawBytes } from "./raw-bytes.js";
import { launcherOf, type Start, startOf } from "./start.js";
import { Supervisor } from "./supervisor.js";

export interface ExecuteOptions extends Omit<AgentOptions, "failureMarker"> {
  /** Ends the program: by SIGTERM, and by SIGKILL if that has not done it soon. */
  readonly stop?: AbortSignal;
}

export type Exit =
  | { readonly kind: "killed"; readonly signal: NodeJS.Signals }
  /** `hasFailed` is for an uncaught exception or a refusal. It is undefined where there was no agent to tell. */
  | { readonly kind: "exited"; readonly code: number; readonly hasFailed: boolean | undefined };

const GRACE_MS = 3000;

/** Runs a program in place of this process: with its terminal, its descriptors and its signals. */
export async function executePlan(plan: RunPlan, options: ExecuteOptions = {}): Promise<Exit> {
  const launcher = launcherOf(plan, options);
  const stdio = inheritedStdio();
  const channel = stdio.indexOf("ignore");
  if (launcher) stdio[channel] = "pipe";
  const start = withRawBytes(startOf(plan, options, launcher, channel));
  const failureMarker = launcher && !options.isExact ? unusedPath() : undefined;

  const supervisor = new Supervisor();
  try {
    const child = spawn(start.executable, start.args, { stdio, env: start.variables });
    supervisor.watch(child);
    if (launcher) send(child, channel, instructionsFor(plan, { ...options, failureMarker }, launcher));
    options.stop?.addEventListener("abort", () => terminate(child));
    const { code, signal } = await endOf(child, start);
    const isMarked = failureMarker === undefined ? undefined : takeMarker(failureMarker);
    if (signal) return { kind: "killed", signal };
    return { kind: "exited", code, hasFailed: code !== 0 && (plan.launch.main.kind === "refused" || isMarked) };
  } finally {
    await supervisor.release();
  }
}

/** Each inherited descriptor keeps its number, and at least one number is left free. */
function inheritedStdio(): (number | "ignore" | "pipe")[] {
  const open = new Set([0, 1, 2, ...inheritedDescriptors()]);
  return Array.from({ length: Math.max(...open) + 2 }, (_, number) => (open.has(number) ? number : "ignore"));
}

function send(child: ChildProcess, channel: number, instructions: object): void {
  const socket = child.stdio?.[channel] as Writable | undefined;
  // An interpreter that only prints its version, or refuses a flag, never reads.
  socket?.on("error", () => {}).write(marshal(instructions), () => socket.destroy());
}

function endOf(child: ChildProcess, { executable }: Start): Promise<{ code: number; signal: NodeJS.Signals | null }> {
  return new Promise((resolve, reject) => {
    child.on("exit", (code, signal) => resolve({ code: code ?? 1, signal }));
    child.on("error", (error) => reject(new UsageError(`cannot start ${executable}: ${messageOf(error)}`)));
  });
}

function terminate(child: ChildProcess): void {
  if (child.kill("SIGTERM")) setTimeout(() => child.kill("SIGKILL"), GRACE_MS).unref();
}

function unusedPath(): string {
  return join(tmpdir(), `mainspring-${process.pid}-${Math.random().toString(36).slice(2)}`);
}

function takeMarker(path: string): boolean {
  if (!existsSync(path)) return false;
  rmSync(path, { force: true });
  return true;
}
