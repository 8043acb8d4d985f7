import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import type { Explanation } from "../../src/explain/explanation.js";
import { execute, mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

function explain(files: Files, words: readonly string[], input?: string) {
  const cwd = project(files);
  return { cwd, ...mainspring(["explain", "--python", newestPython.path, ...words], { cwd, input }) };
}

test("the JSON gives the path, main's globals and the executions", () => {
  const files = { "a/__init__.py": "", "a/b.py": "from . import c\n", "a/c.py": "" };
  const { cwd, stdout, status } = explain(files, ["--json", "-m", "a.b", "--json"]);
  const report: Explanation = JSON.parse(stdout);
  const file = join(cwd, "a", "b.py");
  expect(status).toBe(0);
  expect(report).toMatchObject({ version: 1, outcome: { status: "ok" }, findings: [] });
  expect(report.sysPath[0]).toEqual({ path: cwd, origin: "working-folder" });
  expect(report.main).toMatchObject({ name: "__main__", package: "a", specName: "a.b", file, argv: [file, "--json"] });
  expect(report.executions.filter(({ ownership }) => ownership === "project")).toMatchObject([
    { name: "a", depth: 0, importedAt: null },
    { name: "__main__", depth: 0, file },
    { name: "a.c", depth: 1, importedAt: { file, line: 1 } },
  ]);
});

test("libraries are folded unless they are asked for, or lead back to the project", () => {
  const files = { "main.py": "import json\n" };
  expect(explain(files, ["main.py"]).stdout).toMatch(/└─ json {2}\[standard library, \d+ files]\n/);
  expect(explain(files, ["--all", "main.py"]).stdout).toMatch(/─ json\.decoder /);
  const shadowed = explain({ "main.py": "import fractions\n", "numbers.py": "" }, ["main.py"]).stdout;
  expect(shadowed).toMatch(/─ fractions .*\n(?:.*\n)*?.*─ numbers {2}numbers\.py/);
});

test("with - the program comes from standard input", () => {
  const { stdout, status } = explain({}, ["-"], "x = 1\nimport absent_module\n");
  expect(status).toBe(1);
  expect(stdout).toContain("error[module-not-found]: No module named 'absent_module'\n  <stdin>:2:8\n");
});

test("a failure that is only possible is a warning, and the exit code stays 0", () => {
  const main = "import random\nif random.random() < 0.5:\n    import absent_module\n";
  const { stdout, status } = explain({ "main.py": main }, ["main.py"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/outcome: unknown at main\.py:2; it may fail with ModuleNotFoundError/);
  expect(stdout).toMatch(/warning\[module-not-found][\s\S]*note: this is not certain/);
});

test("a wrong call exits with 2", () => {
  expect(explain({}, ["-m"])).toMatchObject({ status: 2, stdout: "" });
});

test("control characters in names and source are shown as escapes", () => {
  const name = "a\x1b[31m\u202e.py";
  for (const words of [
    [name, "\x07"],
    ["--json", name, "\x9b"],
  ]) {
    const { stdout, status } = explain({ [name]: "import absent_module  # \x1b[2J\n" }, words);
    expect(status).toBe(1);
    expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  }
});

test("the demo shows a failure, its cause and its repair", () => {
  const demo = fileURLToPath(new URL("../../scripts/demo.mjs", import.meta.url));
  const { stdout, stderr, status } = execute(process.execPath, [demo]);
  expect(status).toBe(0);
  expect(stderr).toContain("ImportError: attempted relative import with no known parent package");
  expect(stdout).toMatch(
    /error\[relative-import][\s\S]*tea +4\.28[\s\S]*commands: none[\s\S]*commands: sales, repairs/,
  );
});

test("under MAINSPRING_DEBUG it lists the calls that were not followed, and what each put in doubt", () => {
  const cwd = project({ "a.py": "import logging\nhandler = logging.Handler()\nhandler.setFormatter(None)\n" });
  const outputWith = (env: Record<string, string>) =>
    mainspring(["explain", "--python", newestPython.path, "a.py"], { cwd, env }).stdout;
  expect(outputWith({ MAINSPRING_DEBUG: "1" })).toMatch(
    /^not followed\n(.*\n)* {2}a\.py:3: .*setFormatter: .*in doubt: .*formatter/m,
  );
  expect(outputWith({})).not.toContain("not followed");
});
