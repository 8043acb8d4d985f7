import { availableParallelism } from "node:os";
import type { Globals } from "./globals.js";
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
} from "./options.js";
import type { Connection } from "./process/connection.js";
import { aborted, closed, InterpreterError } from "./process/interpreter-error.js";
import { keepingAlive, onAbort } from "./process/waiting.js";
import { type Run, runIn } from "./run.js";
import type { RunTarget } from "./run-request.js";
import { Session } from "./session.js";
import { WarmProcesses } from "./warm-processes.js";

export interface PoolOptions extends EnvironmentOptions {
  /** Modules to import once, before any run. Later edits to them are not seen. */
  readonly preload?: readonly string[];
  /** How many runs may execute at once; the others wait their turn. By default, the number of processors. */
  readonly size?: number;
  /** False keeps spare processes even where forking seems safe. */
  readonly fork?: boolean;
  /** In milliseconds: for the preloading, and for each run that gives none. */
  readonly timeout?: number;
}

/** Gives each run a warm process of its own, so that runs share no state. */
export interface Pool extends AsyncDisposable {
  runModule<G = Globals>(name: string, options?: RunOptions): Promise<Run<G>>;
  runPath<G = Globals>(path: string | URL, options?: RunOptions): Promise<Run<G>>;
  /** Ends every process, those of results that are still open too. Runs that are waiting are rejected. */
  close(): Promise<void>;
}

/** Begins to warm up at once. If that fails, each run rejects with the cause. */
export function createPool(options: PoolOptions = {}): Pool {
  checkOptions(options, [...environmentOptionNames, "preload", "size", "fork", "timeout"]);
  return new WarmPool(originOf(options), options);
}

interface Waiter {
  readonly admit: () => void;
  readonly reject: (error: unknown) => void;
}

export class WarmPool implements Pool {
  readonly #ready: Promise<{ origin: Origin; processes: WarmProcesses }>;
  readonly #timeout: number | undefined;
  readonly #waiting = new Set<Waiter>();
  #vacancies: number;
  #closing: Promise<void> | undefined;

  constructor(origin: Promise<Origin>, options: PoolOptions) {
    const { preload = [], size = availableParallelism(), fork: wantsFork = true, timeout } = options;
    this.#vacancies = size;
    this.#timeout = timeout;
    this.#ready = origin.then((origin) => ({
      origin,
      processes: new WarmProcesses({ origin, preload: [...preload], wantsFork, size, timeout }),
    }));
    this.warmUp().catch(() => {});
  }

  async warmUp(): Promise<void> {
    await (await this.#ready).processes.start();
  }

  async runModule<G>(name: string, options: RunOptions = {}): Promise<Run<G>> {
    return this.run({ kind: "module", target: moduleName(name) }, options);
  }

  async runPath<G>(path: string | URL, options: RunOptions = {}): Promise<Run<G>> {
    return this.run({ kind: "path", target: pathOf(path) }, options);
  }

  close(): Promise<void> {
    for (const { reject } of this.#waiting) reject(new InterpreterError(closed("the pool")));
    this.#closing ??= this.#ready.then(
      ({ processes }) => processes.close(),
      () => {},
    );
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async run<G = Globals>(target: RunTarget, options: RunOptions): Promise<Run<G>> {
    checkOptions(options, runOptionNames);
    if (this.#closing) throw new InterpreterError(closed("the pool"));
    const { connection, origin } = await keepingAlive(this.#acquire(options.signal));
    try {
      const timeout = options.timeout ?? this.#timeout;
      return await runIn(new Session(connection, origin), target, { ...options, timeout });
    } finally {
      this.#vacate();
    }
  }

  /** Waits for a vacancy and then for a process. An abort ends either wait at once. */
  #acquire(signal: AbortSignal | undefined): Promise<{ connection: Connection; origin: Origin }> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) throw new InterpreterError(aborted(signal));
      let isWanted = true;
      const giveUp = (error: unknown) => {
        isWanted = false;
        this.#waiting.delete(waiter);
        stopListening();
        reject(error);
      };
      const admit = async () => {
        try {
          const { origin, processes } = await this.#ready;
          const connection = await processes.take();
          stopListening();
          if (isWanted) return resolve({ connection, origin });
          void connection.close();
        } catch (error) {
          giveUp(error);
        }
        this.#vacate();
      };
      const waiter = { admit, reject: giveUp };
      const stopListening = onAbort(signal, () => giveUp(new InterpreterError(aborted(signal))));
      this.#waiting.add(waiter);
      this.#admitNext();
    });
  }

  #vacate(): void {
    this.#vacancies++;
    this.#admitNext();
  }

  #admitNext(): void {
    const [next] = this.#waiting;
    if (!next || this.#vacancies === 0) return;
    this.#vacancies--;
    this.#waiting.delete(next);
    next.admit();
  }
}
