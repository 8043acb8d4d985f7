import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { pathToFileURL } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { InterpreterError, PythonError, runModule, runPath, UsageError } from "../../src/index.js";
import { python, rejection, runSource } from "../support/api.js";
import { execute } from "../support/cli.js";
import { project } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";

describe("a run", () => {
  test("gives its exit code, output and globals, and its functions still see those globals", async () => {
    const initGlobals = Object.freeze({ currency: "EUR", items: [1] });
    const run = await runSource(
      `import sys
items.append(2)
total = int(sys.argv[1]) + 1
def format(amount): return f"{amount:.2f} {currency} of {total}"
if __name__ == "__main__": print("done ✓")`,
      { runName: "__main__", args: ["2026"], initGlobals },
    );
    expect([run.exitCode, run.stdout, run.globals.total]).toEqual([0, "done ✓\n", 2027]);
    expect(await run.globals.format(12.5)).toBe("12.50 EUR of 2027");
    expect(initGlobals.items).toEqual([1]);
    await run.close();
    expect(run.globals.items).toEqual([1, 2]);
    expect(await rejection(run.globals.format(1), InterpreterError)).toMatchObject({ reason: "closed" });
  });

  test.each([
    ["", 0, ""],
    ["3", 3, ""],
    ["True", 1, ""],
    ["-1", 255, ""],
    ["'no such year'", 1, "no such year\n"],
  ])("sys.exit(%s) is a result", async (argument, exitCode, stderr) => {
    const run = await runSource(`import sys\nbefore = 1\nsys.exit(${argument})\nafter = 2`);
    expect([run.exitCode, run.stderr, run.globals.before, "after" in run.globals]).toEqual([
      exitCode,
      stderr,
      1,
      false,
    ]);
  });

  test("takes variables, input and a file URL", async () => {
    const cwd = project({
      "a.py": "import os, sys\nseen = [os.environ.get('A'), os.environ.get('HOME'), sys.stdin.read()]",
    });
    const url = pathToFileURL(join(cwd, "a.py"));
    await using run = await runPath(url, { python, env: { A: "é", HOME: undefined }, stdin: "ü\n" });
    expect(run.globals.seen).toEqual(["é", null, "ü\n"]);
  });

  test("streams output as it is written, and input as it comes", async () => {
    const stdin = new PassThrough();
    const run = await runSource("name = input('Name? ')\nprint('Hello', name)", {
      stdin,
      onStdout: (text) => text === "Name? " && stdin.write("Ada\n"),
    });
    expect(run.stdout).toBe("Name? Hello Ada\n");
  });

  test("input that fails stops the run, and is not taken for its end", async () => {
    async function* stdin() {
      yield "part";
      throw new RangeError("cut");
    }
    const error = await rejection(runSource("import sys\nsys.stdin.read()", { stdin: stdin() }), InterpreterError);
    expect(error.cause).toEqual(new RangeError("cut"));
  });

  test("keeps binary output, and only the end of output past maxOutput", async () => {
    const run = await runSource("import os\nos.write(1, b'0123456789\\xff')", { maxOutput: 3 });
    expect([[...run.stdoutBytes], run.isTruncated]).toEqual([[0x38, 0x39, 0xff], true]);
  });

  test("closing it waits for threads, runs exit handlers and flushes files", async () => {
    const source = `import atexit, os, threading, time
file = open("kept.txt", "w"); file.write("kept")
path = os.path.abspath(file.name)
atexit.register(lambda: print("at exit"))
threading.Thread(target=lambda: (time.sleep(0.2), print("thread"))).start()`;
    const run = await runSource(source);
    await run.close();
    expect([run.stdout, readFileSync(run.globals.path, "utf8")]).toEqual(["thread\nat exit\n", "kept"]);
  });

  test("a warning points at the script's own line", async () => {
    const run = await runSource("import warnings\n\nwarnings.warn('old', DeprecationWarning)", { runName: "__main__" });
    expect(run.stderr).toMatch(/^main\.py:3: DeprecationWarning: old\n/);
  });

  test("runpy's warning about a module that its package has imported is given too", async () => {
    const cwd = project({ "pkg/__init__.py": "from . import mod", "pkg/mod.py": "" });
    await using run = await runModule("pkg.mod", { python, cwd });
    expect(run.stderr).toContain("RuntimeWarning: 'pkg.mod' found in sys.modules");
  });

  test.each(oldestAndNewest)(
    "the user's standard-looking files neither break 3.$minor nor are hidden",
    async ({ path }) => {
      const names = "json enum token types select fcntl datetime pkgutil functools warnings typing __future__".split(
        " ",
      );
      const cwd = project({
        ...Object.fromEntries(names.map((name) => [`${name}.py`, "MINE = True"])),
        "app.py": `mine = [name for name in ${JSON.stringify(names)} if hasattr(__import__(name), "MINE")]\nprint(mine)`,
      });
      const env = { PYTHONPATH: cwd };
      await using run = await runModule("app", { python: path, cwd, env, initGlobals: { when: new Date(0) } });
      expect(run.stdout).toBe(execute(path, ["app.py"], { cwd, env }).stdout);
      expect(run.globals.mine).toEqual(expect.arrayContaining(["json", "enum", "token", "types"]));
      expect(run.globals.when).toEqual(new Date(0));
    },
  );

  test("wrong options are refused by name", async () => {
    const refusal = async (options: object) => (await rejection(runPath("a.py", options), UsageError)).message;
    expect(await refusal({ argv: [] })).toContain("no option 'argv'");
    expect(await refusal({ args: [2026] })).toBe("the option 'args' must be an array of strings");
    expect(await refusal({ timeout: -1 })).toContain("'timeout' must be");
    expect(await refusal({ cwd: "/no/such/folder" })).toContain("is not a folder");
    expect(await refusal({ python: "/no/such/python" })).toContain("no Python interpreter");
    expect(await refusal({ python, initGlobals: { f: () => 1 } })).toContain("a function cannot be sent");
  });
});

describe("a PythonError", () => {
  test("has the type, the true frames, the causes, the output and the globals", async () => {
    const helper = "def divide(a):\n    return 1 / a\n";
    const source = `import helper
step = 1
print("so far")
class Failed(KeyError): pass
try:
    helper.divide(0)
except ZeroDivisionError as error:
    step = 2
    raise Failed("total") from error`;
    await using error = await rejection(runSource(source, {}, { "helper.py": helper }), PythonError);
    expect(error).toMatchObject({ type: "Failed", message: "'total'", stdout: "so far\n" });
    expect(error.bases).toEqual(["KeyError", "LookupError", "Exception", "BaseException"]);
    expect(error.frames).toEqual([
      {
        file: expect.stringMatching(/^\/.*main\.py$/),
        line: 9,
        function: "<module>",
        text: 'raise Failed("total") from error',
      },
    ]);
    expect(error.cause?.frames.map(({ line, function: name }) => [name, line])).toEqual([
      ["<module>", 6],
      ["divide", 2],
    ]);
    expect(error.globals.step).toBe(2);
    expect(await error.globals.helper.divide(2)).toBe(0.5);
    expect(await error.exception.args).toEqual(["total"]);
    expect(error.stack).toContain("was the direct cause");
  });

  test("its traceback is Python's", async () => {
    const [{ path }] = oldestAndNewest as [{ path: string; minor: number }];
    const source = "def f(n):\n    return f(n - 1) if n else 1 / n\ntry:\n    f(9)\nfinally:\n    int('x')\n";
    const file = join(project({ "a.py": source }), "a.py");
    await using error = await rejection(runPath(file, { python: path }), PythonError);
    expect(error.traceback).toBe(execute(path, [file]).stderr.replace(/^ +[~^]+\n/gm, ""));
  });

  test("a syntax error in an imported file ends in that file, with no frame of the import system", async () => {
    const error = await rejection(runSource("import broken", {}, { "broken.py": "\n\nx = = 1" }), PythonError);
    expect([error.type, error.message]).toEqual(["SyntaxError", "invalid syntax"]);
    expect(error.frames.map(({ text, line }) => [text, line])).toEqual([
      ["import broken", 1],
      ["x = = 1", 3],
    ]);
  });

  test("survives a chain that loops, a message that raises and a group", async () => {
    const source = `class Mute(Exception):
    def __str__(self): raise TypeError
a, b = Mute(), ValueError("b")
a.__cause__, b.__cause__ = b, a
raise ExceptionGroup("many", [a, OSError("c")])`;
    const error = await rejection(runSource(source), PythonError);
    expect(error.errors.map(({ message }) => message)).toEqual(["<exception str() failed>", "c"]);
    expect([error.errors[0]?.cause?.message, error.errors[0]?.cause?.cause]).toEqual(["b", undefined]);
  });
});

describe("repair", () => {
  const shop = {
    "shop/__init__.py": "",
    "shop/tax.py": "RATE = 7\ndef of_main():\n    from shop import report\n    return report.marker",
    "shop/report.py":
      "import sys\nfrom . import tax\nmarker = object()\nprint('ran', sys.argv[1:])\nis_one = tax.of_main() is marker",
  };

  test("runs a file inside a package, once, from anywhere", async () => {
    const file = join(project(shop), "shop/report.py");
    const cwd = project();
    expect((await rejection(runPath(file, { python, cwd }), PythonError)).type).toBe("ImportError");
    await using run = await runPath(file, { python, cwd, repair: true, args: ["x"] });
    expect(run.stdout).toBe("ran ['x']\n");
    expect(run.globals).toMatchObject({ __name__: "__main__", __package__: "shop", is_one: true });
  });

  test("puts a script's folder on the path, and lets it spawn processes", async () => {
    const cwd = project({
      "tools/helper.py": "def square(n): return n * n",
      "tools/main.py": `import helper, multiprocessing
def work(n): return helper.square(n)
if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        squares = pool.map(work, [2, 3])`,
    });
    await using run = await runPath("tools/main.py", { python, cwd, repair: true });
    expect(run.globals.squares).toEqual([4, 9]);
  });
});

test("a listener that throws stops the run, and is its cause", async () => {
  const onStdout = vi.fn(() => {
    throw new RangeError("full");
  });
  const error = await rejection(runSource("import time\nprint(1)\ntime.sleep(60)", { onStdout }), InterpreterError);
  expect(error.cause).toEqual(new RangeError("full"));
});
