// Python's `marshal` is built in and always loaded, so the agent can read it without importing anything.

const NONE = Buffer.from("N");
const TRUE = Buffer.from("T");
const FALSE = Buffer.from("F");
const DICT_START = Buffer.from("{");
const DICT_END = Buffer.from("0");

/** Encodes None, bools, 32-bit ints, strings, bytes, lists and dicts with string keys. */
export function marshal(value: unknown): Buffer {
  return Buffer.concat(partsOf(value));
}

function partsOf(value: unknown): Uint8Array[] {
  if (value === null || value === undefined) return [NONE];
  if (typeof value === "boolean") return [value ? TRUE : FALSE];
  if (typeof value === "number") return [header("i", value)];
  if (typeof value === "string") return [header("u", Buffer.byteLength(value)), Buffer.from(value)];
  if (value instanceof Uint8Array) return [header("s", value.length), value];
  if (Array.isArray(value)) return [header("[", value.length), ...value.flatMap(partsOf)];
  return [DICT_START, ...Object.entries(value).flat().flatMap(partsOf), DICT_END];
}

function header(type: string, number: number): Uint8Array {
  return Uint8Array.of(type.charCodeAt(0), number, number >> 8, number >> 16, number >> 24);
}
