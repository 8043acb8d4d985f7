import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { parseEnv } from "node:util";
import type { Variables } from "../../environment/variables.js";
import { messageOf, UsageError } from "../../support/errors.js";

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

export function variablesIn(envFile: string, cwd: string): Variables {
  let text: string;
  try {
    text = readFileSync(resolve(cwd, envFile), "utf8");
  } catch (error) {
    throw new UsageError(`cannot read the --env-file ${envFile}: ${messageOf(error)}`);
  }
  const variables = parseEnv(text.replace(/^\uFEFF/, "")) as Variables;
  const isWellFormed = !text.includes("\0") && Object.keys(variables).every((name) => /^[^\s=]+$/.test(name));
  if (!isWellFormed) throw new UsageError(`the --env-file ${envFile} has a line that is not NAME=value`);
  return variables;
}
