import { resolve } from "node:path";
import type { ModuleSpec } from "../importlib/spec.js";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import { UsageError } from "../support/errors.js";
import { type Globals, useNamespace } from "./globals.js";
import {
  checkOptions,
  type EnvironmentOptions,
  environmentOptionNames,
  moduleName,
  type Origin,
  originOf,
  pathOf,
  type RunOptions,
  runOptionNames,
  type StandaloneRunOptions,
} from "./options.js";
import { Transcript } from "./process/transcript.js";
import { PythonError, sourceOf } from "./python-error.js";
import { type Run, runIn } from "./run.js";
import { launchOf, type RunTarget } from "./run-request.js";
import { runAlone } from "./standalone.js";

export interface CodeRunnerOptions extends Omit<StandaloneRunOptions, keyof EnvironmentOptions> {
  /**
   * Where to run: a plain object, the `globals` of a run that is still open, or a module of a lasting interpreter.
   * An object is filled with the globals, and the next run that is given it goes on in the same namespace.
   */
  readonly namespace?: object;
}

/** Code that has been found, and has not run. Nor have its parent packages. */
export interface CodeRunner {
  /** Undefined for a script, whose `__spec__` is `None`. */
  readonly spec: ModuleSpec | undefined;
  /** An absolute path. Undefined for a frozen module without a source. */
  readonly file: string | undefined;
  /** The file's text when it was found. Undefined for bytecode. */
  readonly source: string | undefined;
  /** In a new interpreter each time, unless `namespace` lives in one. */
  run<G = Globals>(options?: CodeRunnerOptions): Promise<Run<G>>;
}

const runnerOptionNames = [...runOptionNames.filter((name) => name !== "cwd" && name !== "env"), "namespace" as const];

/** The first stage of `runModule`. */
export async function getModuleRunner(name: string, options: EnvironmentOptions = {}): Promise<CodeRunner> {
  checkOptions(options, environmentOptionNames);
  return createRunner({ kind: "module", target: moduleName(name) }, await originOf(options));
}

/** The first stage of `runPath`. */
export async function getPathRunner(path: string | URL, options: EnvironmentOptions = {}): Promise<CodeRunner> {
  checkOptions(options, environmentOptionNames);
  const target = pathOf(path);
  return createRunner({ kind: "path", target }, await originOf(options, { near: [target] }));
}

function createRunner(target: RunTarget, origin: Origin): CodeRunner {
  const { spec, file, isBytecode } = locate(target, origin);
  return {
    spec,
    file,
    source: file === undefined || isBytecode ? undefined : sourceOf(origin.environment.sources, file)?.text,
    async run(options = {}) {
      checkOptions(options, runnerOptionNames);
      const namespace = useNamespace(options.namespace);
      if (!namespace.session) return runAlone(target, origin, options, namespace);
      return runIn(namespace.session, target, { ...(options as RunOptions), cwd: origin.cwd }, namespace);
    },
  };
}

function locate(target: RunTarget, origin: Origin) {
  const launch = launchOf(target, [], origin);
  const location = locateMain(launch);
  switch (location.kind) {
    case "module":
      return { spec: location.spec, file: location.spec.origin && resolve(location.spec.origin) };
    case "script":
      return { file: resolve(location.file), isBytecode: launch.main.kind === "script" && launch.main.isBytecode };
    case "refused":
      throw refusal(launch, location.message);
    case "unknown":
      throw new UsageError(`${target.target} cannot be found without running code: ${location.because}`);
    case "no-file":
      throw new UsageError(`${target.target} is not a file that can be read twice`);
  }
}

/** The exception that running the target would have raised. */
function refusal({ main, environment }: Launch, message: string): PythonError {
  const fileError = message.includes("No such file") ? ["FileNotFoundError", "OSError"] : ["OSError"];
  const [type = "", ...bases] = [
    ...(main.kind === "refused" ? fileError : ["ImportError"]),
    "Exception",
    "BaseException",
  ];
  const bare = { notes: [], frames: [], members: [], cause: null, isExplicitCause: false, exception: undefined };
  const circumstances = { transcript: new Transcript(), minor: environment.interpreter.minor };
  return PythonError.from([{ ...bare, type, bases, message, module: "builtins" }], circumstances);
}
