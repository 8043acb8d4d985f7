// A check cannot pause, so each folder's runs in a thread of its own, and the server stays free to cancel it.
import { once } from "node:events";
import { type MessagePort, Worker } from "node:worker_threads";
import { assetPath } from "../files/assets.js";
import { messageOf } from "../support/errors.js";
import type { Checker, CheckerOptions } from "./checker.js";

type Method = "update" | "hover" | "fixes";
type Reply = { readonly value: unknown } | { readonly error: string };

interface Setup {
  readonly options: CheckerOptions;
  /** Shared. Its one element is 1 once the work under way is out of date. */
  readonly staleness: Int32Array;
}

/** Calls a `Checker` in its thread, one call after another. */
export class CheckerThread {
  private readonly staleness = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly stopping = new AbortController();
  private readonly worker: Worker;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(options: CheckerOptions) {
    const workerData: Setup = { options, staleness: this.staleness };
    this.worker = new Worker(assetPath("dist", "mainspring.cjs"), { argv: ["server"], workerData });
    this.worker.on("error", (error) => this.stopping.abort(error));
    this.worker.on("exit", () => this.stopping.abort(new Error("the checking thread has ended")));
  }

  get isStopped(): boolean {
    return this.stopping.signal.aborted;
  }

  /** `argumentOf` is called when the turn has come, so that it can include the latest changes. */
  call<Name extends Method>(method: Name, argumentOf: () => Parameters<Checker[Name]>[0]) {
    const { signal } = this.stopping;
    const turn = this.queue.then(async () => {
      Atomics.store(this.staleness, 0, 0);
      this.worker.postMessage([method, argumentOf()]);
      const [reply]: Reply[] = await once(this.worker, "message", { signal }).catch(() =>
        Promise.reject(signal.reason),
      );
      if (!reply || "error" in reply) throw new Error(reply?.error);
      return reply.value as Awaited<ReturnType<Checker[Name]>>;
    });
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  cancel(): void {
    Atomics.store(this.staleness, 0, 1);
  }

  stop(): void {
    this.stopping.abort(new Error("the folder is no longer served"));
    void this.worker.terminate();
  }
}

/** The other end, inside the thread. */
export async function answerCalls(port: MessagePort, { options, staleness }: Setup): Promise<void> {
  const { Checker } = await import("./checker.js");
  const checker = new Checker(options, () => Atomics.load(staleness, 0) === 1);
  port.on("message", async ([method, argument]: [Method, never]) => {
    try {
      port.postMessage({ value: await checker[method](argument) });
    } catch (error) {
      port.postMessage({ error: messageOf(error) });
    }
  });
}
