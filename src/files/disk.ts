// The few system calls under DiskTree. None throws, and none waits on a pipe.
import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { messageOf } from "../support/errors.js";
import { largerThan, MAX_FILE_BYTES } from "./limits.js";
import type { Contents, EntryKind } from "./tree.js";

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function kindFrom(entry: Pick<Stats, "isFile" | "isDirectory">): EntryKind {
  if (entry.isFile()) return "file";
  return entry.isDirectory() ? "directory" : "other";
}

/** Changes whenever the file does. Unlike the time of modification, the time of change cannot be set back. */
export function stampFrom(stats: Stats | undefined): string {
  return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : "absent";
}

export function resolveLinks(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

export function readLink(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

export function readWhole(file: string): { contents: Contents; stats: Stats | undefined } {
  try {
    return withFile(file, (descriptor) => {
      const stats = fstatSync(descriptor);
      const reason = reasonNotToRead(stats);
      if (reason) return { contents: { kind: "unreadable", reason }, stats };
      return { contents: { kind: "bytes", bytes: readAt(descriptor, 0, stats.size) }, stats };
    });
  } catch (error) {
    return { contents: { kind: "unreadable", reason: reasonOf(error) }, stats: statOf(file) };
  }
}

export function readPart(file: string, offset: number, length: number): Buffer {
  try {
    return withFile(file, (descriptor) => readAt(descriptor, offset, length));
  } catch {
    return Buffer.alloc(0);
  }
}

function reasonNotToRead(stats: Stats): string | undefined {
  if (!stats.isFile()) return stats.isDirectory() ? "is a directory" : "not a regular file";
  return stats.size > MAX_FILE_BYTES ? largerThan(MAX_FILE_BYTES) : undefined;
}

function withFile<Result>(file: string, use: (descriptor: number) => Result): Result {
  const descriptor = openSync(file, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function readAt(descriptor: number, offset: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  let filled = 0;
  while (filled < length) {
    const count = readSync(descriptor, bytes, filled, length - filled, offset + filled);
    if (count === 0) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}

/** Takes "permission denied" out of "EACCES: permission denied, open '/a'". */
export function reasonOf(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}
