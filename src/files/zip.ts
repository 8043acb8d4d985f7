// Reads zip archives by zipimport's rules: bytes may precede the archive, and only stored and deflated members load.
import { builtin } from "./builtins.js";
import { largerThan, MAX_ARCHIVE_ENTRIES, MAX_ARCHIVE_INDEX_BYTES, MAX_FILE_BYTES } from "./limits.js";
import type { Contents, EntryKind } from "./tree.js";

export interface ByteSource {
  readonly size: number;
  /** Gives fewer bytes than asked for where the file ends or cannot be read. */
  slice(offset: number, length: number): Buffer;
}

interface Member {
  readonly method: number;
  readonly isEncrypted: boolean;
  readonly size: number;
  readonly storedSize: number;
  readonly headerOffset: number;
  /** As MS-DOS has it: the date in the upper half, and the time in the lower. */
  readonly dateTime: number;
}

/** Where the central directory is, and how many bytes precede the archive. */
interface Directory {
  readonly start: number;
  readonly size: number;
  readonly prefixSize: number;
  readonly isZip64: boolean;
}

const END = { signature: Buffer.from("PK\x05\x06", "latin1"), size: 22 };
const END_64 = { signature: 0x06064b50, size: 56 };
const LOCATOR_64 = { signature: 0x07064b50, size: 20 };
const CENTRAL_HEADER = { signature: 0x02014b50, size: 46 };
const LOCAL_HEADER = { signature: 0x04034b50, size: 30 };
const MAX_COMMENT_SIZE = 0xffff;
const IN_ZIP64_FIELD = 0xffffffff;
const ZIP64_FIELD_ID = 1;
const ENCRYPTED_FLAG = 0x1;
const UTF8_FLAG = 0x800;
const STORED = 0;
const DEFLATED = 8;
const CP437_UPPER_HALF =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

/** Names use "/" and have none at their end. The archive's root is the empty name. */
export class ZipArchive {
  private readonly members = new Map<string, Member>();
  private readonly folders = new Map<string, Map<string, EntryKind>>([["", new Map()]]);
  private readonly folderEntries = new Set([""]);
  /** Set where the archive is past one of our limits, so that nothing is known of its members. */
  refusal: string | undefined;

  private constructor(
    private readonly source: ByteSource,
    readonly isZip64: boolean,
  ) {}

  /** Undefined for what is no archive, or one too damaged for Python to open. */
  static open(source: ByteSource): ZipArchive | undefined {
    const directory = findDirectory(source);
    if (!directory) return undefined;
    const archive = new ZipArchive(source, directory.isZip64);
    return archive.index(directory) ? archive : undefined;
  }

  kindOf(name: string): EntryKind | undefined {
    if (this.folders.has(name)) return "directory";
    return this.members.has(name) ? "file" : undefined;
  }

  hasEntry(name: string): boolean {
    return this.folders.has(name) ? this.folderEntries.has(name) : this.members.has(name);
  }

  /** In seconds since 1970. An archive keeps local time, to two seconds. */
  modifiedAt(name: string): number | undefined {
    const dateTime = this.members.get(name)?.dateTime;
    if (dateTime === undefined) return undefined;
    const bits = (from: number, count: number) => (dateTime >>> from) & ((1 << count) - 1);
    return (
      new Date(1980 + bits(25, 7), bits(21, 4) - 1, bits(16, 5), bits(11, 5), bits(5, 6), bits(0, 5) * 2).getTime() /
      1000
    );
  }

  list(name: string): ReadonlyMap<string, EntryKind> | undefined {
    return this.refusal ? undefined : this.folders.get(name);
  }

  read(name: string): Contents {
    const member = this.members.get(name);
    if (!member) return unreadable(this.refusal ?? "no such file in the archive");
    if (member.isEncrypted) return unreadable("it is encrypted");
    if (member.method !== STORED && member.method !== DEFLATED) {
      return unreadable("Python imports only stored and deflated members of an archive");
    }
    if (Math.max(member.size, member.storedSize) > MAX_FILE_BYTES) return unreadable(largerThan(MAX_FILE_BYTES));
    const stored = this.storedBytes(member);
    const bytes = stored && member.method === DEFLATED ? inflate(stored, member.size) : stored;
    return bytes ? { kind: "bytes", bytes } : unreadable("the archive is damaged");
  }

  private storedBytes({ headerOffset, storedSize }: Member): Buffer | undefined {
    const header = this.source.slice(headerOffset, LOCAL_HEADER.size);
    if (header.length < LOCAL_HEADER.size || header.readUInt32LE(0) !== LOCAL_HEADER.signature) return undefined;
    const start = headerOffset + LOCAL_HEADER.size + header.readUInt16LE(26) + header.readUInt16LE(28);
    return start + storedSize <= this.source.size ? this.source.slice(start, storedSize) : undefined;
  }

  private index({ start, size, prefixSize }: Directory): boolean {
    if (size > MAX_ARCHIVE_INDEX_BYTES) return this.refuse(`its index is ${largerThan(MAX_ARCHIVE_INDEX_BYTES)}`);
    const table = this.source.slice(start, size);
    let at = 0;
    while (at + CENTRAL_HEADER.size <= table.length && table.readUInt32LE(at) === CENTRAL_HEADER.signature) {
      const nameEnd = at + CENTRAL_HEADER.size + table.readUInt16LE(at + 28);
      const extraEnd = nameEnd + table.readUInt16LE(at + 30);
      if (extraEnd > table.length) return false;
      const member = memberOf(table.subarray(at), table.subarray(nameEnd, extraEnd), prefixSize);
      if (member.headerOffset > start) return false;
      this.add(decodeName(table.subarray(at + CENTRAL_HEADER.size, nameEnd), table.readUInt16LE(at + 8)), member);
      if (this.members.size + this.folders.size > MAX_ARCHIVE_ENTRIES) {
        return this.refuse(`it has more than the limit of ${MAX_ARCHIVE_ENTRIES} entries`);
      }
      at = extraEnd + table.readUInt16LE(at + 32);
    }
    return true;
  }

  private refuse(reason: string): true {
    this.refusal = reason;
    this.members.clear();
    this.folders.clear();
    return true;
  }

  private add(entryName: string, member: Member): void {
    const isFolder = entryName.endsWith("/");
    const name = isFolder ? entryName.slice(0, -1) : entryName;
    if (!isImportable(name)) return;
    if (isFolder) {
      this.folderEntries.add(name);
      this.folder(name);
    } else {
      this.members.set(name, member);
      if (!this.folders.has(name)) this.link(name, "file");
    }
  }

  private folder(name: string): Map<string, EntryKind> {
    let children = this.folders.get(name);
    if (!children) {
      children = new Map();
      this.folders.set(name, children);
      this.link(name, "directory");
    }
    return children;
  }

  private link(name: string, kind: EntryKind): void {
    const slash = name.lastIndexOf("/");
    this.folder(name.slice(0, Math.max(slash, 0))).set(name.slice(slash + 1), kind);
  }
}

/** No import reaches a name that is absolute, climbs out of the archive, or is longer than any real path. */
function isImportable(name: string): boolean {
  return name.length <= 1024 && !/(^|\/)\.{0,2}(\/|$)/.test(name);
}

function findDirectory(source: ByteSource): Directory | undefined {
  const tailStart = Math.max(0, source.size - MAX_COMMENT_SIZE - END.size - LOCATOR_64.size - END_64.size);
  const tail = source.slice(tailStart, source.size - tailStart);
  const end = tail.length < END.size ? -1 : tail.lastIndexOf(END.signature, tail.length - END.size);
  if (end < 0) return undefined;
  const end64 = end - LOCATOR_64.size - END_64.size;
  const isZip64 =
    end64 >= 0 &&
    tail.readUInt32LE(end64) === END_64.signature &&
    tail.readUInt32LE(end - LOCATOR_64.size) === LOCATOR_64.signature;
  const size = isZip64 ? readUInt64(tail, end64 + 40) : tail.readUInt32LE(end + 12);
  const offset = isZip64 ? readUInt64(tail, end64 + 48) : tail.readUInt32LE(end + 16);
  const start = tailStart + (isZip64 ? end64 : end) - size;
  return start < offset ? undefined : { start, size, prefixSize: start - offset, isZip64 };
}

function memberOf(header: Buffer, extra: Buffer, prefixSize: number): Member {
  const wide = zip64Values(extra);
  const field = (offset: number) => {
    const value = header.readUInt32LE(offset);
    return value === IN_ZIP64_FIELD ? (wide.shift() ?? value) : value;
  };
  return {
    method: header.readUInt16LE(10),
    isEncrypted: (header.readUInt16LE(8) & ENCRYPTED_FLAG) !== 0,
    dateTime: header.readUInt32LE(12),
    // In the order in which the zip64 field holds them.
    size: field(24),
    storedSize: field(20),
    headerOffset: field(42) + prefixSize,
  };
}

function zip64Values(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== ZIP64_FIELD_ID) continue;
    const values = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    return Array.from({ length: Math.min(3, values.length >> 3) }, (_, index) => readUInt64(values, index * 8));
  }
  return [];
}

function readUInt64(bytes: Buffer, offset: number): number {
  return Number(bytes.readBigUInt64LE(offset));
}

function decodeName(bytes: Buffer, flags: number): string {
  if (flags & UTF8_FLAG) return bytes.toString("utf8");
  return bytes.toString("latin1").replace(/[\x80-\xff]/g, (byte) => CP437_UPPER_HALF.charAt(byte.charCodeAt(0) - 0x80));
}

/** The declared size bounds the output, so a small archive cannot fill the memory. */
function inflate(stored: Buffer, size: number): Buffer | undefined {
  try {
    return builtin("node:zlib").inflateRawSync(stored, { maxOutputLength: Math.max(size, 1) });
  } catch {
    return undefined;
  }
}

function unreadable(reason: string): Contents {
  return { kind: "unreadable", reason };
}
