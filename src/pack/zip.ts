import { type Zippable, zipSync } from "fflate";
import { UsageError } from "../support/errors.js";

/** Contents by name in the archive, with "/" between folders. A name that ends in "/" is a folder. */
export type Members = ReadonlyMap<string, Uint8Array>;

/** More would need ZIP64, which zipimport reads only from Python 3.13. */
const mostEntries = 0xffff;
const endRecord = { length: 22, directoryOffset: 16, commentLength: 20 } as const;
const directoryEntry = { length: 46, variableLengths: [28, 30, 32], headerOffset: 42 } as const;
const unix = 3;

/**
 * A zip archive that depends on its members alone: sorted, with one date and one mode. Each folder has an entry,
 * without which zipimport finds no namespace package.
 */
export function writeZip(
  members: Members,
  { prefix = new Uint8Array(), comment = new Uint8Array(), level = 9 }: ZipOptions = {},
): Buffer {
  const names = [...new Set([...members.keys()].flatMap((name) => [...foldersOf(name), name]))].sort();
  if (names.length > mostEntries) {
    throw new UsageError(`${names.length} files and folders are too many: a zip application holds ${mostEntries}`);
  }
  const entries: Zippable = {};
  for (const name of names) {
    const contents = name.endsWith("/") ? undefined : members.get(name);
    entries[name] = contents
      ? [contents, { level: contents.length > 0 ? level : 0, attrs: 0o100644 * 0x10000 }]
      : [new Uint8Array(), { level: 0, attrs: 0o40755 * 0x10000 + 0x10 }];
  }
  // A zip's dates have no zone, so this local date gives the same bytes everywhere.
  const zip = Buffer.from(zipSync(entries, { mtime: new Date(1980, 0, 2, 12), os: unix }));
  shiftOffsets(zip, prefix.length);
  zip.writeUInt16LE(comment.length, zip.length - endRecord.length + endRecord.commentLength);
  return Buffer.concat([prefix, zip, comment]);
}

interface ZipOptions {
  readonly prefix?: Uint8Array;
  readonly comment?: Uint8Array;
  /** Of compression. */
  readonly level?: 0 | 9;
}

function foldersOf(name: string): string[] {
  return [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index + 1));
}

/** Makes offsets count from the start of the file, as zipapp's do: other readers warn of a prefix otherwise. */
function shiftOffsets(zip: Buffer, distance: number): void {
  const shift = (at: number) => zip.writeUInt32LE(zip.readUInt32LE(at) + distance, at);
  const end = zip.length - endRecord.length;
  for (let entry = zip.readUInt32LE(end + endRecord.directoryOffset); entry < end; ) {
    shift(entry + directoryEntry.headerOffset);
    const lengths = directoryEntry.variableLengths.map((offset) => zip.readUInt16LE(entry + offset));
    entry += lengths.reduce((sum, length) => sum + length, directoryEntry.length);
  }
  shift(end + endRecord.directoryOffset);
}
