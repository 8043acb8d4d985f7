import type { Globals } from "./globals.js";
import {
  checkOptions,
  type EnvironmentOptions,
  environmentOptionNames,
  type LimitOptions,
  moduleName,
  originOf,
  outputOptionNames,
  pathOf,
  type RunOptions,
  runOptionNames,
  type StubOptions,
} from "./options.js";
import { aborted } from "./process/interpreter-error.js";
import { type OutputOptions, Transcript } from "./process/transcript.js";
import { onAbort } from "./process/waiting.js";
import { type Run, runIn } from "./run.js";
import type { RunTarget } from "./run-request.js";
import { Scope } from "./scope.js";
import { Session } from "./session.js";
import type { PythonValue } from "./values/handles.js";

/** `timeout`, `stubMissing` and the output options are the defaults of every call. `signal` ends the interpreter. */
export interface PythonOptions extends EnvironmentOptions, LimitOptions, OutputOptions, StubOptions {}

export interface ImportOptions extends LimitOptions, StubOptions {}

export interface LoadedModule {
  readonly name: string;
  /** Its other keys in `sys.modules`. */
  readonly aliases: readonly string[];
  readonly file: string | null;
}

/** An interpreter that lasts until it is closed. It answers calls one at a time, in order. */
export interface Python extends AsyncDisposable {
  readonly pid: number;
  /** A handle to `sys`: `await python.sys.path`, `await python.sys.path.insert(0, folder)`. */
  readonly sys: PythonValue;
  /** Gives a handle to the module. */
  importModule<Module = PythonValue>(name: string, options?: ImportOptions): Promise<Module>;
  /** Takes a module's name, or a handle to it. */
  reload<Module = PythonValue>(module: string | object, options?: ImportOptions): Promise<Module>;
  runModule<G = Globals>(name: string, options?: RunOptions): Promise<Run<G>>;
  runPath<G = Globals>(path: string | URL, options?: RunOptions): Promise<Run<G>>;
  /** `sys.modules`, with each module once, however many names it has. */
  modules(): Promise<LoadedModule[]>;
  /** The modules whose files have changed since they were loaded, each after those that it imports. */
  changedModules(): Promise<string[]>;
  /** Reloads those, and gives their names. */
  reloadChanged(options?: ImportOptions): Promise<string[]>;
  close(): Promise<void>;
}

export async function startPython(options: PythonOptions = {}): Promise<Python> {
  checkOptions(options, [...environmentOptionNames, ...outputOptionNames, "timeout", "signal", "stubMissing"]);
  const session = Session.spawn(await originOf(options));
  prepare(session.connection, options);
  const { timeout, signal } = options;
  const transcript = () => new Transcript(options);
  const scope = new Scope(session, { name: "the interpreter", transcript, timeout, signal });
  try {
    return new LastingPython(scope, await scope.request("last"), options);
  } catch (error) {
    await scope.close();
    throw error;
  }
}

function prepare(connection: Session["connection"], options: PythonOptions): void {
  connection.survivesStops = true;
  connection.background = new Transcript({ ...options, maxOutput: 0 });
  void connection.finished.then(onAbort(options.signal, () => connection.abandon(aborted(options.signal))));
}

class LastingPython implements Python {
  readonly pid: number;
  readonly #scope: Scope;
  readonly #options: PythonOptions;

  constructor(
    scope: Scope,
    readonly sys: PythonValue,
    options: PythonOptions,
  ) {
    this.pid = scope.session.connection.server.pid ?? 0;
    this.#scope = scope;
    this.#options = options;
  }

  async importModule<Module>(name: string, options: ImportOptions = {}): Promise<Module> {
    return this.#load("import", moduleName(name), options);
  }

  reload<Module>(module: string | object, options: ImportOptions = {}): Promise<Module> {
    return this.#load("reload", module, options);
  }

  async runModule<G>(name: string, options: RunOptions = {}): Promise<Run<G>> {
    return this.#run({ kind: "module", target: moduleName(name) }, options);
  }

  async runPath<G>(path: string | URL, options: RunOptions = {}): Promise<Run<G>> {
    return this.#run({ kind: "path", target: pathOf(path) }, options);
  }

  modules(): Promise<LoadedModule[]> {
    return this.#scope.request("modules") as Promise<LoadedModule[]>;
  }

  changedModules(): Promise<string[]> {
    return this.#scope.request("changed") as Promise<string[]>;
  }

  async reloadChanged(options: ImportOptions = {}): Promise<string[]> {
    const names = await this.changedModules();
    for (const name of names) await this.reload(name, options);
    return names;
  }

  close(): Promise<void> {
    return this.#scope.session.connection.close(this.#options.timeout);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #load<Module>(operation: string, module: string | object, options: ImportOptions): Promise<Module> {
    checkOptions(options, ["timeout", "signal", "stubMissing"]);
    const stubbed = options.stubMissing ?? this.#options.stubMissing ?? [];
    return (await this.#scope.requestWithin(options, operation, module, stubbed)) as Module;
  }

  #run<G>(target: RunTarget, options: RunOptions): Promise<Run<G>> {
    checkOptions(options, runOptionNames);
    const { timeout, stubMissing, onStdout, onStderr, maxOutput } = this.#options;
    const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
    return runIn(this.#scope.session, target, { timeout, stubMissing, onStdout, onStderr, maxOutput, ...given });
  }
}
