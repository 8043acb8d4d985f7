// The repair rules as a running program meets them.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { execute, mainspring } from "../support/cli.js";
import { isPosix } from "../support/processes.js";
import { type Files, project } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";

const shop = { "shop/__init__.py": "", "shop/tax.py": "RATE = 7\n" };

describe.each(oldestAndNewest)("3.$minor", ({ path: python }) => {
  const runIn = (cwd: string, ...words: string[]) => mainspring(["run", "--python", python, ...words], { cwd });
  const run = (files: Files, ...words: string[]) => runIn(project(files), ...words);
  function outputOf(files: Files, ...words: string[]): string {
    const { stdout, stderr, status } = run(files, "--quiet", ...words);
    expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
    return stdout;
  }

  describe("a repaired path", () => {
    const report = "from .tax import RATE\nimport os, sys\nprint(RATE, sys.argv[1:], os.getcwd() in sys.path)\n";

    test("is announced in one line, and leaves the working folder off the path", () => {
      const root = project({ ...shop, "shop/report.py": report, "elsewhere/types.py": "raise SystemExit(9)" });
      const { stdout, stderr } = runIn(join(root, "elsewhere"), "../shop/report.py", "--x");
      expect(stdout).toBe("7 ['--x'] False\n");
      expect(stderr).toMatch(/^mainspring: running as: .*shop\.report.* --x\n$/);
    });

    test.runIf(isPosix)("--print gives a command that works, and runs nothing", () => {
      const cwd = project({ ...shop, "shop/report.py": `${report}open("ran", "w")\n` });
      const { stdout } = runIn(cwd, "--print", "shop/report.py", "a b");
      expect(existsSync(join(cwd, "ran"))).toBe(false);
      expect(execute("/bin/sh", ["-c", stdout], { cwd }).stdout).toBe("7 ['a b'] True\n");
    });

    test.runIf(isPosix).each([[[]], [["-S"]]])("reaches children as under the printed command, with %j", (flags) => {
      const tool = "import lib, os\nos.system('echo $PYTHONPATH')\nprint(os.environ['PYTHONPATH'])\n";
      const cwd = project({ "pyproject.toml": "", "lib.py": "", "tools/a.py": tool });
      const printed = runIn(cwd, "--print", ...flags, "tools/a.py").stdout;
      expect(runIn(cwd, ...flags, "tools/a.py").stdout).toBe(execute("/bin/sh", ["-c", printed], { cwd }).stdout);
    });

    test("--exact leaves it broken", () => {
      const cwd = project({ ...shop, "shop/report.py": report });
      expect(runIn(cwd, "--exact", "shop/report.py")).toEqual(execute(python, ["shop/report.py"], { cwd }));
    });
  });

  describe("an import that may never execute", () => {
    const job = (statement: string, call = "try: int()\nexcept Exception: pass\nglobals()[input()]()") => ({
      ...shop,
      "pyproject.toml": "",
      "lib.py": "RATE = 7\n",
      "shop/job.py": `import sys\ndef late():\n    ${statement}\n    print(RATE)\ndef idle(): print(__package__, sys.path)\n${call}\n`,
    });
    const both = (files: Files, input: string) => {
      const place = { cwd: project(files), input };
      return [mainspring(["run", "--python", python, "shop/job.py"], place), execute(python, ["shop/job.py"], place)];
    };

    test.each(["from lib import RATE", "from .tax import RATE"])("%s is served only when it does", (statement) => {
      const [idle, plain] = both(job(statement), "idle");
      expect(idle).toEqual(plain);
      expect(both(job(statement), "late")[0]).toMatchObject({
        stdout: "7\n",
        stderr: expect.stringMatching(
          /^mainspring: the import at shop.job\.py:3 would fail: adding \. to the path.*\n$/,
        ),
      });
    });

    test.each(["from lib import RATE", "from .tax import RATE"])("%s fails where a caller awaits that", (statement) => {
      const call = "try: globals()[input()]()\nexcept ImportError: print('without')";
      const [ours, plain] = both(job(statement, call), "late");
      expect(ours).toEqual(plain);
    });
  });

  test("an entry point ends as sys.exit(function())", () => {
    const files = {
      ...shop,
      "shop/cli.py": "import sys\ndef main():\n    print(sys.argv)\n    return 4 // len(sys.argv[1:])\n",
      "pyproject.toml": '[project]\nname = "shop"\n[project.scripts]\ntill = "shop.cli:main"\n',
    };
    expect(run(files, "till", "x")).toMatchObject({ status: 4, stdout: "['till', 'x']\n" });
    expect(run(files, "shop.cli:main").stderr.match(/File ".*/g)).toEqual([expect.stringContaining("cli.py")]);
  });

  describe("one main", () => {
    const server = { "server.py": "import importlib\ndef serve(name): return importlib.import_module(name.lower())\n" };
    const app = (rest: string) => ({
      ...server,
      "app.py": `import sys, server\nprint("executing", __name__)\n${rest}`,
    });
    const guarded = (...lines: string[]) =>
      app(`if __name__ == "__main__":\n${lines.map((line) => `    ${line}\n`).join("")}`);

    test.each(["app.py", "-m app", "-E app.py"])("library code gets %s by name at run time", (launch) => {
      const files = guarded(
        "before = dict(globals())",
        "print(server.serve(sys.argv[1]) is sys.modules['__main__'])",
        "print([name for name in before if globals()[name] is not before[name]])",
      );
      expect(outputOf(files, ...launch.split(" "), "APP")).toBe("executing __main__\nTrue\n[]\n");
    });

    test("not where the name has come to find another file", () => {
      const files = {
        ...guarded("sys.path.insert(0, sys.argv[1])", "server.serve('APP')"),
        "other/app.py": "print('other')",
      };
      expect(outputOf(files, "app.py", "other")).toBe("executing __main__\nother\n");
    });

    test("not where the program asks for a new copy", () => {
      const files = guarded(
        "import runpy",
        "runpy.run_module(sys.argv[1])",
        "server.serve('APP')",
        "del sys.modules['app']",
        "server.serve('APP')",
      );
      expect(outputOf(files, "app.py", "app")).toBe("executing __main__\nexecuting app\nexecuting app\n");
    });

    test.each(["app.py", "-m app"])("reloading %s leaves it __main__, and its guard shut", (launch) => {
      const files = guarded(
        "import importlib",
        "me = server.serve('APP')",
        "print(importlib.reload(me) is me, importlib.reload(me).__name__, __name__)",
      );
      expect(outputOf(files, ...launch.split(" "))).toBe(
        "executing __main__\nexecuting app\nexecuting app\nTrue __main__ __main__\n",
      );
    });

    test("pdb, which imports itself and then clears __main__, still works", () => {
      const cwd = project({ "hello.py": "print('hello')" });
      const { stdout, status } = mainspring(["run", "--python", python, "-m", "pdb", "hello.py"], {
        cwd,
        input: "c\nq\n",
      });
      expect(stdout).toContain("hello\nThe program finished");
      expect(status).toBe(0);
    });
  });

  describe("real names", () => {
    const models = `from __future__ import annotations
import collections, dataclasses, doctest, enum, pickle, unittest
@dataclasses.dataclass
class Parcel:
    """
    >>> Parcel(1).weight
    1
    """
    weight: int
    class Label: pass
class Size(enum.Enum):
    BIG = 1
Point = collections.namedtuple("Point", "x")
class Checks(unittest.TestCase):
    def test_one(self): pass
if __name__ == "__main__":
    print(__name__, {kind.__module__ for kind in (Parcel, Parcel.Label, Size, Point)})
    things = [Parcel(1), Size.BIG, Point(1)]
    print(pickle.loads(pickle.dumps(things)) == things, doctest.testmod().attempted)
    print(unittest.main(exit=False, testRunner=unittest.TextTestRunner(open("log", "w"))).result.testsRun)
`;
    const files = { ...shop, "shop/models.py": models, "models.py": models };

    test.each([
      ["models.py", "models"],
      ["-m shop.models", "shop.models"],
      ["--no-real-names models.py", "__main__"],
    ])("%s names its classes %s, and doctest and unittest find everything", (launch, name) => {
      expect(outputOf(files, ...launch.split(" "))).toBe(`__main__ {'${name}'}\nTrue 1\n1\n`);
    });

    test("they are used unasked only where they matter", () => {
      const plain = { "plain.py": "class Box: pass\nprint(Box.__module__)\n" };
      expect(outputOf(plain, "plain.py")).toBe("__main__\n");
      expect(outputOf(plain, "--real-names", "plain.py")).toBe("plain\n");
    });

    test("a class that is renamed on request keeps its source", () => {
      const files = { "box.py": "import inspect\nclass Box: pass\nprint(inspect.getsource(Box), end='')\n" };
      expect(outputOf(files, "--real-names", "box.py")).toBe("class Box: pass\n");
    });

    test("warnings and tracebacks are Python's own", () => {
      const cwd = project({ "odd.py": "print(1 is 1)\nclass Box:\n    size = int('x')\n" });
      expect(runIn(cwd, "--quiet", "--real-names", "odd.py")).toEqual(execute(python, ["odd.py"], { cwd }));
    });
  });

  describe.each(isPosix ? ["spawn", "forkserver"] : ["spawn"])("a %s child", (method) => {
    const start = `if __name__ == "__main__":
    with multiprocessing.get_context("${method}").Pool(1) as pool:
        print(*pool.apply(work, [Job()]))
`;

    test("executes main once, inside its package, and shares it", () => {
      const batch = `import mainspring, multiprocessing, sys
from .tax import RATE
print("executing", __name__, flush=True)
class Job: pass
def work(job):
    import shop.batch
    return RATE, type(job) is Job, repr(Job), vars(shop.batch) is globals(), mainspring.real_name()
${start}`;
      const output = outputOf({ ...shop, "shop/batch.py": batch }, "shop/batch.py");
      expect(output).toBe(
        "executing __main__\nexecuting __mp_main__\n7 True <class 'shop.batch.Job'> True shop.batch\n",
      );
    });

    test("finds the classes and functions of a package's __main__", () => {
      const main = `import multiprocessing\nclass Job: pass\ndef work(job): return [type(job) is Job]\n${start}`;
      expect(outputOf({ ...shop, "shop/__main__.py": main }, "-m", "shop")).toBe("True\n");
    });

    test("that fails has no frame of ours", () => {
      const main = `import multiprocessing
assert __name__ == "__main__"
child = multiprocessing.get_context("${method}").Process()
child.start()
child.join()`;
      const { stderr } = run({ "main.py": main }, "main.py");
      expect(stderr).toContain("AssertionError");
      expect(stderr).not.toContain("_mainspring");
    });
  });

  test.each([
    ["name.py", "name"],
    ["-m shop.name", "shop.name"],
    ["shop/name.py", "shop.name"],
    ["shop", "shop.__main__"],
    ["-m shop", "shop.__main__"],
    ["shop.name:int", "shop.name"],
    ["-c import\tshop.name", "None"],
  ])("mainspring.real_name() under %j is %s", (launch, name) => {
    const ask = "import mainspring\nfrom builtins import int\nprint(mainspring.real_name())\n";
    const files = { ...shop, "name.py": ask, "shop/name.py": ask, "shop/__main__.py": ask };
    expect(outputOf(files, ...launch.split(" "))).toBe(`${name}\n`);
  });

  describe("findings", () => {
    test.each([
      ["main.py", "module-not-found"],
      ["-I main.py", "module-not-found"],
      ["absent.py", "not-runnable"],
      ["-m shop", "not-runnable"],
    ])("follow Python's own message for %s", (launch, rule) => {
      const cwd = project({ ...shop, "main.py": "import atexit\nimport nowhere\n" });
      const plain = execute(python, launch.split(" "), { cwd });
      const { stderr, status } = runIn(cwd, ...launch.split(" "));
      expect(stderr.slice(0, plain.stderr.length)).toBe(plain.stderr);
      expect(stderr.slice(plain.stderr.length)).toContain(`error[${rule}]`);
      expect(status).toBe(plain.status);
    });

    test("follow an exception that was not predicted, but not an exit code that the program chose", () => {
      const main = "import atexit, colorsys, sys\nsys.exit(1) if sys.stdin.read() else colorsys.rgb_to_hls\n";
      const cwd = project({ "colorsys.py": "", "main.py": main });
      const withInput = (input: string) => mainspring(["run", "--python", python, "main.py"], { cwd, input });
      expect(withInput("").stderr).toContain("[shadowed-module]");
      expect(withInput("leave")).toMatchObject({ status: 1, stderr: "" });
    });
  });
});
