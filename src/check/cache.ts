// The files in which checks keep their state between commands.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { cacheName } from "../files/cache.js";
import { statOf } from "../files/disk.js";
import { writeAtomically } from "../files/write.js";

/** An editor that checks each saved file asks a new question every time. */
const MAX_ENTRIES = 200;
const MAX_BYTES = 256 * 2 ** 20;

/** One value that survives JSON. An entry that is damaged, or was written under another `stamp`, is as good as none. */
export class CacheEntry<Value> {
  private readonly file: string;
  private readonly key: string;

  constructor(cacheFolder: string, name: string, stamp: string) {
    this.file = join(cacheFolder, "checks", `${cacheName(name)}.json`);
    this.key = digestOf(name, stamp);
  }

  /** The first line is a digest of the key and the rest. */
  read(): Value | undefined {
    try {
      const bytes = readFileSync(this.file);
      const cut = bytes.indexOf("\n");
      const body = bytes.subarray(cut + 1);
      return bytes.toString("latin1", 0, cut) === digestOf(this.key, body) ? JSON.parse(body.toString()) : undefined;
    } catch {
      return undefined;
    }
  }

  write(value: Value): void {
    try {
      const body = JSON.stringify(value);
      writeAtomically(this.file, `${digestOf(this.key, body)}\n${body}`, 0o600);
      prune(dirname(this.file));
    } catch {
      // A full or read-only disk, or a value too large for one string, costs only speed.
    }
  }
}

/** Keeps the newest entries that fit within the limits. */
function prune(folder: string): void {
  const files = readdirSync(folder).map((name) => ({ name, stats: statOf(join(folder, name)) }));
  files.sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
  let bytes = 0;
  for (const [index, { name, stats }] of files.entries()) {
    bytes += stats?.size ?? 0;
    if (index >= MAX_ENTRIES || bytes > MAX_BYTES) rmSync(join(folder, name), { force: true });
  }
}

export function digestOf(...parts: (string | Uint8Array)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex");
}
