import { accessSync, constants, readFileSync } from "node:fs";
import { writeAtomically } from "../files/write.js";
import { messageOf, UsageError } from "../support/errors.js";
import type { FileEdit } from "./fix.js";

/** Writes all the edits or none. */
export function applyEdits(edits: readonly FileEdit[]): void {
  const written: FileEdit[] = [];
  const attempt = (edit: FileEdit, step: (edit: FileEdit) => void): void => {
    try {
      step(edit);
    } catch (error) {
      for (const { path, before } of written) writeAtomically(path, before);
      throw new UsageError(`cannot fix ${edit.path}: ${messageOf(error)}. No file was changed`);
    }
  };
  for (const edit of edits) attempt(edit, checkUnchanged);
  for (const edit of edits) {
    attempt(edit, ({ path, after }) => writeAtomically(path, after));
    written.push(edit);
  }
}

function checkUnchanged({ path, before }: FileEdit): void {
  // Replacing a file by renaming would succeed on one that its owner has made read-only.
  accessSync(path, constants.W_OK);
  if (!readFileSync(path).equals(before)) throw new Error("it has changed since it was checked");
}
