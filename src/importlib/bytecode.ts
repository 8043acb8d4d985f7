// Whether zipimport takes a `.pyc` for the source beside it. The header is the magic number, flags, and then either
// the source's time and size or its hash (PEP 552).
import type { FileTree } from "../files/tree.js";

export interface BytecodeRules {
  readonly bytecodeMagic: readonly number[];
  /** Those of SipHash: for each word, and at the end. */
  readonly hashRounds: readonly [number, number];
}

const HEADER_SIZE = 16;
const HAS_HASH = 0b01;
const CHECKS_HASH = 0b10;

/** `same-code` is taken too, and its hash proves that the source tells what it does. */
export function judgeBytecode(
  tree: FileTree,
  rules: BytecodeRules,
  pyc: string,
  source: string,
): "same-code" | "taken" | "refused" {
  const [compiled, text] = [tree.read(pyc), tree.read(source)];
  if (compiled.kind !== "bytes" || compiled.bytes.length < HEADER_SIZE || text.kind !== "bytes") return "refused";
  const header = Buffer.from(compiled.bytes.subarray(0, HEADER_SIZE));
  const flags = header.readUInt32LE(4);
  if (rules.bytecodeMagic.some((byte, at) => header[at] !== byte) || flags > (HAS_HASH | CHECKS_HASH)) return "refused";
  if (flags & HAS_HASH) {
    const hash = sipHash(BigInt(header.readUInt32LE(0)), text.bytes, rules.hashRounds);
    if (hash === header.readBigUInt64LE(8)) return "same-code";
    return flags & CHECKS_HASH ? "refused" : "taken";
  }
  const isAsOld = Math.abs(header.readUInt32LE(8) - (tree.archiveOf(source)?.modifiedAt ?? 0)) <= 1;
  return isAsOld && header.readUInt32LE(12) === text.bytes.length ? "taken" : "refused";
}

/** With the upper half of the key zero, as CPython has it for sources. */
function sipHash(key: bigint, data: Uint8Array, [wordRounds, finalRounds]: BytecodeRules["hashRounds"]): bigint {
  const wrap = (value: bigint) => BigInt.asUintN(64, value);
  const rotate = (value: bigint, by: bigint) => wrap(value << by) | (value >> (64n - by));
  let [a, b, c, d] = [0x736f6d6570736575n ^ key, 0x646f72616e646f6dn, 0x6c7967656e657261n ^ key, 0x7465646279746573n];
  const mix = (rounds: number) => {
    for (let round = 0; round < rounds; round++) {
      a = wrap(a + b);
      c = wrap(c + d);
      b = rotate(b, 13n) ^ a;
      d = rotate(d, 16n) ^ c;
      a = wrap(rotate(a, 32n) + d);
      c = wrap(c + b);
      b = rotate(b, 17n) ^ c;
      d = rotate(d, 21n) ^ a;
      c = rotate(c, 32n);
    }
  };
  const padded = Buffer.concat([data, Buffer.alloc(7 - (data.length % 8)), Buffer.of(data.length % 256)]);
  for (let at = 0; at < padded.length; at += 8) {
    const word = padded.readBigUInt64LE(at);
    d ^= word;
    mix(wordRounds);
    a ^= word;
  }
  c ^= 0xffn;
  mix(finalRounds);
  return a ^ b ^ c ^ d;
}
