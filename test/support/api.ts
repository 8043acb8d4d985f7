import { readFileSync } from "node:fs";
import { onTestFinished, vi } from "vitest";
import {
  createPool,
  type PoolOptions,
  type PythonOptions,
  runPath,
  type StandaloneRunOptions,
  startPython,
} from "../../src/index.js";
import { cleanEnv } from "./cli.js";
import { type Files, project } from "./project.js";
import { newestPython } from "./pythons.js";

// The API starts Python from this process, so these are the variables that it inherits.
process.env = cleanEnv();

export const python = newestPython.path;
export const libraryUrl = new URL("../../dist/index.js", import.meta.url).href;

function closedAfterTest<T extends { close(): Promise<void> }>(resource: T): T {
  onTestFinished(() => resource.close());
  return resource;
}

/** Runs this text as `main.py`, in a new folder. */
export async function runSource(source: string, options: StandaloneRunOptions = {}, files: Files = {}) {
  const cwd = project({ "main.py": source, ...files });
  return closedAfterTest(await runPath("main.py", { python, cwd, ...options }));
}

export async function startIn(files: Files, options: PythonOptions = {}) {
  const cwd = project(files);
  return { cwd, lasting: closedAfterTest(await startPython({ python, cwd, ...options })) };
}

export function poolIn(files: Files, options: PoolOptions = {}) {
  const cwd = project(files);
  return { cwd, pool: closedAfterTest(createPool({ python, cwd, ...options })) };
}

export async function rejection<T extends Error>(promise: PromiseLike<unknown>, kind: { prototype: T }): Promise<T> {
  try {
    await promise;
  } catch (error) {
    if (Object.prototype.isPrototypeOf.call(kind.prototype, error as object)) return error as T;
    throw error;
  }
  throw new Error("expected a rejection");
}

export const hasProc = process.platform === "linux";

/** A zombie has ended, though nobody may have come to collect it. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return !hasProc || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

export function untilEnded(...pids: number[]): Promise<unknown> {
  return vi.waitUntil(() => !pids.some(isRunning), { timeout: 20_000 });
}
