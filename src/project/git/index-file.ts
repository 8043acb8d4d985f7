// git's index, which lists the tracked files. Versions 2 to 4.

const HEADER_SIZE = 12;
/** Times, device, inode, mode, owner and size. */
const STAT_SIZE = 40;
const HAS_MORE_FLAGS = 0x4000;

/** Paths from the top of the work tree. Of a damaged index, those before the damage. */
export function pathsInIndex(contents: Uint8Array, hashSize: number): string[] {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  if (bytes.length < HEADER_SIZE || bytes.toString("latin1", 0, 4) !== "DIRC") return [];
  const sharesPrefixes = bytes.readUInt32BE(4) === 4;
  const count = bytes.readUInt32BE(8);
  const paths: string[] = [];
  let previous: Buffer = Buffer.alloc(0);
  for (let entry = HEADER_SIZE; paths.length < count; ) {
    const flagsAt = entry + STAT_SIZE + hashSize;
    if (flagsAt + 2 > bytes.length) break;
    const nameAt = flagsAt + (bytes.readUInt16BE(flagsAt) & HAS_MORE_FLAGS ? 4 : 2);
    // Version 4 says how many bytes to take off the previous path, then what to add.
    const [dropped, start] = sharesPrefixes ? numberAt(bytes, nameAt) : [previous.length, nameAt];
    const end = bytes.indexOf(0, start);
    if (end < 0 || dropped > previous.length) break;
    const rest = bytes.subarray(start, end);
    previous =
      dropped === previous.length ? rest : Buffer.concat([previous.subarray(0, previous.length - dropped), rest]);
    paths.push(previous.toString());
    // The older versions pad each entry to a multiple of eight bytes.
    entry = sharesPrefixes ? end + 1 : entry + ((end - entry + 8) & ~7);
  }
  return paths;
}

/** Seven bits a byte, the highest first. Each byte but the last has its top bit set, and counts one more. */
function numberAt(bytes: Buffer, start: number): [value: number, end: number] {
  let value = -1;
  for (let at = start; ; at++) {
    const byte = bytes[at] ?? 0;
    value = (value + 1) * 128 + (byte & 0x7f);
    if (byte < 0x80) return [value, at + 1];
  }
}
