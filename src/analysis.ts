// The commands that execute nothing, as functions. Each gives what its command prints with --json.

import { currentResult, openSession, requestOf } from "./check/check.js";
import { finalReport, type ReportOptions } from "./check/final-report.js";
import type { CheckReport } from "./check/report.js";
import { type Explanation, explainLaunch } from "./explain/explanation.js";
import { parseCommand } from "./launch/command-line.js";
import { createLaunch } from "./launch/create.js";
import type { Launch } from "./launch/launch.js";
import { findSpec as findSpecIn, type SpecReport } from "./launch/which.js";
import {
  checkOptions,
  type EnvironmentOptions,
  environmentOptionNames,
  folderOf,
  moduleName,
  originOf,
  pathOf,
  warnOfChoice,
} from "./runtime/options.js";
import { refuseSealed } from "./runtime/sealed/signature.js";
import { UsageError } from "./support/errors.js";

export interface FindSpecOptions extends EnvironmentOptions {
  /** The launch whose path is searched, as the words after `python`. By default, that of the working folder. */
  readonly from?: readonly string[];
}

export interface CheckOptions extends EnvironmentOptions, ReportOptions {
  /** False is `--no-cache`. */
  readonly cache?: boolean;
  /** Other versions to judge the project for: "3.9", "3.9,3.12", "lowest" or "all". */
  readonly pythonVersion?: string;
  /** Makes a note of the declared dependencies that are not installed. */
  readonly assumeInstalled?: boolean;
  /** Has CPython import each module, with whatever side effects that has. */
  readonly execute?: boolean;
  /** With `execute`: how many imports run at once. */
  readonly jobs?: number;
  /** With `execute`: how many milliseconds one import may take. */
  readonly timeout?: number;
  /** With `execute`: a file of `NAME=value` lines. */
  readonly envFile?: string;
}

const checkOptionNames = [
  "cache",
  "baseline",
  "strict",
  "ignore",
  "exclude",
  "pythonVersion",
  "assumeInstalled",
  "execute",
  "jobs",
  "timeout",
  "envFile",
] as const;

/** `mainspring which`: the file that a name finds, every place tried, and the files that it hides. */
export async function findSpec(name: string, options: FindSpecOptions = {}): Promise<SpecReport> {
  checkOptions(options, [...environmentOptionNames, "from"]);
  const launch = await launchFrom(options.from ?? [], options);
  if (launch.main.kind === "refused") throw new UsageError(launch.main.message);
  return findSpecIn(launch, moduleName(name));
}

/** `mainspring explain`: what python will do with a script, or with the words of a launch such as `["-m", "shop"]`. */
export async function explain(
  launch: string | URL | readonly string[],
  options: EnvironmentOptions = {},
): Promise<Explanation> {
  checkOptions(options, environmentOptionNames);
  return explainLaunch(await launchFrom(wordsOf(launch), options));
}

/** `mainspring check`: whether each module can be imported first, and whether each entry point starts. */
export async function check(
  paths: string | URL | readonly string[] = [],
  options: CheckOptions = {},
): Promise<CheckReport> {
  checkOptions(options, [...environmentOptionNames, ...checkOptionNames]);
  const settings = {
    ...options,
    paths: wordsOf(paths),
    cwd: folderOf(options.cwd),
    env: { ...process.env, ...options.env },
    timeout: options.timeout && options.timeout / 1000,
  };
  const request = requestOf(settings);
  const session = await openSession(request, settings);
  warnOfChoice(session.environment, options);
  const result = await currentResult(session, settings);
  return finalReport({ request, options, environment: session.environment, result });
}

function wordsOf(given: string | URL | readonly string[]): string[] {
  if (!Array.isArray(given)) return [pathOf(given as string | URL)];
  if (given.some((word) => typeof word !== "string")) throw new UsageError("expected a string, or an array of strings");
  return given;
}

async function launchFrom(words: readonly string[], options: EnvironmentOptions): Promise<Launch> {
  const command = parseCommand(words);
  const near = command.target.kind === "path" ? [command.target.path] : [];
  const { environment, cwd } = await originOf(options, { near, executes: false });
  const launch = createLaunch(environment, command, cwd);
  refuseSealed(launch);
  return launch;
}
