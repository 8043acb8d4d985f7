// Writing edits to the user's files, so that no kill, full disk or editor beside us costs any text.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { reasonOf, resolveLinks } from "../files/disk.js";
import { UsageError } from "../support/errors.js";
import type { FileEdit } from "./fix.js";

/** An edit for which all is on disk but the last step. */
interface Staged {
  readonly edit: FileEdit;
  readonly target: string;
  /** A file that takes the target's place, or else a copy of the target, which is then rewritten in place. */
  readonly spare: string;
  readonly isInPlace: boolean;
}

/** Leaves a file cut short, so its copy must stay. */
class Damaged extends Error {}

export const CHANGED_MEANWHILE = "it has changed since it was checked";

/** All that can fail is tried for every file before the first is changed. `onChanged` hears of each at once. */
export function applyEdits(edits: readonly FileEdit[], onChanged: (path: string) => void = () => {}): void {
  const staged = new Set<Staged>();
  const changed: string[] = [];
  let current: FileEdit | undefined;
  try {
    for (current of edits) staged.add(stage(current));
    for (current of edits) expectUnchanged(current.path, current);
    for (const each of staged) {
      current = each.edit;
      staged.delete(each);
      commit(each);
      changed.push(current.path);
      onChanged(current.path);
    }
  } catch (error) {
    const others = error instanceof Damaged ? "No other file" : "No file";
    const done = changed.length === 0 ? `${others} was changed` : `Changed before that: ${changed.join(", ")}`;
    throw new UsageError(`cannot fix ${current?.path}: ${reasonOf(error)}. ${done}`);
  } finally {
    for (const { spare } of staged) fs.rmSync(spare, { force: true });
  }
}

function stage(edit: FileEdit): Staged {
  const target = resolveLinks(edit.path);
  // Renaming would replace a file that its owner has made read-only, and root may write to any.
  fs.accessSync(target, fs.constants.W_OK);
  const stats = fs.statSync(target);
  if ((stats.mode & 0o222) === 0) throw new Error("it is read-only");
  const spareIn = (folder: string, role: string) => join(folder, `.${basename(target)}.${randomUUID()}.${role}`);
  const folder = dirname(target);
  // A new file would have neither the old one's links nor, unless we may give it away, its owner.
  const draft = spareIn(folder, "new");
  if (stats.nlink === 1 && isPermitted(() => create(draft, edit.after, stats))) {
    return { edit, target, spare: draft, isInPlace: false };
  }
  const isBeside = isPermitted(() => fs.accessSync(folder, fs.constants.W_OK));
  const copy = spareIn(isBeside ? folder : tmpdir(), "orig");
  create(copy, edit.before);
  return { edit, target, spare: copy, isInPlace: true };
}

function commit({ edit, target, spare, isInPlace }: Staged): void {
  let keepsSpare = false;
  try {
    expectUnchanged(target, edit);
    if (isInPlace) rewrite(target, edit, spare);
    else fs.renameSync(spare, target);
  } catch (error) {
    keepsSpare = error instanceof Damaged;
    throw error;
  } finally {
    if (!keepsSpare) fs.rmSync(spare, { force: true });
  }
}

function expectUnchanged(path: string, { before }: FileEdit): void {
  if (!fs.readFileSync(path).equals(before)) throw new Error(CHANGED_MEANWHILE);
}

function rewrite(target: string, { before, after }: FileEdit, copy: string): void {
  // Blank lines cover the old text's end, so that the file is whole before it is cut to its length.
  const padding = Buffer.alloc(Math.max(before.length - after.length, 0), "\n");
  const put = (bytes: Uint8Array, length: number) => {
    withFile(target, "r+", (descriptor) => {
      fs.writeFileSync(descriptor, bytes);
      fs.ftruncateSync(descriptor, length);
    });
  };
  try {
    put(Buffer.concat([after, padding]), after.length);
  } catch (error) {
    try {
      put(before, before.length);
    } catch {
      throw new Damaged(`${reasonOf(error)}, and it is damaged: its text is kept in ${copy}`);
    }
    throw error;
  }
}

function create(path: string, contents: Uint8Array, like?: fs.Stats): void {
  try {
    withFile(path, "wx", (descriptor) => {
      if (like && process.platform !== "win32") fs.fchownSync(descriptor, like.uid, like.gid);
      // After the owner, whose change clears the set-user-ID bit.
      if (like) fs.fchmodSync(descriptor, like.mode);
      fs.writeFileSync(descriptor, contents);
    });
  } catch (error) {
    if (fs.existsSync(path)) fs.rmSync(path, { force: true });
    throw error;
  }
}

function withFile(path: string, flags: string, write: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags, 0o600);
  try {
    write(descriptor);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** False where the system forbids the action. Any other error, such as a full disk, is thrown. */
function isPermitted(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (["EPERM", "EACCES", "EROFS", "EINVAL", "ENOTSUP"].includes(code)) return false;
    throw error;
  }
}
