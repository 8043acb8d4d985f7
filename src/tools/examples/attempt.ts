import { isUtf8 } from "node:buffer";
import { dirname } from "node:path";
import { resolveLinks } from "../../files/disk.js";
import type { WarmPool } from "../../runtime/pool.js";
import { InterpreterError } from "../../runtime/process/interpreter-error.js";
import type { Output } from "../../runtime/process/transcript.js";
import { type Frame, PythonError } from "../../runtime/python-error.js";
import type { Run } from "../../runtime/run.js";
import type { Behaviour } from "./baseline.js";

export interface Uncaught {
  readonly type: string;
  readonly message: string;
  readonly frames: readonly Frame[];
}

export type Attempt =
  | { readonly kind: "ended"; readonly behaviour: Behaviour; readonly uncaught: Uncaught | undefined }
  /** It gave nothing that a baseline could hold. */
  | { readonly kind: "broken"; readonly reason: string };

export interface AttemptOptions {
  /** In milliseconds. */
  readonly timeLimit: number;
  readonly signal: AbortSignal;
}

const MAX_OUTPUT_MIB = 16;

/** Runs an example as main in its own folder, through to the end of its threads and exit handlers. */
export async function attempt(pool: WarmPool, script: string, { timeLimit, signal }: AttemptOptions): Promise<Attempt> {
  const folder = dirname(script);
  const options = { cwd: folder, repair: true, timeout: timeLimit, signal, maxOutput: MAX_OUTPUT_MIB * 2 ** 20 };
  const result = await pool.run({ kind: "path", target: script, repairFrom: process.cwd() }, options).catch(caught);
  const tooSlow: Attempt = { kind: "broken", reason: `did not end within ${timeLimit / 1000} s` };

  if (result instanceof InterpreterError) {
    if (result.reason === "timeout") return tooSlow;
    if (result.exitCode === null) return { kind: "broken", reason: result.message };
  } else if (!(await endsWithin(result, timeLimit))) {
    return tooSlow;
  }
  if (result.isTruncated) return { kind: "broken", reason: `wrote more than ${MAX_OUTPUT_MIB} MiB` };
  const uncaught = result instanceof PythonError ? result : undefined;
  const exitCode = result instanceof PythonError ? 1 : (result.exitCode ?? 1);
  return {
    kind: "ended",
    behaviour: { exitCode, raises: uncaught?.type, ...portableOutput(result, folder) },
    uncaught: uncaught && { type: uncaught.type, message: uncaught.message, frames: uncaught.frames },
  };
}

function caught(error: unknown): PythonError | InterpreterError {
  if (error instanceof PythonError || error instanceof InterpreterError) return error;
  throw error;
}

/** The run kills its process at the same limit, but by a timer that is set after this one. */
async function endsWithin(run: Run | PythonError, timeLimit: number): Promise<boolean> {
  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
  }, timeLimit);
  await run.close();
  clearTimeout(timer);
  return !isLate;
}

/** The same on every machine: without the folder's own path, and without Windows' line ends. */
function portableOutput({ stdout, stdoutBytes, stderr }: Output, folder: string) {
  const portable = (text: string) => {
    const lines = process.platform === "win32" ? text.replaceAll("\r\n", "\n") : text;
    const spellings = folder === dirname(folder) ? [] : [resolveLinks(folder), folder];
    return spellings.reduce((rest, spelling) => rest.replaceAll(spelling, "<folder>"), lines);
  };
  return { stdout: portable(isUtf8(stdoutBytes) ? stdout : escapeBytes(stdoutBytes)), stderr: portable(stderr) };
}

/** As Python's `surrogateescape`, so that different bytes stay different. */
function escapeBytes(bytes: Uint8Array): string {
  const text = Buffer.from(bytes).toString("latin1");
  return text.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0)));
}
