import { randomBytes } from "node:crypto";

/** No UTF-8 text holds this byte, so text is never held back as the possible start of a mark. */
const FIRST_BYTE = 0xff;

/**
 * Python writes this to both outputs before a reply. The three pipes keep no order among themselves, and the mark
 * is how Node knows that it has all the output of a call.
 */
export const mark = Buffer.concat([Buffer.of(FIRST_BYTE), Buffer.from(randomBytes(12).toString("base64"))]);

/** Takes the marks out of an output. */
export class MarkReader {
  #held: Buffer = Buffer.alloc(0);

  constructor(
    private readonly onOutput: (bytes: Buffer) => void,
    private readonly onMark: () => void,
  ) {}

  push(chunk: Buffer): void {
    let rest = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    for (let at = rest.indexOf(mark); at >= 0; at = rest.indexOf(mark)) {
      this.#emit(rest.subarray(0, at));
      this.onMark();
      rest = rest.subarray(at + mark.length);
    }
    const last = rest.lastIndexOf(FIRST_BYTE);
    const mayBeCut = last >= 0 && rest.subarray(last).equals(mark.subarray(0, rest.length - last));
    this.#held = rest.subarray(mayBeCut ? last : rest.length);
    this.#emit(rest.subarray(0, rest.length - this.#held.length));
  }

  /** No mark is on its way, so what was held back as the start of one is output. */
  flush(): void {
    if (this.#held.length === 0) return;
    this.#emit(this.#held);
    this.#held = Buffer.alloc(0);
  }

  #emit(bytes: Buffer): void {
    if (bytes.length > 0) this.onOutput(bytes);
  }
}
