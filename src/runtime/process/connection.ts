import type { Socket } from "node:net";
import { messageOf } from "../../support/errors.js";
import { canReadNow, pause, readNow } from "./blocking.js";
import { FrameReader } from "./frames.js";
import { aborted, closed, ended, InterpreterError, type Stop, timedOut } from "./interpreter-error.js";
import { MarkReader } from "./marks.js";
import { type Exit, kill, type ServerProcess } from "./server-process.js";
import { Transcript } from "./transcript.js";
import { after, type Cancel, keepingAlive, onAbort } from "./waiting.js";

export interface CallOptions {
  /** Takes the output that is written during the call. */
  readonly transcript: Transcript;
  /** Counted from when Python begins the call. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  /** Is given a reply that came after the caller had been told that there would be none. */
  readonly onUnwanted?: (reply: Buffer) => void;
}

interface Call {
  readonly options: CallOptions;
  readonly request: Buffer;
  readonly resolve: (reply: Buffer) => void;
  readonly reject: (error: Error) => void;
  readonly cleanups: Cancel[];
  /** The marks on the outputs that have yet to come. It is negative for those that came before the reply. */
  marksDue: number;
  reply: Buffer | undefined;
  stop: Stop | undefined;
}

/** How long a call has to give way, after an interrupt or a `close()`, before the process is killed. */
const GRACE = 1000;
const INTERRUPT_INTERVAL = 200;
/** How long threads and exit handlers may take after a `close()`, where no `timeout` is given. */
const EXIT_LIMIT = 10_000;
/** How long the event loop may be held up behind other calls. */
const BLOCKING_LIMIT = 5000;
/** How long it may be held up in all. Only a process that has been stopped, or is starved, takes this long. */
const TRANSFER_LIMIT = 120_000;
/** How long to wait for the end of the outputs, which a process outside the group may be holding open. */
const DRAIN_LIMIT = 200;

/** Talks to one process, a call at a time, and sees that every call settles. */
export class Connection {
  /** Takes the output that is written between calls. */
  background = new Transcript({ maxOutput: 0 });
  /** Whether a call that is stopped should be interrupted, so that the interpreter outlives it. */
  survivesStops = false;
  /** Resolves when the process is gone, and all its output has been read. */
  readonly finished: Promise<void>;

  /** The first is in progress. */
  #calls: Call[] = [];
  /** Set once no more calls are taken. */
  #end: Stop | undefined;
  readonly #outputReaders: MarkReader[] = [];
  #hasExited = false;
  #cancelKill: Cancel = () => {};
  #exitLimit = EXIT_LIMIT;

  constructor(readonly server: ServerProcess) {
    const replies = new FrameReader((frame) => this.#replied(frame));
    server.channel.on("data", (chunk: Buffer) => replies.push(chunk));
    // A script that has closed the channel will never answer.
    server.channel.on("close", () => this.#calls.length > 0 && this.#killAfter(GRACE));
    const outputs = [this.#record("stdout"), this.#record("stderr")];
    this.finished = server.exited.then((exit) => this.#finish(exit, outputs));
  }

  get isOpen(): boolean {
    return !this.#end && !this.#hasExited;
  }

  get canBlock(): boolean {
    return canReadNow(this.server.channel);
  }

  call(request: Buffer, options: CallOptions): Promise<Buffer> {
    return keepingAlive(new Promise((resolve, reject) => this.#enqueue(request, options, resolve, reject)));
  }

  /** Holds the event loop until the reply is in. */
  callBlocking(request: Buffer, options: CallOptions): Buffer {
    const outcomes: (Buffer | Error)[] = [];
    const settle = (outcome: Buffer | Error) => void outcomes.push(outcome);
    const call = this.#enqueue(request, options, settle, settle);
    const { channel, stdout, stderr } = this.server;
    const start = performance.now();
    while (outcomes[0] === undefined) {
      const reads = [channel, stdout, stderr].map(readNow);
      if (reads[0] === "ended") throw new InterpreterError({ reason: "exited", message: "Python has ended" });
      const waited = performance.now() - start;
      if (this.#calls[0] !== call && waited > BLOCKING_LIMIT) this.#stop(call, busy);
      if (waited > TRANSFER_LIMIT) throw new InterpreterError(timedOut(TRANSFER_LIMIT));
      if (!reads.includes("data")) pause(0.1);
    }
    if (outcomes[0] instanceof Error) throw outcomes[0];
    return outcomes[0];
  }

  /** Lets the calls in progress finish if they are quick, then lets the interpreter exit in order. */
  close(exitLimit = EXIT_LIMIT): Promise<void> {
    if (this.isOpen) {
      this.#end = closed("the interpreter");
      this.#exitLimit = exitLimit;
      if (this.#calls.length > 0) this.#killAfter(GRACE);
      else this.#startNext();
    }
    return keepingAlive(this.finished);
  }

  /** Kills the process. Every call fails for this reason. */
  abandon(stop: Stop): void {
    this.#end ??= stop;
    if (!this.#hasExited) kill(this.server.pid);
  }

  #enqueue(request: Buffer, options: CallOptions, resolve: Call["resolve"], reject: Call["reject"]): Call {
    const call: Call = {
      options,
      request,
      resolve,
      reject,
      cleanups: [],
      marksDue: 0,
      reply: undefined,
      stop: undefined,
    };
    const { signal, transcript } = options;
    const refusal = signal?.aborted ? aborted(signal) : this.#end;
    if (refusal) {
      reject(new InterpreterError(refusal, transcript));
      return call;
    }
    call.cleanups.push(onAbort(signal, () => this.#stop(call, aborted(signal))));
    if (this.#calls.push(call) === 1) this.#startNext();
    return call;
  }

  #startNext(): void {
    const [call] = this.#calls;
    if (call) {
      const { timeout } = call.options;
      call.cleanups.push(after(timeout, () => this.#stop(call, timedOut(timeout))));
      if (this.server.channel.writable) this.server.channel.write(call.request);
      else this.#killAfter(GRACE);
    } else if (this.#end) {
      // An empty message, because Windows cannot close half of a pipe.
      this.server.channel.write(Buffer.alloc(4));
      this.#killAfter(this.#exitLimit);
    }
  }

  #stop(call: Call, stop: Stop): void {
    if (call.stop || !this.#calls.includes(call)) return;
    call.stop = stop;
    if (call !== this.#calls[0]) {
      this.#settle(call);
    } else if (this.survivesStops && !this.#hasExited) {
      this.#interrupt(call);
      const killed = { ...stop, message: `the interpreter was killed because a call did not stop: ${stop.message}` };
      call.cleanups.push(after(GRACE, () => this.abandon(killed)));
    } else {
      this.abandon(stop);
    }
  }

  /** Again and again, since Python ignores a signal that comes before it has begun the call. */
  #interrupt(call: Call): void {
    kill(this.server.pid, "SIGINT");
    call.cleanups.push(after(INTERRUPT_INTERVAL, () => this.#hasExited || this.#interrupt(call)));
  }

  /** A reply's first byte says whether the outputs were marked. */
  #replied(frame: Buffer): void {
    const isMarked = frame[0] === 1;
    if (!isMarked) for (const reader of this.#outputReaders) reader.flush();
    this.#progress(isMarked ? this.#outputReaders.length : 0, frame.subarray(1));
  }

  #progress(marksDue: number, reply?: Buffer): void {
    const [call] = this.#calls;
    if (!call) return;
    call.reply ??= reply;
    call.marksDue += marksDue;
    if (!call.reply || call.marksDue > 0) return;
    this.#settle(call);
    this.#startNext();
  }

  #settle(call: Call): void {
    this.#calls.splice(this.#calls.indexOf(call), 1);
    for (const cleanup of call.cleanups) cleanup();
    if (call.stop && call.reply) call.options.onUnwanted?.(call.reply);
    if (call.stop) call.reject(new InterpreterError(call.stop, call.options.transcript));
    else if (call.reply) call.resolve(call.reply);
  }

  /** Resolves at the output's end. */
  #record(name: "stdout" | "stderr"): Promise<void> {
    const onListenerError = (cause: unknown) =>
      this.abandon({ reason: "aborted", message: `a listener for ${name} threw: ${messageOf(cause)}`, cause });
    const reader = new MarkReader(
      (bytes) => (this.#calls[0]?.options.transcript ?? this.background)[name].append(bytes, onListenerError),
      () => this.#progress(-1),
    );
    this.#outputReaders.push(reader);
    const output: Socket = this.server[name].on("data", (chunk: Buffer) => reader.push(chunk));
    return new Promise<void>((resolve) => (output.closed ? resolve() : output.on("close", resolve))).then(() =>
      reader.flush(),
    );
  }

  #killAfter(milliseconds: number): void {
    this.#cancelKill();
    if (!this.#hasExited) this.#cancelKill = after(milliseconds, () => kill(this.server.pid));
  }

  async #finish(exit: Exit, outputs: readonly Promise<void>[]): Promise<void> {
    this.#hasExited = true;
    this.#cancelKill();
    const { channel, stdin, stdout, stderr } = this.server;
    const destroyPipes = () => [channel, stdin, stdout, stderr].map((socket) => socket?.destroy());
    // The immediate gives the pipes one more turn, in case that the timer is late because Node itself was busy.
    const cancel = after(DRAIN_LIMIT, () => setImmediate(destroyPipes));
    await Promise.all(outputs);
    cancel();
    destroyPipes();
    this.#end ??= ended(exit);
    for (const call of [...this.#calls]) {
      call.stop ??= this.#end;
      this.#settle(call);
    }
  }
}

const busy: Stop = {
  reason: "busy",
  message: "a large global cannot be fetched while Python is busy: await the calls in progress, then read it",
};
