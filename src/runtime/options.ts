import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Environment } from "../environment/environment.js";
import { openEnvironment } from "../environment/open.js";
import { statOf } from "../files/disk.js";
import { UsageError } from "../support/errors.js";
import type { OutputOptions } from "./process/transcript.js";
import { isPlainObject } from "./values/nodes.js";

export interface PlaceOptions {
  /** The working folder. */
  readonly cwd?: string | URL;
  /** Laid over the inherited variables. `undefined` removes one. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

export interface EnvironmentOptions extends PlaceOptions {
  /** As `--python`: a path, an environment's folder, a command, a version such as "3.12", or "embedded". */
  readonly python?: string;
}

export interface LimitOptions {
  /** In milliseconds, for each call, from when Python begins it. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

export interface StubOptions {
  /** Modules that may be absent. Importing one succeeds, and using it raises. */
  readonly stubMissing?: readonly string[];
}

/** The options of a run in an interpreter that has started already. */
export interface RunOptions extends PlaceOptions, LimitOptions, OutputOptions, StubOptions {
  /** `__name__`. By default the module's name, "<run_path>" for a path, and "__main__" with `repair`. */
  readonly runName?: string;
  /** Copied into the globals before the special ones are set. */
  readonly initGlobals?: Readonly<Record<string, unknown>>;
  /** Whether a module is in `sys.modules`, and its file in `sys.argv[0]`, while it runs. A path always is. */
  readonly alterSys?: boolean;
  /** `sys.argv[1:]`. */
  readonly args?: readonly string[];
  /** Standard input, which is empty by default. */
  readonly stdin?: string | Uint8Array;
  /** Starts the target as `mainspring run` would: as main, with the path that it needs. */
  readonly repair?: boolean;
}

/** The options of a run in an interpreter of its own. */
export interface StandaloneRunOptions extends Omit<RunOptions, "stdin">, EnvironmentOptions {
  /** Standard input. A stream is passed on as it comes. */
  readonly stdin?: string | Uint8Array | AsyncIterable<string | Uint8Array>;
}

type Rule = readonly [wanted: string, holds: (value: unknown) => boolean];

const isText = (value: unknown) => typeof value === "string";
const text: Rule = ["a string", isText];
const flag: Rule = ["true or false", (value) => typeof value === "boolean"];
const texts: Rule = ["an array of strings", (value) => Array.isArray(value) && value.every(isText)];
const count: Rule = ["a whole number above 0", (value) => Number.isInteger(value) && Number(value) > 0];
const listener: Rule = ["a function", (value) => typeof value === "function"];

const rules = {
  alterSys: flag,
  args: texts,
  assumeInstalled: flag,
  baseline: ["a path, or false", (value) => isText(value) || value === false],
  cache: flag,
  cwd: ["a path or a file URL", (value) => isText(value) || value instanceof URL],
  env: [
    "an object of strings",
    (value) => typeof value === "object" && Object.values(value ?? [0]).every((it) => it === undefined || isText(it)),
  ],
  envFile: text,
  exclude: texts,
  execute: flag,
  fork: flag,
  from: texts,
  ignore: texts,
  initGlobals: ["a plain object", isPlainObject],
  jobs: count,
  maxOutput: ["a number of bytes", (value) => typeof value === "number" && value >= 0],
  namespace: ["a plain object or a module", (value) => isPlainObject(value) || typeof value === "function"],
  onStderr: listener,
  onStdout: listener,
  preload: texts,
  python: text,
  pythonVersion: text,
  repair: flag,
  runName: text,
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  size: count,
  stdin: ["a string, bytes or a stream", (value) => isText(value) || ArrayBuffer.isView(value) || isStream(value)],
  strict: flag,
  stubMissing: texts,
  timeout: ["a number of milliseconds above 0", (value) => typeof value === "number" && value > 0],
} satisfies Record<string, Rule>;

export type OptionName = keyof typeof rules;

export const environmentOptionNames = ["python", "cwd", "env"] as const;
export const outputOptionNames = ["onStdout", "onStderr", "maxOutput"] as const;
export const runOptionNames = [
  ...(["runName", "initGlobals", "alterSys", "args", "stdin", "repair", "stubMissing"] as const),
  ...(["cwd", "env", "timeout", "signal"] as const),
  ...outputOptionNames,
];

/** For callers whom no compiler has checked. An option that is ignored in silence is the hardest to debug. */
export function checkOptions(options: object, known: readonly OptionName[]): void {
  if (!isPlainObject(options)) throw new UsageError("the options must be a plain object");
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!known.includes(name as OptionName)) {
      throw new UsageError(`there is no option '${name}' here: choose from ${known.toSorted().join(", ")}`);
    }
    const [wanted, holds] = rules[name as OptionName];
    if (!holds(value)) throw new UsageError(`the option '${name}' must be ${wanted}`);
  }
}

export function isStream(value: unknown): value is AsyncIterable<string | Uint8Array> {
  return typeof value === "object" && value !== null && Symbol.asyncIterator in value;
}

export function pathOf(path: string | URL): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (typeof path !== "string" || path === "") throw new UsageError("a path must be a file URL or a non-empty string");
  return path;
}

export function moduleName(name: string): string {
  if (typeof name !== "string" || name === "") throw new UsageError("a module's name must be a non-empty string");
  return name;
}

export function folderOf(cwd: string | URL | undefined, base = process.cwd()): string {
  if (cwd === undefined) return base;
  const folder = resolve(base, pathOf(cwd));
  if (!statOf(folder)?.isDirectory()) throw new UsageError(`the working folder ${folder} is not a folder`);
  return folder;
}

/** Where an interpreter starts. */
export interface Origin {
  readonly environment: Environment;
  readonly cwd: string;
}

/** Chooses the interpreter as the command line does. `near` are the files that will be worked on. */
export async function originOf(
  { python, cwd: folder, env }: EnvironmentOptions,
  { near = [], executes = true }: { near?: readonly string[]; executes?: boolean } = {},
): Promise<Origin> {
  const cwd = folderOf(folder);
  const variables = { ...process.env, ...env };
  const environment = await openEnvironment({ python, cwd, variables, near, trustsProject: executes });
  warnOfChoice(environment, { python });
  return { environment, cwd };
}

const warnings = new Set<string>();

/** Tells of a choice that the caller did not make, such as that of the embedded Python. */
export function warnOfChoice({ notices = [] }: Environment, { python }: EnvironmentOptions): void {
  for (const notice of python === undefined ? notices : []) {
    if (!warnings.has(notice)) process.emitWarning(notice, "MainspringWarning");
    warnings.add(notice);
  }
}
