import type { Origin } from "../../runtime/options.js";
import { WarmPool } from "../../runtime/pool.js";
import { InterpreterError } from "../../runtime/process/interpreter-error.js";
import { PythonError } from "../../runtime/python-error.js";
import { UsageError } from "../../support/errors.js";
import { type AttemptOptions, attempt } from "./attempt.js";
import { judge, type Verdict } from "./verdict.js";

export interface SuiteOptions extends AttemptOptions {
  readonly jobs: number;
  readonly preload: readonly string[];
  readonly update: boolean;
}

export interface ExampleResult extends Verdict {
  readonly script: string;
  readonly seconds: number;
}

/** Runs the examples side by side, and gives their results in order. After an abort it gives no more. */
export async function* runExamples(
  origin: Origin,
  scripts: readonly string[],
  options: SuiteOptions,
): AsyncGenerator<ExampleResult> {
  const { jobs, preload, signal } = options;
  const pool = new WarmPool(Promise.resolve(origin), { size: Math.min(jobs, scripts.length), preload });
  const close = () => void pool.close();
  signal.addEventListener("abort", close);
  try {
    await warmUp(pool, signal);
    for (const result of inTurns(scripts, jobs, (script) => testExample(pool, script, options))) {
      const finished = await result;
      if (finished) yield finished;
    }
  } finally {
    signal.removeEventListener("abort", close);
    await pool.close();
  }
}

/** Apart from the examples, so that none is blamed for a preload that fails. */
async function warmUp(pool: WarmPool, signal: AbortSignal): Promise<void> {
  try {
    await pool.warmUp();
  } catch (error) {
    if (signal.aborted) return;
    if (error instanceof PythonError) throw new UsageError(`cannot preload: ${error.type}: ${error.message}`);
    throw error instanceof InterpreterError ? new UsageError(error.message) : error;
  }
}

async function testExample(pool: WarmPool, script: string, options: SuiteOptions): Promise<ExampleResult | undefined> {
  const start = performance.now();
  const attempted = await attempt(pool, script, options);
  // What an interrupt has cut short must not become a baseline.
  if (options.signal.aborted) return undefined;
  return { script, seconds: (performance.now() - start) / 1000, ...judge(script, attempted, options.update) };
}

/** A promise for each item, of which only `limit` are at work at once. */
function inTurns<Item, Result>(items: readonly Item[], limit: number, work: (item: Item) => Promise<Result>) {
  const starters: (() => void)[] = [];
  const results = items.map(async (item, index) => {
    if (index >= limit) await new Promise<void>((start) => starters.push(start));
    return work(item).finally(() => starters.shift()?.());
  });
  // They are awaited in order, so one may fail long before it is looked at.
  for (const result of results) result.catch(() => {});
  return results;
}
