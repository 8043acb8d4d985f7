import type { Origin } from "./options.js";
import type { Connection } from "./process/connection.js";
import { ForkServer } from "./process/fork-server.js";
import { closed, InterpreterError } from "./process/interpreter-error.js";
import { spawnServer } from "./process/server-process.js";
import { Transcript } from "./process/transcript.js";
import { ask } from "./scope.js";
import { connect } from "./session.js";

export interface Warmth {
  readonly origin: Origin;
  readonly preload: readonly string[];
  readonly wantsFork: boolean;
  readonly size: number;
  readonly timeout: number | undefined;
}

/** Forking is quick, so two spares are enough to take it out of a run's time. */
const FORKED_SPARES = 2;

/** Supplies interpreters that have imported the preloaded modules and done nothing else. */
export class WarmProcesses {
  /** Undefined until the first interpreter has said whether it can fork, and where it cannot. */
  #forks: ForkServer | undefined;
  #parent: Connection | undefined;
  #starting: Promise<void> | undefined;
  #spares: Promise<Connection>[] = [];
  readonly #loading = new Set<Connection>();
  readonly #open = new Set<Connection>();
  #isClosed = false;

  constructor(private readonly warmth: Warmth) {}

  /** Starts again if the last start failed, or the warm interpreter has died since. */
  start(): Promise<void> {
    if (this.#isClosed) return Promise.reject(new InterpreterError(closed("the pool")));
    if (this.#parent?.isOpen === false) this.#starting = this.#parent = this.#forks = undefined;
    this.#starting ??= this.#start().catch((error: unknown) => {
      this.#starting = undefined;
      throw error;
    });
    return this.#starting;
  }

  async take(): Promise<Connection> {
    await this.start();
    const spare = this.#spares.shift();
    this.#replenish();
    // A spare may have failed, or been killed while it waited. Only a fresh attempt tells how things stand now.
    const connection = await spare?.catch(() => undefined);
    if (connection?.isOpen) return connection;
    await this.start();
    return this.#create();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const connection of this.#loading) connection.abandon(closed("the pool"));
    await Promise.all([...this.#open].map((connection) => connection.close(this.warmth.timeout)));
    await this.#parent?.close(this.warmth.timeout);
  }

  async #start(): Promise<void> {
    const connection = await this.#spawn();
    const forks = this.warmth.wantsFork ? await ForkServer.from(connection, this.warmth.origin) : undefined;
    if (forks) {
      this.#open.delete(connection);
      this.#parent = connection;
      this.#forks = forks;
    } else {
      this.#spares.push(Promise.resolve(connection));
    }
    this.#replenish();
  }

  #replenish(): void {
    const wanted = this.#forks ? FORKED_SPARES : this.warmth.size;
    while (!this.#isClosed && this.#spares.length < wanted) {
      const spare = this.#create();
      spare.catch(() => {});
      this.#spares.push(spare);
    }
  }

  async #create(): Promise<Connection> {
    if (!this.#forks) return this.#spawn();
    return this.#track(connect(await this.#forks.fork()));
  }

  async #spawn(): Promise<Connection> {
    const { origin, preload, timeout } = this.warmth;
    const connection = this.#track(connect(spawnServer(origin.environment, origin.cwd)));
    this.#loading.add(connection);
    try {
      await ask(connection, origin, { transcript: new Transcript(), timeout }, "preload", preload);
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    } finally {
      this.#loading.delete(connection);
    }
  }

  #track(connection: Connection): Connection {
    if (this.#isClosed) connection.abandon(closed("the pool"));
    this.#open.add(connection);
    void connection.finished.then(() => this.#open.delete(connection));
    return connection;
  }
}
