import { UsageError } from "../../support/errors.js";
import type { Origin } from "../options.js";
import { Connection } from "../process/connection.js";
import { ForkServer } from "../process/fork-server.js";
import { InterpreterError } from "../process/interpreter-error.js";
import { spawnServer } from "../process/server-process.js";
import { Transcript } from "../process/transcript.js";
import { after, keepingAlive } from "../process/waiting.js";
import { ask } from "../scope.js";
import { framesInDump } from "./stack-dump.js";
import type { Conduct, Observation, Step } from "./steps.js";

export interface TrialSettings extends Origin {
  readonly sysPath: readonly string[];
  /** The folder or the file of each package that a build would rename. */
  readonly renamed: ReadonlyMap<string, string>;
  readonly bytecodeFolder: string;
  /** For each step, in seconds. */
  readonly timeout: number;
}

/** Of each output. An import that writes more floods it. */
const KEPT_OUTPUT = 2 ** 20;
/** How long a process has to say where it hangs, or to run its exit handlers, in milliseconds. */
const GRACE = 1000;

/** An interpreter that executes a project's code, and may die of it. It can be forked, to share what it has imported. */
export class TrialProcess {
  private forks: ForkServer | undefined;

  private constructor(
    private readonly connection: Connection,
    private readonly settings: TrialSettings,
    private readonly parent?: TrialProcess,
  ) {}

  static async spawn(settings: TrialSettings): Promise<TrialProcess> {
    const { environment, cwd, sysPath, renamed, bytecodeFolder, timeout } = settings;
    const connection = new Connection(spawnServer(environment, cwd));
    try {
      const options = { transcript: new Transcript(), timeout: Math.max(timeout, 30) * 1000 };
      await ask(connection, settings, options, "prepare_trials", { sysPath, renamed, bytecodeFolder });
    } catch (error) {
      if (!(error instanceof InterpreterError)) throw error;
      throw new UsageError(`cannot start ${environment.interpreter.executable}: ${error.message}`);
    }
    return new this(connection, settings);
  }

  /** False where it has started threads, or the platform cannot fork. If true, it executes no more steps. */
  async becomeParent(): Promise<boolean> {
    this.forks = await ForkServer.from(this.connection, this.settings, this.parent?.forks).catch(ifEnded);
    return this.forks !== undefined;
  }

  /** Undefined if this process has died meanwhile. */
  async fork(): Promise<TrialProcess | undefined> {
    const server = this.forks && (await keepingAlive(this.forks.fork()).catch(ifEnded));
    return server && new TrialProcess(new Connection(server), this.settings, this);
  }

  async attempt(step: Step, timeout = this.settings.timeout): Promise<Observation> {
    const transcript = new Transcript({ maxOutput: KEPT_OUTPUT });
    const flood = (): Conduct[] => (transcript.isTruncated ? ["floods-output"] : []);
    const start = performance.now();
    let isLate = false;
    const cancel = after(timeout * 1000, () => {
      isLate = true;
      this.askForStack();
    });
    try {
      const options = { transcript, timeout: timeout * 1000 + GRACE };
      const reply = (await ask(this.connection, this.settings, options, "attempt", step)) as Reply;
      return { ...reply, loaded: reply.loaded.split(" "), conduct: [...reply.conduct, ...flood()] };
    } catch (error) {
      if (!(error instanceof InterpreterError)) throw error;
      const message = isLate ? `the import did not finish within ${timeout} s` : describeDeath(error);
      return {
        failure: { type: null, message, frames: framesInDump(error.stderr) },
        conduct: isLate ? ["hangs", ...flood()] : flood(),
        loaded: [],
        seconds: (performance.now() - start) / 1000,
      };
    } finally {
      cancel();
    }
  }

  /** Ends all that it has started, too. */
  close(): Promise<void> {
    // The process answers by ending. A parent takes no more requests.
    if (!this.forks) ask(this.connection, this.settings, { transcript: new Transcript() }, "leave").catch(ifEnded);
    return this.connection.close(GRACE);
  }

  /** The process writes its stack, and dies. */
  private askForStack(): void {
    const { pid } = this.connection.server;
    try {
      if (pid !== undefined) process.kill(pid, process.platform === "win32" ? "SIGKILL" : "SIGVTALRM");
    } catch {
      // It has just ended.
    }
  }
}

type Reply = Omit<Observation, "loaded"> & { readonly loaded: string };

function describeDeath({ signal, exitCode }: InterpreterError): string {
  return signal ? `the interpreter crashed with ${signal}` : `the import ended the process, with exit code ${exitCode}`;
}

function ifEnded(error: unknown): undefined {
  if (!(error instanceof InterpreterError)) throw error;
}
