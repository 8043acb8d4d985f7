import type { Exit } from "./server-process.js";
import { type Output, Transcript } from "./transcript.js";

const SEARCHED_TAIL = 10_000;
const LONGEST_QUOTE = 300;

/** An error that comes with what Python had written. The text is made only if it is read. */
export class ErrorWithOutput extends Error implements Output {
  readonly #transcript: Transcript;

  /** @internal */
  constructor(message: string, transcript: Transcript, options?: ErrorOptions) {
    super(message, options);
    this.#transcript = transcript;
  }

  get stdout(): string {
    return this.#transcript.stdout.text;
  }

  get stderr(): string {
    return this.#transcript.stderr.text;
  }

  get stdoutBytes(): Uint8Array {
    return this.#transcript.stdout.bytes;
  }

  get isTruncated(): boolean {
    return this.#transcript.isTruncated;
  }
}

export type InterpreterErrorReason = "exited" | "killed" | "timeout" | "aborted" | "closed" | "busy";

/** Why a call has no answer. */
export interface Stop extends Partial<Pick<Exit, "exitCode" | "signal">> {
  readonly reason: InterpreterErrorReason;
  readonly message: string;
  readonly cause?: unknown;
}

/** A call got no answer: the process ended, was stopped, or had been closed. */
export class InterpreterError extends ErrorWithOutput {
  override readonly name = "InterpreterError";
  readonly reason: InterpreterErrorReason;
  /** For `exited`. */
  readonly exitCode: number | null;
  /** For `killed`, as in "SIGSEGV". */
  readonly signal: string | null;

  /** @internal */
  constructor(stop: Stop, transcript = new Transcript()) {
    super(messageOf(stop, transcript), transcript, stop.cause === undefined ? undefined : { cause: stop.cause });
    this.reason = stop.reason;
    this.exitCode = stop.exitCode ?? null;
    this.signal = stop.signal ?? null;
  }
}

/** An interpreter that dies usually says why: last of all, or above a dump of its stack. */
function messageOf({ reason, message }: Stop, transcript: Transcript): string {
  if (reason !== "exited" && reason !== "killed") return message;
  const lines = transcript.stderr.text.slice(-SEARCHED_TAIL).trim().split("\n");
  const line = lines.findLast((each) => each.startsWith("Fatal Python error")) ?? lines.at(-1);
  return line ? `${message}; its stderr says ${JSON.stringify(line.slice(0, LONGEST_QUOTE))}` : message;
}

export function closed(what: string): Stop {
  return { reason: "closed", message: `${what} has been closed` };
}

export function timedOut(milliseconds: number | undefined): Stop {
  return { reason: "timeout", message: `Python timed out after ${milliseconds} ms` };
}

export function aborted(signal: AbortSignal | undefined): Stop {
  return { reason: "aborted", message: "the call to Python was aborted", cause: signal?.reason };
}

export function ended({ exitCode, signal, error }: Exit): Stop {
  if (error) return { reason: "exited", message: `Python could not be started: ${error.message}`, cause: error };
  if (signal) return { reason: "killed", message: `Python was killed by ${signal}`, signal };
  return { reason: "exited", message: `Python exited with code ${exitCode} before it answered`, exitCode };
}
