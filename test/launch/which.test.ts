import { join } from "node:path";
import { expect, test } from "vitest";
import type { SpecReport } from "../../src/launch/which.js";
import { mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

function inProject(files: Files, env: Record<string, string> = {}) {
  const root = project(files);
  const which = (...words: string[]) =>
    mainspring(["which", "--python", newestPython.path, ...words], { cwd: root, env });
  const report = (...words: string[]): SpecReport => JSON.parse(which("--json", ...words).stdout);
  return { root, which, report };
}

test("gives the file, each place as far as it, and the files that it hides", () => {
  const files = { "a/x": "", "b/colorsys/__init__.py": "", "b/colorsys.py": "", "colorsys/notes.txt": "" };
  const { root, which, report } = inProject(files, { PYTHONPATH: "a:b" });
  const { file, tried, hidden } = report("colorsys");
  expect(file).toBe(join(root, "b/colorsys/__init__.py"));
  expect(tried.filter(({ origin }) => origin !== "hook").map(({ origin, result }) => `${origin} ${result}`)).toEqual([
    ...["built-in absent", "frozen absent", "working-folder portion", "pythonpath absent", "pythonpath found"],
  ]);
  expect(hidden.map((module) => module.file)).toEqual([
    null,
    join(root, "b/colorsys.py"),
    expect.stringMatching(/python3.*colorsys.py$/),
  ]);
  expect(which("colorsys")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /^colorsys: b\/colorsys\/__init__.py\n.* found +b \(pythonpath\)\n\nhidden:\n.* b\/colorsys.py\n/s,
    ),
  });
});

test.each([
  [["helper", "--from", "my tools/run.py"]],
  [["helper", "--from", "-u", "my tools/run.py", "argument"]],
  [["helper", "--from", "-u 'my tools/run.py'"]],
  [["helper", "--from=my tools/run.py"]],
  [["--from", "my tools/run.py", "helper"]],
])("takes the launch as %j", (words) => {
  const { root, report } = inProject({ "my tools/run.py": "", "my tools/helper.py": "", "helper.py": "" });
  expect(report(...words).file).toBe(join(root, "my tools/helper.py"));
});

test("its own options may follow the launch", () => {
  const { which } = inProject({ "helper.py": "" });
  expect(JSON.parse(which("helper", "--from", "-I", "-m", "json", "--json").stdout).status).toBe("missing");
});

test("a module that is loaded at start-up hides the project's file", () => {
  const { root, report } = inProject({ "encodings.py": "", "app.py": "" });
  expect(report("encodings")).toMatchObject({
    file: expect.stringMatching(/encodings\/__init__.py$/),
    tried: [{ origin: "sys.modules" }],
    hidden: [{ file: join(root, "encodings.py") }],
  });
  expect(report("__main__", "--from", "app.py").file).toBe(join(root, "app.py"));
});

test("a missing name exits with 1, in Python's words, and shows what its parent hides", () => {
  const { which, report } = inProject({ "email.py": "" });
  expect(which("email.mime")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^ModuleNotFoundError: No module named 'email.mime'; 'email' is not a package\n/),
  });
  expect(report("email.mime").hidden).toMatchObject([{ file: expect.stringMatching(/email\/mime\/__init__.py$/) }]);
});

test.each([
  [[], /name/i],
  [["shop/tax.py"], /not a module's name/],
  [["os", "--from", "gone.py"], /can't open file/],
])("which %j is a wrong call", (words, message) => {
  expect(inProject({}).which(...words)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("a missing name comes with where it really is", () => {
  const { which } = inProject({ "pyproject.toml": "", "src/shop/__init__.py": "", "src/shop/cart.py": "" });
  expect(which("shop.cart").stdout).toMatch(/^ {2}cause: .*src/m);
});

test("control characters never reach the terminal", () => {
  const { which } = inProject({ "\x1b[2J/m.py": "" }, { PYTHONPATH: "\x1b[2J" });
  expect(which("m").stdout).toContain("m: \\x1b[2J/m.py");
  expect(which("m").stdout + which("\x1b[2J").stdout).not.toContain("\x1b");
});
