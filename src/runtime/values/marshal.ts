// The part of Python's marshal format, version 2, that the agent is spoken to in. The interpreter has it built in, so
// speaking it imports nothing there, and it carries big integers, NaN, bytes and lone surrogates as they are.

/** Stands for another node of the message. On the wire it is a tuple of one index. */
export class Reference {
  constructor(readonly index: number) {}
}

/** A number that Python must see as a `float`, even if it is whole. */
export class Float {
  constructor(readonly value: number) {}
}

export type Wire = null | boolean | number | bigint | string | Uint8Array | Float | Reference | Wire[];

const code = (character: string) => character.charCodeAt(0);
const NONE = code("N");
const TRUE = code("T");
const FALSE = code("F");
const INT = code("i");
const LONG = code("l");
const FLOAT = code("g");
const TEXT = code("u");
const BYTES = code("s");
const LIST = code("[");
const TUPLE = code("(");
const DICT = code("{");
const DICT_END = code("0");

const DIGIT_BITS = 15;
const SURROGATE_LEAD_BYTE = 0xed;
const loneSurrogate = /(\p{Surrogate})/u;

export function unmarshal(buffer: Buffer): Wire {
  return new Reader(buffer).read();
}

/** Takes what `Wire` allows, and plain objects as dicts. */
export function marshal(value: unknown): Buffer {
  return marshalFrame(value).subarray(4);
}

/** The same behind its length. */
export function marshalFrame(message: unknown): Buffer {
  const writer = new Writer();
  writer.write(message);
  return writer.finish();
}

class Reader {
  #offset = 0;

  constructor(readonly buffer: Buffer) {}

  read(): Wire {
    const tag = this.buffer[this.#advance(1)];
    switch (tag) {
      case NONE:
        return null;
      case TRUE:
      case FALSE:
        return tag === TRUE;
      case INT:
        return this.#int();
      case LONG:
        return this.#long();
      case FLOAT:
        return this.buffer.readDoubleLE(this.#advance(8));
      case TEXT:
        return this.#text();
      case BYTES:
        return new Uint8Array(this.buffer.subarray(this.#advance(this.#int()), this.#offset));
      case LIST:
        return this.#list();
      case TUPLE:
        return new Reference(Number(this.#list()[0]));
      default:
        throw new Error(`unknown tag ${tag} in a message from Python`);
    }
  }

  /** Gives the offset before the step. */
  #advance(size: number): number {
    this.#offset += size;
    return this.#offset - size;
  }

  #int(): number {
    return this.buffer.readInt32LE(this.#advance(4));
  }

  #list(): Wire[] {
    const items: Wire[] = [];
    for (let left = this.#int(); left > 0; left--) items.push(this.read());
    return items;
  }

  #long(): number | bigint {
    const count = this.#int();
    const digits = Array.from({ length: Math.abs(count) }, () => this.buffer.readUInt16LE(this.#advance(2)));
    const bits = digits.reverse().map((digit) => digit.toString(2).padStart(DIGIT_BITS, "0"));
    const value = BigInt(`0b${bits.join("")}`) * BigInt(Math.sign(count));
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  }

  #text(): string {
    const start = this.#advance(this.#int());
    const text = this.buffer.toString("utf8", start, this.#offset);
    return text.includes("\ufffd") ? decodeWithSurrogates(this.buffer.subarray(start, this.#offset)) : text;
  }
}

class Writer {
  #buffer = Buffer.allocUnsafe(512);
  #size = 4;

  finish(): Buffer {
    this.#buffer.writeUInt32LE(this.#size - 4);
    return this.#buffer.subarray(0, this.#size);
  }

  write(value: unknown): void {
    if (value === null || value === undefined) this.#begin(NONE, 0);
    else if (typeof value === "boolean") this.#begin(value ? TRUE : FALSE, 0);
    else if (typeof value === "number") this.#number(value);
    else if (typeof value === "bigint") this.#long(value);
    else if (typeof value === "string") this.#bytes(TEXT, encodeWithSurrogates(value));
    else if (Array.isArray(value)) this.#sequence(LIST, value);
    else if (value instanceof Reference) this.#sequence(TUPLE, [value.index]);
    else if (value instanceof Float) this.#float(value.value);
    else if (ArrayBuffer.isView(value)) this.#bytes(BYTES, value as Uint8Array);
    else this.#dict(value);
  }

  #dict(object: object): void {
    this.#begin(DICT, 0);
    for (const item of Object.entries(object).flat()) this.write(item);
    this.#begin(DICT_END, 0);
  }

  /** Writes a tag, and makes room for what follows it. */
  #begin(tag: number, room: number): void {
    const needed = this.#size + 1 + room;
    if (needed > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(needed, 2 * this.#buffer.length));
      this.#buffer.copy(larger, 0, 0, this.#size);
      this.#buffer = larger;
    }
    this.#buffer[this.#size++] = tag;
  }

  #header(tag: number, count: number, room = 0): void {
    this.#begin(tag, 4 + room);
    this.#size = this.#buffer.writeInt32LE(count, this.#size);
  }

  #number(value: number): void {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) this.#float(value);
    else if ((value | 0) === value) this.#header(INT, value);
    else this.#long(BigInt(value));
  }

  #float(value: number): void {
    this.#begin(FLOAT, 8);
    this.#size = this.#buffer.writeDoubleLE(value, this.#size);
  }

  #long(value: bigint): void {
    const bits = value === 0n ? "" : (value < 0n ? -value : value).toString(2);
    const count = Math.ceil(bits.length / DIGIT_BITS);
    this.#header(LONG, value < 0n ? -count : count, 2 * count);
    for (let end = bits.length; end > 0; end -= DIGIT_BITS) {
      const digit = Number.parseInt(bits.slice(Math.max(0, end - DIGIT_BITS), end), 2);
      this.#size = this.#buffer.writeUInt16LE(digit, this.#size);
    }
  }

  #bytes(tag: number, bytes: Uint8Array): void {
    this.#header(tag, bytes.length, bytes.length);
    this.#buffer.set(bytes, this.#size);
    this.#size += bytes.length;
  }

  #sequence(tag: number, items: readonly unknown[]): void {
    this.#header(tag, items.length);
    for (const item of items) this.write(item);
  }
}

/** Python's `surrogatepass`: a lone surrogate takes three bytes, like its neighbours in the code space. */
function encodeWithSurrogates(text: string): Buffer {
  if (!loneSurrogate.test(text)) return Buffer.from(text);
  const encode = (unit: number) => Buffer.of(SURROGATE_LEAD_BYTE, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f));
  const parts = text.split(loneSurrogate);
  return Buffer.concat(parts.map((part, index) => (index % 2 ? encode(part.charCodeAt(0)) : Buffer.from(part))));
}

function decodeWithSurrogates(bytes: Buffer): string {
  let text = "";
  let start = 0;
  for (let at = bytes.indexOf(SURROGATE_LEAD_BYTE); at >= 0; at = bytes.indexOf(SURROGATE_LEAD_BYTE, start)) {
    const unit = 0xd000 | ((bytes.readUInt8(at + 1) & 0x3f) << 6) | (bytes.readUInt8(at + 2) & 0x3f);
    text += bytes.toString("utf8", start, at) + String.fromCharCode(unit);
    start = at + 3;
  }
  return text + bytes.toString("utf8", start);
}
