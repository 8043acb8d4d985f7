import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The words that start the built CLI. */
export const cli = [process.execPath, fileURLToPath(new URL("../dist/mainspring.cjs", import.meta.url))] as const;

/** One thing to time. It throws if it did not do its work. */
export type Task = () => unknown;

export interface CommandOptions {
  readonly cwd?: string;
  /** Added to this process's variables. */
  readonly env?: Record<string, string | undefined>;
  /** The exit codes that count as success. */
  readonly exitCodes?: readonly number[];
}

/** A task that runs a program to its end. */
export function command(words: readonly string[], { cwd, env, exitCodes = [0] }: CommandOptions = {}): Task {
  const [program = "", ...args] = words;
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 1 << 30 };
  return () => {
    const { status, stderr, error } = spawnSync(program, args, options);
    if (status === null || !exitCodes.includes(status)) throw new Error(`${words.join(" ")}: ${error ?? stderr}`);
  };
}

/** Each task's median time in milliseconds. The tasks take turns, so that a busy moment weighs on all alike. */
export async function sideBySide<Name extends string>(
  tasks: Record<Name, Task>,
  { rounds = 10, warmups = 1 } = {},
): Promise<Record<Name, number>> {
  const entries = Object.entries<Task>(tasks).map(([name, task]) => ({ name, task, times: [] as number[] }));
  for (let round = -warmups; round < rounds; round++) {
    for (const { task, times } of entries) {
      const start = performance.now();
      await task();
      if (round >= 0) times.push(performance.now() - start);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)])) as Record<Name, number>;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

export function printFigure(label: string, value: number, unit: string, remark = ""): void {
  const digits = Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0;
  console.log(`  ${label.padEnd(60)}${value.toFixed(digits).padStart(9)} ${unit.padEnd(3)} ${remark}`.trimEnd());
}

export function printTimes(times: Record<string, number>): void {
  for (const [label, milliseconds] of Object.entries(times)) printFigure(label, milliseconds, "ms");
}

/** Prints a figure beside its target. A miss makes the whole run exit with 1. */
export function holdTarget(
  label: string,
  value: number,
  unit: string,
  target: { atMost: number } | { atLeast: number },
) {
  const [wanted, holds] =
    "atMost" in target
      ? [`at most ${target.atMost}`, value <= target.atMost]
      : [`at least ${target.atLeast}`, value >= target.atLeast];
  printFigure(label, value, unit, `${holds ? "holds" : "MISSES"}: ${wanted}`);
  if (!holds) process.exitCode = 1;
}

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "mainspring-bench-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A folder that is removed when the benchmarks end. */
export function scratchFolder(): string {
  return mkdtempSync(join(scratch, "part-"));
}
