import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { applyEdits } from "../../src/fix/apply.js";
import type { Fix } from "../../src/fix/fix.js";
import { candidateFixes } from "../../src/fix/propose.js";
import { simulate } from "../../src/simulate/simulate.js";
import { execute } from "../support/cli.js";
import { launchOf } from "../support/environment.js";
import { type Files, project } from "../support/project.js";
import { pythons } from "../support/pythons.js";

// From 3.14 annotations are not evaluated, and so cause no crash.
export const python = pythons.findLast(({ minor }) => minor < 14)?.path ?? "";
export const run = (cwd: string, code: string) => execute(python, ["-c", code], { cwd });

/** With this `a`, only `b` can be mended, and not by a new order. */
export const RIGID_A = "from b import B\nclass A(B): pass\n";
export const USES_A = "class B:\n    def make(self):\n        return A()\n";

export async function fixesFor(files: Files, entry = "a") {
  const cwd = project(files);
  expect(run(cwd, `import ${entry}`).stderr).toMatch(/(Import|Attribute)Error/);
  const launch = await launchOf(python, ["-c", `import ${entry}`], { cwd });
  const { outcome } = simulate(launch);
  if (outcome.status !== "fails") throw new Error(`the simulation says ${outcome.status}`);
  return { cwd, fixes: [...candidateFixes(launch, outcome.failure, { skipLibraries: true })] };
}

/** Applies the best remedy, which must be safe, and has CPython run `code`. */
export async function mend(files: Files, code = "import a", entry = "a") {
  const { cwd, fixes } = await fixesFor(files, entry);
  const fix = fixes[0] as Fix;
  expect(fix.unsafeBecause).toBeUndefined();
  applyEdits(fix.edits);
  expect(run(cwd, code)).toMatchObject({ status: 0, stderr: "" });
  return { fix, cwd, read: (name: string) => readFileSync(join(cwd, name), "utf8") };
}
