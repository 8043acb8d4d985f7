import { readFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import type { FunctionDef } from "../../src/syntax/ast.js";
import type { ParsedModule } from "../../src/syntax/module.js";
import { parseSource } from "../../src/syntax/parse.js";
import { type Python, pythons } from "../support/pythons.js";
import { seededRandom } from "./mutation.js";
import { isFullRun, standardLibraryOf, treesOf } from "./oracle.js";

const BATCH = 50;

/** The path to the first field of `theirs` that `ours` does not match. */
function difference(module: ParsedModule, ours: unknown, theirs: unknown): string | undefined {
  if (typeof theirs !== "object" || theirs === null || typeof ours !== "object" || ours === null) {
    const keepsNamedEscape = typeof ours === "string" && ours.includes("\\N{");
    return (ours ?? null) === theirs || keepsNamedEscape ? undefined : `: ${JSON.stringify([ours, theirs])}`;
  }
  if (Array.isArray(ours) && Array.isArray(theirs) && ours.length !== theirs.length) return ".length";
  const node = ours as Record<string, unknown>;
  if (node.kind === "OpaqueConstant" && node.type === "str") return undefined;
  for (const [field, value] of Object.entries(theirs)) {
    const isBody = node.kind === "FunctionDef" && field === "body";
    const found = difference(module, isBody ? module.bodyOf(ours as FunctionDef)?.statements : node[field], value);
    if (found === undefined) continue;
    const isLocated = found.includes(" at line ") || typeof node.start !== "number";
    return `.${field}${found}${isLocated ? "" : ` at line ${module.source.positionOf(Number(node.start)).line}`}`;
  }
  return undefined;
}

function disagreement(file: string, minor: number, tree: unknown): string | undefined {
  const result = parseSource(file, readFileSync(file), minor);
  if (result.kind === "unread") return result.reason;
  const problem = result.kind === "invalid" ? result.problem : result.module.validate();
  if (tree === null) return problem === undefined ? "CPython refuses it" : undefined;
  return result.kind === "parsed" && !problem ? difference(result.module, result.module.body, tree) : problem?.message;
}

async function disagreements(python: Python, files: readonly string[]): Promise<string[]> {
  const found: string[] = [];
  for (let start = 0; start < files.length; start += BATCH) {
    // The runner gives up on a worker that is silent for a minute.
    await setImmediate();
    const batch = files.slice(start, start + BATCH);
    const trees = treesOf(python, batch);
    for (const [index, file] of batch.entries()) {
      const reason = disagreement(file, python.minor, trees[index]);
      if (reason !== undefined) found.push(`${file}: ${reason}`);
    }
  }
  return found;
}

test.each(pythons)(
  "trees and spans are CPython's on the standard library of 3.$minor",
  { timeout: 1_800_000 },
  async (python) => {
    const random = seededRandom(python.minor);
    const files = standardLibraryOf(python).filter(
      (file) => isFullRun || /test_(grammar|patma|fstring)\.py$/.test(file) || random(80) === 0,
    );
    if (isFullRun) console.log(`3.${python.minor}: ${files.length} files`);
    expect(files.length).toBeGreaterThan(0);
    expect(await disagreements(python, [fileURLToPath(new URL("oracle.py", import.meta.url)), ...files])).toEqual([]);
  },
);
