import { StringDecoder } from "node:string_decoder";

export interface OutputOptions {
  /** Is given standard output as it is written: that of subprocesses and of C code too. */
  readonly onStdout?: (text: string) => void;
  readonly onStderr?: (text: string) => void;
  /** How many bytes of each output are kept. Past it the oldest are dropped. 256 MiB by default. */
  readonly maxOutput?: number;
}

/** What Python has written so far. */
export interface Output {
  readonly stdout: string;
  readonly stderr: string;
  /** Standard output where it is not text. */
  readonly stdoutBytes: Uint8Array;
  /** Whether `maxOutput` has cost either output its beginning. */
  readonly isTruncated: boolean;
}

const DEFAULT_MAX_OUTPUT = 256 * 2 ** 20;

/** One output, kept and passed on. */
class Recording {
  #chunks: Buffer[] = [];
  #size = 0;
  #text: string | undefined;
  #decoder: StringDecoder | undefined;
  isTruncated = false;

  constructor(
    private readonly limit: number,
    private readonly listener: ((text: string) => void) | undefined,
  ) {}

  append(bytes: Buffer, onListenerError: (error: unknown) => void): void {
    this.#chunks.push(bytes);
    this.#size += bytes.length;
    this.#text = undefined;
    this.isTruncated ||= this.#size > this.limit;
    // Trimming copies, so let the excess grow until that is worth it.
    if (this.#size > 1.5 * this.limit) this.#join();
    if (!this.listener) return;
    this.#decoder ??= new StringDecoder("utf8");
    const text = this.#decoder.write(bytes);
    // Later, so that a listener never runs in the middle of the protocol's own work.
    if (text) Promise.resolve(text).then(this.listener).catch(onListenerError);
  }

  get bytes(): Uint8Array {
    return new Uint8Array(this.#join());
  }

  get text(): string {
    this.#text ??= this.#join().toString();
    return this.#text;
  }

  #join(): Buffer {
    const all = Buffer.concat(this.#chunks);
    const kept = all.length > this.limit ? all.subarray(all.length - this.limit) : all;
    this.#chunks = [kept];
    this.#size = kept.length;
    return kept;
  }
}

export class Transcript {
  readonly stdout: Recording;
  readonly stderr: Recording;

  constructor({ onStdout, onStderr, maxOutput = DEFAULT_MAX_OUTPUT }: OutputOptions = {}) {
    this.stdout = new Recording(maxOutput, onStdout);
    this.stderr = new Recording(maxOutput, onStderr);
  }

  get isTruncated(): boolean {
    return this.stdout.isTruncated || this.stderr.isTruncated;
  }
}
