import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { SyntaxProblem } from "../../src/syntax/module.js";
import { parseSource } from "../../src/syntax/parse.js";
import { execute } from "../support/cli.js";
import type { Python } from "../support/pythons.js";

/** With MAINSPRING_TEST_ALL=1 the seeded slices become whole runs. */
export const isFullRun = process.env.MAINSPRING_TEST_ALL === "1";

export interface CompileError {
  readonly exception: string;
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

function ask<Answer>(python: Python, question: string, items: readonly string[]): Answer[] {
  const oracle = fileURLToPath(new URL("oracle.py", import.meta.url));
  const { status, stdout, stderr } = execute(python.path, ["-IS", oracle, question], { input: JSON.stringify(items) });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** CPython's tree of each file in the shape of ours, or null if the file does not compile. */
export function treesOf(python: Python, files: readonly string[]): unknown[] {
  return ask(python, "trees", files);
}

export function compileErrorsOf(python: Python, sources: readonly string[]): (CompileError | null)[] {
  return ask(python, "errors", sources);
}

export function problemOf(source: string | Uint8Array, minor: number): SyntaxProblem | undefined {
  const result = parseSource("test.py", source, minor);
  if (result.kind === "unread") throw new Error(result.reason);
  return result.kind === "invalid" ? result.problem : result.module.validate();
}

export function standardLibraryOf(python: Python): string[] {
  const folder = execute(python.path, ["-ISc", "import os; print(os.path.dirname(os.__file__))"]).stdout.trim();
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.name !== "site-packages")
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return [path];
      return readdirSync(path, { recursive: true, encoding: "utf8" }).map((name) => join(path, name));
    })
    .filter((path) => path.endsWith(".py"))
    .sort();
}
