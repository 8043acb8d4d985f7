import { chmodSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { resolveLinks, statOf } from "./disk.js";

/**
 * A reader sees the old file or the new one, never a part. Makes missing folders, writes through a link, and keeps
 * an existing file's permissions unless `mode` is given.
 */
export function writeAtomically(path: string, contents: Uint8Array | string, mode?: number): void {
  const target = resolveLinks(path);
  const existing = statOf(target);
  // Renaming onto a device or a pipe would replace it.
  if (existing && !existing.isFile()) {
    writeFileSync(target, contents);
    return;
  }
  const folder = dirname(target);
  const draft = join(folder, `.mainspring-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  mkdirSync(folder, { recursive: true });
  try {
    writeFileSync(draft, contents, { flag: "wx", mode: mode ?? existing?.mode ?? 0o666 });
    if (existing && mode === undefined) chmodSync(draft, existing.mode);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
