const HEADER_SIZE = 4;

/** Cuts a stream into messages, each of which comes behind its length. */
export class FrameReader {
  #chunks: Buffer[] = [];
  #size = 0;
  #needed = HEADER_SIZE;

  constructor(private readonly onFrame: (body: Buffer) => void) {}

  push(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size < this.#needed) return;

    let rest = this.#chunks.length === 1 ? chunk : Buffer.concat(this.#chunks);
    for (this.#needed = frameSize(rest); rest.length >= this.#needed; this.#needed = frameSize(rest)) {
      this.onFrame(rest.subarray(HEADER_SIZE, this.#needed));
      rest = rest.subarray(this.#needed);
    }
    this.#chunks = rest.length > 0 ? [rest] : [];
    this.#size = rest.length;
  }
}

function frameSize(bytes: Buffer): number {
  return HEADER_SIZE + (bytes.length < HEADER_SIZE ? 0 : bytes.readUInt32LE());
}
