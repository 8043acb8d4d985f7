import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { execute, mainspring } from "../support/cli.js";
import { isPosix, startMainspring } from "../support/processes.js";
import { project } from "../support/project.js";
import { newestPython, oldestAndNewest, pythons } from "../support/pythons.js";

const python = newestPython.path;
const use = (cwd: string, tool: string, ...words: string[]) =>
  mainspring([tool, "--python", python, ...words], { cwd });
const read = (cwd: string, file: string) => readFileSync(join(cwd, file), "utf8");

const files = {
  "main.py": `import json, os, sys, time
import helper
def work():
    return [helper.step(1), helper.step(2)]
work()
os.chdir("..")
print("ready", flush=True)
exec(sys.argv[1])
`,
  "helper.py": "def step(n):\n    if n > 5:\n        return 0\n    return n\n",
};

describe.each([
  ["profile", "profile: "],
  ["trace", "─ helper"],
  ["cover", "helper.py"],
])("%s", (tool, report) => {
  test("reports after an exception, below Python's own traceback", () => {
    const cwd = project({ ...files, "helper.py": `${files["helper.py"]}import json\njson.loads("")\n` });
    const plain = execute(python, ["main.py"], { cwd });
    const { stderr, status } = use(cwd, tool, "--quiet", "main.py");
    expect(stderr.slice(0, plain.stderr.length)).toBe(plain.stderr);
    expect(stderr.slice(plain.stderr.length)).toContain(report);
    expect(status).toBe(1);
  });

  test.runIf(isPosix).each(["SIGINT", "SIGTERM"] as const)("reports after %s", async (signal) => {
    const words = [tool, "--python", python, "main.py", "time.sleep(600)"];
    const { child, shows, closed, output } = startMainspring(words, { cwd: project(files) });
    await shows("ready");
    child.kill(signal);
    expect(await closed).toEqual({ status: null, signal });
    expect(output()).toContain(report);
  });

  test("works beside files named like the standard modules that it uses", () => {
    const names = ["json", "profile", "trace", "token", "enum", "dis"];
    const shadows = Object.fromEntries(names.map((name) => [`${name}.py`, `print("my ${name}")`]));
    const cwd = project({ ...shadows, "helper.py": "", "main.py": `import helper, ${names.join(", ")}` });
    const stdout = names.map((name) => `my ${name}\n`).join("");
    expect(use(cwd, tool, "main.py")).toMatchObject({ status: 0, stdout, stderr: expect.stringContaining(report) });
  });

  test.each(oldestAndNewest)("reports under --exact on 3.$minor, after the program's own exit handlers", ({ path }) => {
    const words = [tool, "--exact", "--python", path, "main.py", "import atexit; atexit.register(print, 'bye')"];
    expect(mainspring(words, { cwd: project(files) })).toMatchObject({
      stdout: "ready\nbye\n",
      stderr: expect.stringContaining(report),
    });
  });

  test("says so when the program leaves no time for a report", () => {
    const result = use(project(files), tool, "main.py", "os._exit(5)");
    expect(result).toMatchObject({ status: 5, stderr: expect.stringContaining("no report") });
  });

  test.each(["helper.py", ".", "helper.py/out"])("refuses --output %s before the program runs", (output) => {
    const result = use(project(files), tool, "--output", output, "main.py", "pass");
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(`write ${output}: `) });
  });
});

test("profile --output is read by pstats, and has nothing of ours", () => {
  const cwd = project(files);
  use(cwd, "profile", "--output", "out.pstats", "main.py", "pass");
  const { stdout } = execute(
    python,
    ["-c", "import pstats; pstats.Stats('out.pstats').print_stats().print_callers()"],
    { cwd },
  );
  expect(stdout).toMatch(/ 2 .*helper\.py:1\(step\)/);
  expect(stdout).not.toContain("_mainspring");
});

describe("trace", () => {
  test("folds what libraries import, unless --all", () => {
    const cwd = project(files);
    expect(use(cwd, "trace", "main.py", "pass").stderr).toMatch(/├─ json {2}\+\d+ more\n.*└─ helper {2}helper\.py\n$/);
    expect(use(cwd, "trace", "--all", "main.py", "pass").stderr).toContain("│  ├─ json.decoder");
  });

  test("marks a file that executes twice, which the repair prevents", () => {
    const cwd = project({ "main.py": "import helper", "helper.py": "import main" });
    expect(use(cwd, "trace", "--exact", "main.py").stderr).toContain(
      "└─ main  main.py  executed twice, first as __main__",
    );
    expect(use(cwd, "trace", "main.py").stderr).not.toContain("twice");
  });

  test("--compare tells a late import from a wrong prediction", () => {
    const main = "import sys\ndef load(): __import__(sys.stdin.read())\nexec('load()')\n";
    const late = mainspring(["trace", "--compare", "--python", python, "main.py"], {
      cwd: project({ "main.py": main, "plugin.py": "" }),
      input: "plugin",
    });
    expect(late.stderr).toMatch(/agrees.*\n- +plugin +plugin\.py +imported by a function/s);
    const rewritten = {
      "main.py": "with open('a.py', 'w') as file: file.write('import b')\nimport a",
      "a.py": "",
      "b.py": "",
    };
    expect(use(project(rewritten), "trace", "--compare", "main.py").stderr).toMatch(
      /differs .* 1 place.*\n- +b +b\.py +differs/s,
    );
  });

  test("--output nests spans as a Chrome trace", () => {
    const cwd = project(files);
    use(cwd, "trace", "--output", "out.json", "main.py", "pass");
    const { traceEvents } = JSON.parse(read(cwd, "out.json"));
    const [main, helper] = ["__main__", "helper"].map((name) =>
      traceEvents.find((event: { name: string }) => event.name === name),
    );
    expect(helper).toMatchObject({ ph: "X", tid: main.tid, args: { file: join(cwd, "helper.py") } });
    expect(helper.ts).toBeGreaterThan(main.ts);
    expect(helper.ts + helper.dur).toBeLessThan(main.ts + main.dur);
  });

  test("--dot counts the calls on each arrow, in threads too, and leaves libraries out", () => {
    const cwd = project(files);
    use(cwd, "trace", "--dot", "calls.dot", "main.py", "import threading; threading.Thread(target=work).start()");
    const dot = read(cwd, "calls.dot");
    const idOf = (name: string) => new RegExp(`(\\w+) \\[label="${name}"`).exec(dot)?.[1];
    expect(dot).toContain(`${idOf("__main__.work")} -> ${idOf("helper.step")} [label="4"]`);
    expect(dot).not.toContain("json");
  });

  test("--lines prints no control character", () => {
    const cwd = project({ "main.py": "x = 1  # \x1b[2J\n" });
    expect(use(cwd, "trace", "--lines", "main.py").stderr).toBe("main.py:1: x = 1  # \\x1b[2J\n");
  });
});

describe("cover", () => {
  test("counts lines with the standard library where coverage.py is missing", () => {
    const cwd = project(files);
    const { stderr } = use(cwd, "cover", "--output", "lcov.info", "-S", "main.py", "pass");
    expect(stderr).toMatch(/by the standard library's trace.*\nhelper\.py +3\/4 +75% +3\n/s);
    expect(read(cwd, "lcov.info")).toContain(
      `SF:${join(cwd, "helper.py")}\nDA:1,1\nDA:2,2\nDA:3,0\nDA:4,2\nLF:4\nLH:3\n`,
    );
  });

  const candidates = [process.env.MAINSPRING_TEST_COVERAGE_PYTHON ?? [], pythons.map(({ path }) => path)].flat();
  const withCoverage = candidates.find((path) => execute(path, ["-Ic", "import coverage"]).status === 0);

  test.runIf(withCoverage)("counts branches with coverage.py where it is installed", () => {
    const cwd = project(files);
    const words = ["cover", "--python", withCoverage as string, "--output", "lcov.info", "main.py", "pass"];
    expect(mainspring(words, { cwd }).stderr).toMatch(/by coverage\.py \d.*\nhelper\.py +3\/4 +1\/2 +66% +3\n/s);
    expect(read(cwd, "lcov.info")).toContain("BRF:2\nBRH:1\n");
  });
});
