import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test, vi } from "vitest";
import { formatBaseline, parseBaseline } from "../../src/tools/examples/baseline.js";
import { cleanEnv, cliPath, execute, mainspring } from "../support/cli.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython, oldestAndNewest } from "../support/pythons.js";

const testIn = (cwd: string, ...words: string[]) =>
  mainspring(["test", "--python", newestPython.path, ...words], { cwd });
const read = (...path: string[]) => readFileSync(join(...path), "utf8");

test.each(oldestAndNewest)(
  "on 3.$minor, every kind of example is recorded, and passes from another place",
  ({ path }) => {
    const cwd = project({
      "a/library.py": "NAME = 'library'",
      "a/ex/script.py": "import _helper, library\nprint(__name__, library.NAME, open('data.txt').read(), __file__)",
      "a/ex/_helper.py": "",
      "a/ex/data.txt": "data",
      "a/ex/late.py": "import atexit, sys\natexit.register(print, set('abcdefgh'))\nsys.exit('refused')",
      "a/ex/pkg/__init__.py": "N = 1",
      "a/ex/pkg/inside.py": "from . import N\nprint(N)",
      "a/ex/pkg/__main__.py": "from . import N\nprint(N + 1)",
      "a/ex/app.pyz": zipSync({ "__main__.py": strToU8("print('zipped')") }),
      "a/ex/skipped/slow.py": "input()",
      "a/ex/env/pyvenv.cfg": "",
      "a/ex/env/tool.py": "",
    });
    const run = (folder: string, ...words: string[]) =>
      mainspring(["test", "--python", path, "--exclude", "skipped/", ...words, "ex"], { cwd: join(cwd, folder) });
    expect(run("a", "--update")).toMatchObject({ status: 0, stdout: expect.stringContaining("5 examples: 5 written") });
    expect(read(cwd, "a/ex/script.py.expected")).toBe(
      "mainspring expected 1\nexit: 0\nstdout:\n| __main__ library data <folder>/script.py\n",
    );
    expect(read(cwd, "a/ex/late.py.expected")).toMatch(/exit: 1\nstdout:\n\| \{'.*\nstderr:\n\| refused\n$/);
    expect(
      ["pkg/inside.py", "pkg/__main__.py", "app.pyz"].map((name) => read(cwd, `a/ex/${name}.expected`).split("| ")[1]),
    ).toEqual(["1\n", "2\n", "zipped\n"]);
    renameSync(join(cwd, "a"), join(cwd, "b"));
    expect(run("b")).toMatchObject({ status: 0, stdout: expect.stringContaining("5 examples: 5 passed") });
  },
);

test("each kind of failure is shown in order, and is in the JUnit report", () => {
  const heading = "mainspring expected 1\nexit: 0\n";
  const cwd = project({
    "ex/a_differs.py": "print('one\\n\\x1b[2J<two>')",
    "ex/a_differs.py.expected": `${heading}stdout:\n| one\n| two\n`,
    "ex/b_raises.py": "def f():\n    return {}['k']\n\nf()",
    "ex/b_raises.py.expected": heading,
    "ex/c_loops.py": "while True: pass",
    "ex/d_thread.py": "import threading\nthreading.Thread(target=threading.Event().wait).start()",
    "ex/e_new.py": "",
    "ex/f_passes.py": "",
    "ex/f_passes.py.expected": heading,
    "ex/gone.py.expected": heading,
  });
  const { status, stdout, stderr } = testIn(cwd, "--timeout", "2", "--jobs", "6", "--junit", "out/report.xml", "ex");
  expect(stdout).toBe(`FAILED  ex/a_differs.py: differs from a_differs.py.expected
    @@ line 3
     stdout:
     | one
    -| two
    +"\\u001b[2J<two>\\n"
FAILED  ex/b_raises.py: differs from b_raises.py.expected
    raised KeyError: 'k'
      at ex/b_raises.py:2: return {}['k']
      at ex/b_raises.py:4: f()
    @@ line 1
     mainspring expected 1
    -exit: 0
    +exit: 1
    +raises: KeyError
FAILED  ex/c_loops.py: did not end within 2 s
FAILED  ex/d_thread.py: did not end within 2 s
FAILED  ex/e_new.py: has no baseline; --update writes one
ok      ex/f_passes.py

6 examples: 1 passed, 5 failed
`);
  expect([status, stderr]).toEqual([1, "mainspring: ex/gone.py.expected is the baseline of no script\n"]);
  const summary = `import xml.etree.ElementTree as tree
suite = tree.parse("out/report.xml").find("testsuite")
print(suite.get("tests"), suite.get("failures"), "<two>" in suite[0][0].text, suite[1][0].get("type"))`;
  expect(execute(newestPython.path, ["-c", summary], { cwd }).stdout).toBe("6 5 True KeyError\n");
});

test("--update mends a damaged baseline, and leaves alone what is not its own", () => {
  const kept = { "later.py.expected": "mainspring expected 2\n", "other.py.expected": "my notes" };
  const cwd = project({
    ...kept,
    "later.py": "",
    "other.py": "",
    "crash.py": "import os\nos.abort()",
    "cut.py": "1 / 0",
  });
  writeFiles(cwd, { "cut.py.expected": "mainspring expected 1\n<<<<<<< ours\n" });
  expect(testIn(cwd, "cut.py").stdout).toContain("its line 2 is not understood");
  const { status, stdout } = testIn(cwd, "--update", ".");
  expect(stdout).toMatch(/crash.py: .*SIGABRT\nwritten cut.py\n +raised ZeroDivisionError.*needs a later mainspring/s);
  expect([status, existsSync(join(cwd, "crash.py.expected"))]).toEqual([1, false]);
  for (const [name, text] of Object.entries(kept)) expect(read(cwd, name)).toBe(text);
  expect(testIn(cwd, "cut.py").status).toBe(0);
});

test("an interrupt still writes the report, and records nothing that it cut short", async () => {
  const cwd = project({ "a.py": "", "b.py": "import time\nopen('begun', 'w').close()\ntime.sleep(99)", "c.py": "" });
  const words = [cliPath, "test", "--python", newestPython.path, "--update", "--jobs", "1", "--junit", "r.xml", "."];
  const child = spawn(process.execPath, words, { cwd, env: cleanEnv(), stdio: "ignore" });
  await vi.waitUntil(() => existsSync(join(cwd, "begun")), { timeout: 60_000 });
  child.kill("SIGINT");
  expect((await once(child, "exit"))[0]).toBe(130);
  expect(read(cwd, "r.xml")).toContain('tests="3" failures="0" errors="0" skipped="2"');
  expect(["a", "b"].map((name) => existsSync(join(cwd, `${name}.py.expected`)))).toEqual([true, false]);
});

test.each([
  [["absent"], "absent is no folder or file"],
  [["empty"], "found no example scripts in empty"],
  [["--timeout", "soon", "."], "--timeout takes a number of seconds above 0, not 'soon'"],
  [["--preload", "absent", "."], "cannot preload: ModuleNotFoundError: No module named 'absent'"],
])("%j is refused", (words, message) => {
  expect(testIn(project({ "a.py": "", "empty/notes.txt": "" }), ...words)).toMatchObject({
    status: 2,
    stderr: `mainspring: ${message}\n`,
  });
});

describe("a baseline", () => {
  const behaviour = {
    exitCode: 3,
    raises: "E",
    stdout: 'é\n\n  a\tb\nspace \r\n"q"\nstderr:\n\udcff\nend',
    stderr: " \n",
  };
  const text = formatBaseline(behaviour);
  const crlf = text.replaceAll("\n", "\r\n");

  test.each([
    ["as it was written", Buffer.from(text)],
    ["with a byte-order mark and CRLF", Buffer.from(`\ufeff${crlf}`)],
    ["in UTF-16", Buffer.from(`\ufeff${crlf}`, "utf16le")],
    ["in Latin-1", Buffer.from(crlf, "latin1")],
    ["without its last line end", Buffer.from(text.trimEnd())],
    ["with spaces and blank lines added", Buffer.from(`${text.replaceAll("\n", " \n")}\n\n`)],
  ])("reads the same %s", (_, bytes) => {
    expect(parseBaseline(bytes)).toMatchObject({ behaviour });
  });
});
