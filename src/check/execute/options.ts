import { availableParallelism } from "node:os";
import { UsageError } from "../../support/errors.js";

export interface ExecuteOptions {
  /** Imports each module for real, with its side effects, to confirm the prediction. */
  readonly execute?: boolean | undefined;
  /** With `execute`: how many imports run at once. By default, the number of processors. */
  readonly jobs?: number | string | undefined;
  /** With `execute`: the seconds that one import may take. By default, 60. */
  readonly timeout?: number | string | undefined;
  /** With `execute`: a file of `NAME=value` lines. A variable that is set already keeps its value. */
  readonly envFile?: string | undefined;
}

export interface Limits {
  readonly jobs: number;
  readonly timeout: number;
}

const DEFAULT_TIMEOUT = 60;

export function limitsOf(options: ExecuteOptions): Limits {
  const jobs = Number(options.jobs ?? availableParallelism());
  const timeout = Number(options.timeout ?? DEFAULT_TIMEOUT);
  if (!(Number.isInteger(jobs) && jobs > 0)) {
    throw new UsageError(`--jobs takes a whole number above 0, not '${options.jobs}'`);
  }
  if (!(timeout > 0)) throw new UsageError(`--timeout takes a number of seconds above 0, not '${options.timeout}'`);
  return { jobs, timeout };
}
