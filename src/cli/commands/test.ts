import { availableParallelism, constants } from "node:os";
import { openEnvironment } from "../../environment/open.js";
import { renderExample, renderTally } from "../../report/examples-text.js";
import { renderJunit } from "../../report/junit.js";
import { colorsFor, displayPath } from "../../report/terminal.js";
import { UsageError } from "../../support/errors.js";
import { discoverExamples } from "../../tools/examples/discover.js";
import { type ExampleResult, runExamples } from "../../tools/examples/suite.js";
import type { Action } from "../command.js";
import { outputTo } from "../observing.js";
import { say } from "../say.js";

interface Options {
  readonly update?: boolean;
  readonly timeout?: string;
  readonly jobs?: string;
  readonly exclude?: readonly string[];
  readonly preload?: readonly string[];
  readonly junit?: string;
}

const DEFAULT_SECONDS = 30;
/** A timer cannot wait much longer. */
const MAX_SECONDS = 2_000_000;

export const action: Action<Options> = async ({ options, words }) => {
  if (words.length === 0) throw new UsageError("test takes a folder of example scripts");
  const settings = settingsOf(options);
  const writeJunit = outputTo(options.junit, "junit");
  const { scripts, orphans } = discoverExamples(words, options.exclude ?? []);
  const cwd = process.cwd();
  // A fixed seed keeps the order of a set the same from one run to the next.
  const variables = { PYTHONHASHSEED: "0", ...process.env };
  const environment = await openEnvironment({
    python: options.python,
    cwd,
    variables,
    near: words,
    trustsProject: true,
  });
  for (const notice of environment.notices ?? []) await say(notice);
  for (const orphan of orphans) await say(`${displayPath(orphan, cwd)} is the baseline of no script`);

  const signal = interruption();
  const results: ExampleResult[] = [];
  for await (const result of runExamples({ environment, cwd }, scripts, { ...settings, signal })) {
    results.push(result);
    process.stdout.write(renderExample(result, cwd, colorsFor(process.stdout)));
  }
  process.stdout.write(renderTally(results, scripts.length));
  writeJunit?.(renderJunit(scripts, results, cwd));
  if (signal.aborted) return 128 + signal.reason;
  return results.some(({ status }) => status === "failed") ? 1 : 0;
};

function settingsOf({ timeout, jobs: count, preload = [], update = false }: Options) {
  const seconds = Number(timeout ?? DEFAULT_SECONDS);
  const jobs = Number(count ?? availableParallelism());
  if (!(seconds > 0)) throw new UsageError(`--timeout takes a number of seconds above 0, not '${timeout}'`);
  if (!Number.isInteger(jobs) || jobs < 1) throw new UsageError(`--jobs takes a whole number above 0, not '${count}'`);
  return { timeLimit: 1000 * Math.min(seconds, MAX_SECONDS), jobs, preload, update };
}

/** Its reason is the signal's number. The reports are still written. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"] as const)
    process.once(name, () => controller.abort(constants.signals[name]));
  return controller.signal;
}
