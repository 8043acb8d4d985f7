import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type Files, writeFiles } from "./files.js";

export { type Files, writeFiles };

/** A folder with these files, removed when the current test ends. */
export function project(files: Files = {}, whenFinished = onTestFinished): string {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "mainspring-test-")));
  whenFinished(() => rmSync(root, { recursive: true, force: true }));
  writeFiles(root, files);
  return root;
}
