import { DiskTree } from "../files/disk-tree.js";
import { Sources } from "../syntax/sources.js";
import type { MinorVersion } from "../syntax/version.js";
import { ErrorWithOutput } from "./process/interpreter-error.js";
import type { Transcript } from "./process/transcript.js";
import type { PythonValue } from "./values/handles.js";

export interface Frame {
  /** An absolute path, or a name such as "<string>" for code that has no file. */
  readonly file: string;
  readonly line: number;
  /** "<module>" at the top of a file. */
  readonly function: string;
  /** That line of the file, without its indentation. */
  readonly text: string | undefined;
}

/** As errors.py writes it. Other exceptions are named by their place in the same list. */
export interface ExceptionData {
  readonly type: string;
  readonly module: string;
  readonly bases: readonly string[];
  readonly message: string;
  readonly notes: readonly string[];
  readonly exception: PythonValue;
  readonly frames: readonly (readonly [file: string, line: number, name: string])[];
  readonly cause: number | null;
  readonly isExplicitCause: boolean;
  readonly members: readonly number[];
}

/** What an exception is raised amid. */
export interface Circumstances {
  readonly transcript: Transcript;
  readonly minor: MinorVersion;
  readonly globals?: Record<string, PythonValue>;
  readonly close?: () => Promise<void>;
}

/** Python shows a frame this many times in a row, and then only counts it. */
const REPEATS_SHOWN = 3;

/** An exception that Python code raised and did not catch. */
export class PythonError extends ErrorWithOutput implements AsyncDisposable {
  override readonly name = "PythonError";
  /** The name of its class, as in "ValueError". */
  readonly type: string;
  /** The innermost last. */
  readonly frames: readonly Frame[];
  /** Its `__cause__`, or else the exception during whose handling it was raised. */
  declare readonly cause: PythonError | undefined;
  readonly #data: ExceptionData;
  readonly #members: readonly PythonError[];
  readonly #circumstances: Circumstances;

  /** @internal */
  static from(list: readonly ExceptionData[], circumstances: Circumstances): PythonError {
    const sources = new Sources(new DiskTree(), circumstances.minor);
    const errors: PythonError[] = [];
    // Each leads only to later ones.
    for (const [place, data] of [...list.entries()].reverse()) {
      errors[place] = new this(data, errors, sources, circumstances);
    }
    const error = errors[0] as PythonError;
    // The traceback, then the JavaScript frames that led to it.
    error.stack = `PythonError: ${error.traceback.trimEnd()}${/(\n {4}at .*)*$/.exec(error.stack ?? "")?.[0]}`;
    return error;
  }

  private constructor(data: ExceptionData, others: PythonError[], sources: Sources, circumstances: Circumstances) {
    super(data.message, circumstances.transcript, data.cause === null ? undefined : { cause: others[data.cause] });
    this.type = data.type;
    this.frames = data.frames.map(([file, line, name]) => ({
      file,
      line,
      function: name,
      text: lineOf(sources, file, line),
    }));
    // The traceback has said it already, so an uncaught error need not print it again.
    Object.defineProperty(this, "frames", { enumerable: false });
    this.#data = data;
    this.#members = data.members.flatMap((place) => others[place] ?? []);
    this.#circumstances = circumstances;
  }

  /** The names of the classes that its own derives from, nearest first. */
  get bases(): readonly string[] {
    return this.#data.bases;
  }

  /** The members of an `ExceptionGroup`. */
  get errors(): readonly PythonError[] {
    return this.#members;
  }

  /** A handle to the exception itself, for attributes such as `errno`. */
  get exception(): PythonValue {
    return this.#data.exception;
  }

  /** The globals of a run, as they were when it failed. Empty for the failure of any other call. */
  get globals(): Record<string, PythonValue> {
    return this.#circumstances.globals ?? {};
  }

  /** The whole report, laid out as Python does it. */
  get traceback(): string {
    const parts = [this.#report()];
    for (let error: PythonError = this; error.cause; error = error.cause) {
      const link = error.#data.isExplicitCause
        ? "The above exception was the direct cause of the following exception:"
        : "During handling of the above exception, another exception occurred:";
      parts.unshift(error.cause.#report(), `${link}\n`);
    }
    return parts.join("\n");
  }

  /** Lets go of the failed run's interpreter, which `globals` and `exception` need for their handles. */
  async close(): Promise<void> {
    await this.#circumstances.close?.();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #report(): string {
    const { type, module, message, notes } = this.#data;
    const name = module === "builtins" || module === "__main__" || module.startsWith("<") ? type : `${module}.${type}`;
    const stack = this.frames.length > 0 ? ["Traceback (most recent call last):", ...frameLines(this.frames)] : [];
    const members = this.#members.map((member) => member.traceback.trimEnd().replace(/^/gm, "  | "));
    return `${[...stack, message ? `${name}: ${message}` : name, ...notes, ...members].join("\n")}\n`;
  }
}

function frameLines(frames: readonly Frame[]): string[] {
  const headings = frames.map((frame) => `  File "${frame.file}", line ${frame.line}, in ${frame.function}`);
  let count = 0;
  return frames.flatMap(({ text }, index) => {
    count = headings[index] === headings[index - 1] ? count + 1 : 1;
    if (count <= REPEATS_SHOWN) return `${headings[index]}${text ? `\n    ${text}` : ""}`;
    const hidden = count - REPEATS_SHOWN;
    const isLast = headings[index] !== headings[index + 1];
    return isLast ? `  [Previous line repeated ${hidden} more time${hidden > 1 ? "s" : ""}]` : [];
  });
}

function lineOf(sources: Sources, file: string, line: number): string | undefined {
  return sourceOf(sources, file)?.lineText(line).trim() || undefined;
}

export function sourceOf(sources: Sources, file: string) {
  const result = file.startsWith("<") ? undefined : sources.load(file);
  return result?.kind === "parsed" ? result.module.source : result?.kind === "invalid" ? result.source : undefined;
}
