import {
  appendFileSync,
  chmodSync,
  chownSync,
  linkSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyze } from "../../src/check/analyze.js";
import { fixCycles } from "../../src/check/fixes.js";
import { writeEdits } from "../../src/cli/edits.js";
import { openEnvironment } from "../../src/environment/open.js";
import { applyEdits } from "../../src/fix/apply.js";
import { cleanEnv, cliPath, execute } from "../support/cli.js";
import { project } from "../support/project.js";
import { python, RIGID_A, USES_A } from "./support.js";

const CYCLE = { "a.py": RIGID_A, "b.py": `from a import A\n${USES_A}` };
const editsIn = (cwd: string, ...names: string[]) =>
  names.map((name) => ({ path: join(cwd, name), before: Buffer.from("old text\n"), after: Buffer.from("new\n") }));
const contentsOf = (cwd: string) =>
  Object.fromEntries(readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), "utf8")]));

test("a file keeps its links, owner and mode, and nothing is left beside it", () => {
  const cwd = project({ "plain.py": "old text\n", "hard.py": "old text\n", "target.py": "old text\n" });
  linkSync(join(cwd, "hard.py"), join(cwd, "twin.py"));
  symlinkSync("target.py", join(cwd, "soft.py"));
  const edits = editsIn(cwd, "plain.py", "hard.py", "soft.py");
  for (const { path } of edits) {
    if (process.getuid?.() === 0) chownSync(path, 1000, 1001);
    chmodSync(path, 0o751);
  }
  const describe = () => edits.map(({ path }) => statSync(path)).map((it) => [it.nlink, it.uid, it.gid, it.mode]);
  const before = describe();
  applyEdits(edits);
  expect(describe()).toEqual(before);
  expect(Object.values(contentsOf(cwd))).toEqual(Array(5).fill("new\n"));
});

test.each([
  ["has changed since it was checked", (path: string) => appendFileSync(path, "more\n")],
  [/read-only|permission denied/, (path: string) => chmodSync(path, 0o444)],
])("nothing is written if one file %s", (reason, change) => {
  const cwd = project({ "a.py": "old text\n", "b.py": "old text\n" });
  change(join(cwd, "b.py"));
  const before = contentsOf(cwd);
  expect(() => applyEdits(editsIn(cwd, "a.py", "b.py"))).toThrow(reason);
  expect(contentsOf(cwd)).toEqual(before);
});

test("a file that is saved at the last moment is kept, and the message names those that were changed", () => {
  const cwd = project({ "a.py": "old text\n", "b.py": "old text\n" });
  const save = () => appendFileSync(join(cwd, "b.py"), "more\n");
  expect(() => applyEdits(editsIn(cwd, "a.py", "b.py"), save)).toThrow(/b\.py: .*Changed before that: .*a\.py$/);
  expect(contentsOf(cwd)).toEqual({ "a.py": "new\n", "b.py": "old text\nmore\n" });
});

test.each(["a.py", "b.py"])("an edit to %s that is saved during the analysis stops the fix", async (name) => {
  const cwd = project(CYCLE);
  const environment = await openEnvironment({ python, cwd, variables: cleanEnv() });
  const analysis = analyze(environment, [cwd], cwd);
  appendFileSync(join(cwd, name), "def new_work(): pass\n");
  const saved = contentsOf(cwd);
  const edits = fixCycles(analysis, cwd).fixes.flatMap((fix) => fix.edits);
  expect(() => writeEdits(edits, environment.tree, cwd)).toThrow(`cannot fix ${name}: it has changed`);
  expect(contentsOf(cwd)).toEqual(saved);
});

test.each([false, true])("with no room to write, no text is lost (hard link: %s)", (isLinked) => {
  const cwd = project({ ...CYCLE, "b.py": CYCLE["b.py"] + "# padding\n".repeat(2000) });
  if (isLinked) linkSync(join(cwd, "b.py"), join(cwd, "twin"));
  const before = contentsOf(cwd);
  const words = [process.execPath, cliPath, "check", "--fix", "--no-cache", "--python", python];
  const result = execute("sh", ["-c", 'ulimit -f 8; exec "$@"', "sh", ...words], { cwd });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("No file was changed") });
  expect(contentsOf(cwd)).toEqual(before);
});
