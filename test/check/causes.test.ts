import { describe, expect, it } from "vitest";
import { explain } from "../../src/index.js";
import { type Files, project } from "../support/project.js";
import { newestPython, pythons } from "../support/pythons.js";
import { briefly, checked, checkIn, expectOutcomesOfPython, GUARD, projectWithSite, release } from "./support.js";

async function checkedWith(files: Files, site: Files) {
  const { root, python } = projectWithSite(files, site);
  const report = await checkIn(root, { python });
  const [first] = report.findings;
  return { root, python, first, found: briefly(report, root), advice: `${first?.cause}\n${first?.remedy}` };
}

it("calls a cycle a cycle when its failure was recorded under another execution of the half-built module", async () => {
  const { found } = await checked({
    "p/__init__.py": "",
    "p/a.py": "from .console import Group\n",
    "p/b.py": "from .console import Group\n",
    "p/console.py": 'import sys\nif "p.a" in sys.modules:\n    Y = 1\nfrom .screen import Screen\nclass Group: pass\n',
    "p/screen.py": "from .console import Group\nclass Screen: pass\n",
  });
  expect(found).toEqual(["error circular-import p/screen.py:1"]);
});

describe("a sure crash", () => {
  it.each([
    ["error", "x = 1\n{}['a']"],
    ["error", "def add(n):\n    raise ValueError(n)\nadd(1)"],
    ["note", "x = 1\nraise RuntimeError('retired')"],
    ["note", "def check():\n    raise RuntimeError('retired')\ncheck()"],
    ["note", "import os\nos.environ['MAINSPRING_UNSET']"],
  ])("is reported as %s for %j", async (severity, source) => {
    const { report, root, found } = await checked({ "a.py": `${source}\n` });
    expectOutcomesOfPython(report, root);
    expect(found).toEqual([`${severity} raises-on-import a.py:2`]);
  });

  it("is an error in a program's main too, unless it lacks its arguments or raises by itself", async () => {
    const program = (line: string) => `import sys\nif __name__ == "__main__":\n    ${line}\n`;
    const { found } = await checked({
      "a.py": program("{}['a']"),
      "b.py": program("sys.argv[1]"),
      "c.py": program("raise NotImplementedError"),
      "d.py": program("import lib; lib.add(1)"),
      "lib.py": "def add(n):\n    raise ValueError(n)\n",
    });
    expect(found).toEqual(["error raises-on-import a.py:3", "error raises-on-import lib.py:2"]);
  });

  it("gets the same finding from explain", async () => {
    const { root, report } = await checked({ "a.py": "{}['a']\n" });
    const { findings } = await explain(["-c", "import a"], { cwd: root, python: newestPython.path });
    const { rule, severity, file, line, message, cause } = report.findings[0] ?? {};
    expect(findings).toMatchObject([{ rule, severity, file, line, message, cause }]);
  });
});

describe("a failure in a library", () => {
  it("stands at the project's line, once, and names both releases", async () => {
    const { first, found, advice } = await checkedWith(
      { "a.py": "import os\nimport web\n", "b.py": "import a\n" },
      {
        ...release("Web", "2.2", { "web.py": "from tool import quote\n" }),
        ...release("Tool", "3.0", { "tool.py": "" }),
      },
    );
    expect(found).toEqual(["error name-not-found a.py:2"]);
    expect(first).toMatchObject({ modules: ["a", "b"], raisedAt: { line: 1, excerpt: "from tool import quote" } });
    expect(advice).toMatch(/Tool 3\.0 has no tool\.quote, which Web 2\.2 imports\nupgrade Web, or pin Tool/);
  });

  it("is one finding for each call that the library rejects", async () => {
    const call = "import tool\ntool.use(None)\n";
    const site = { "tool.py": "def use(x):\n    if x is None:\n        raise ValueError('none')\n" };
    const { found } = await checkedWith({ "a.py": call, "b.py": call }, site);
    expect(found).toEqual(["error raises-on-import a.py:2", "error raises-on-import b.py:2"]);
  });

  it("names two distributions that claim one import name", async () => {
    const site = {
      ...release("knobs", "0.1", { "knobs/__init__.py": "" }),
      ...release("pyknobs", "3", { "knobs.py": "X = 1\n" }),
    };
    expect((await checkedWith({ "a.py": "from knobs import X\n" }, site)).advice).toMatch(
      /knobs 0\.1 and pyknobs 3.*\nuninstall knobs/,
    );
  });

  it("says that a wheel left a folder out", async () => {
    const site = release("scans", "4.1", { "scans/__init__.py": "from scans import product\n" });
    expect((await checkedWith({ "a.py": "import scans\n" }, site)).advice).toContain(
      "the wheel of scans 4.1 left it out",
    );
  });
});

describe("a lazy import", () => {
  const python = pythons.find(({ minor }) => minor >= 15)?.path;

  it.skipIf(!python)("is an error at its own line, whether or not start-up uses its name", async () => {
    const files = {
      "lib.py": "A = 1\n",
      "a.py": "lazy from lib import A\nlazy from lib import B\n",
      "b.py": '__lazy_modules__ = ["lib"]\nfrom lib import C\n',
      "c.py": "import sys\nlazy from lib import D\nprint(D)\n",
    };
    const { found, report } = await checked(files, { python });
    expect(found).toEqual(["a", "b", "c"].map((name) => `error name-not-found ${name}.py:2`));
    expect(report.modules.map(({ outcome }) => outcome.status)).toEqual(["ok", "ok", "fails", "ok"]);
  });
});

describe("the remedy", () => {
  it.each<[string, Files]>([
    ["rename p/_init_.py to __init__.py", { "a.py": "from p import X\n", "p/_init_.py": "X = 1\n" }],
    ["copy p/local.py.example to p/local.py", { "p/__init__.py": "import p.local\n", "p/local.py.example": "" }],
    ["core.symlinks", { "lib/b.py": "", "a.py": "lib/b.py" }],
    ["core.symlinks", { "lib/p/x.py": "", p: "lib/p", "a.py": "import p.x\n" }],
    ["add a __main__.py", { "pyproject.toml": '[tool.mainspring]\nentry-points = ["-m p"]\n', "p/__init__.py": "" }],
    ["rename scripts/random.py", { "scripts/random.py": "", "scripts/a.py": `from random import choice\n${GUARD}` }],
    [
      "raise ImportError",
      { "a.py": "import b\n", "b.py": "try:\n    import absent_one\nexcept ImportError:\n    exit(1)\n" },
    ],
    [
      "with all the code that uses args",
      { "a.py": "import b\n", "b.py": "import argparse\nargs = argparse.ArgumentParser().parse_args()\n" },
    ],
    ["did you mean RED?", { "a.py": "class Color:\n    RED = 1\nColor.REDD\n" }],
    ["did you mean size=?", { "a.py": "def make(size=1): pass\nmake(sise=2)\n" }],
    ["did you mean 'default'?", { "a.py": 'BASES = {"default": {}}\nBASES["defualt"]\n' }],
    ["write both as tuples", { "a.py": 'APPS = ("a",)\nAPPS += ["b"]\n' }],
    ["if it was meant to be that item, remove the comma after it", { "a.py": 'URL = "a",\nURL.strip()\n' }],
    ["did you mean json?", { "a.py": "from jsno import loads\n" }],
  ])("says %j", async (words, files) => {
    const { report } = await checked(files);
    expect(report.findings[0]?.remedy).toContain(words);
    expect(report.findings[0]?.cause).not.toContain("PYTHONPATH");
  });

  it.each(["import asgiref", "from typer import Typer"])("takes %j for no slip of the pen", async (line) => {
    const { report } = await checked({ "a.py": `${line}\n` });
    expect(report.findings[0]?.remedy).toMatch(/^install/);
  });

  it("says that a command works only if it was followed to its end", async () => {
    const command = expect.stringMatching(/ -m p\.a$/);
    const findingFor = async (rest: string) => {
      const cwd = project({ "p/__init__.py": "", "p/b.py": "", "p/a.py": `from . import b\n${rest}${GUARD}` });
      return (await explain("p/a.py", { cwd, python: newestPython.path })).findings[0];
    };
    expect(await findingFor("")).toMatchObject({ command });
    const doubtful = await findingFor("import random\nexec(str(random.random()))\n");
    expect([doubtful?.command, doubtful?.unconfirmedCommand]).toEqual([undefined, command]);
  });
});

it("gives an import inside a function that start-up calls one finding", async () => {
  const pyproject = '[tool.mainspring]\nentry-points = ["p:main"]\n';
  const { found } = await checked({
    "pyproject.toml": pyproject,
    "p/__init__.py": "def main():\n    from . import gone\n",
  });
  expect(found).toEqual(["error module-not-found p/__init__.py:2"]);
});

it("gives two entry points on one line an error each", async () => {
  const { report } = await checked({
    "pyproject.toml": '[tool.mainspring]\nentry-points = ["p:a", "p:b"]\n',
    "p.py": "",
  });
  expect(report.findings.map(({ line, entryPoints }) => [line, entryPoints])).toEqual([
    [2, ["p:a"]],
    [2, ["p:b"]],
  ]);
});
