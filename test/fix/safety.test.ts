import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { applyEdits } from "../../src/fix/apply.js";
import { mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { fixesFor, mend, python, RIGID_A, run, USES_A } from "./support.js";

const b = `from a import A\n${USES_A}`;
const inB = (code: string): Files => ({ "b.py": b + code });
const inC = (code: string): Files => ({ "b.py": b, "c.py": code });

describe("moving the import is unsafe", () => {
  test.each<[string, Files]>([
    ["through globals()", inB("def f(n): return globals()[n]\n")],
    ["through the module's own object", inB("import sys\ndef f(n): return getattr(sys.modules[__name__], n)\n")],
    ["through eval()", inB("def f(n): return eval(n)\n")],
    ["through vars()", inB("TABLE = vars()\n")],
    ["through __globals__", inB("def f(n): return f.__globals__[n]\n")],
    ["through __module__", inB("import sys\ndef f(n): return getattr(sys.modules[B.__module__], n)\n")],
    [
      "c.py:2 may read `A` through f_globals",
      { ...inB("from c import find\n"), "c.py": "import sys\ndef find(n): return sys._getframe(1).f_globals[n]\n" },
    ],
    [
      "c.py:2 may read `A` through __globals__",
      {
        ...inB("from c import outer\n"),
        "c.py": "def outer(f, n): return find(f, n)\ndef find(f, n): return f.__globals__[n]\n",
      },
    ],
    ["names `b.A`", inB('def f():\n    """\n    >>> from b import A\n    """\n')],
    ["close() (b.py:6) may run in a finalizer", inB("class R:\n    def close(self): A()\n    __del__ = close\n")],
    ["deploy names `b.A`", { "b.py": b, deploy: "#!/bin/sh\npython -c 'from b import A'\n" }],
    ["the doctest at b.py:6", inB('def f():\n    """\n    >>> A()\n    """\n')],
    ["in a string, which may be looked up", inB('from typing import List\nMany = List["A"]\n')],
    ["__del__() (b.py:6) may run in a finalizer", inB("class R:\n    def __del__(self): A()\n")],
    ["make() (b.py:3) may run in a finalizer", inC("class R:\n    def __del__(self): self.x.make()\n")],
    ["locals() at b.py:5", inB("def f(): return A, locals()\n")],
    ["`dataclass` may read", inB("from dataclasses import dataclass\n@dataclass\nclass D:\n    x: A\n")],
    ["`d` may read", inB("def d(f): return f\n@d\ndef f(x: A): pass\n")],
    ["c.py:2 may read the annotations of f", { ...inB("def f(x: A): pass\n"), "c.py": "import b\nrun(b.f)\n" }],
    ["a string at c.py:1", inC("TARGET = 'b.A'\n")],
    ["a string at c.py:1", inC("PLUGIN = ('b', 'A')\n")],
    ["c.py:2 uses the module b as a value", inC("import b as m\ndef f(n): return getattr(m, n)\n")],
    ["c.py:2 uses the module b as a value", inC("import inspect, b\nALL = inspect.getmembers(b)\n")],
    ["c.py:1 imports a module by a computed name", inC("def f(n): return __import__(n).A\n")],
    ["c.py:2 may read `A` through eval()", inC("from b import *\ndef f(n): return eval(n)\n")],
    ["c.py:2 rebinds `a.A`", inC("import a\ndef f(): a.A = None\n")],
    ["pyproject.toml names `b.A`", { "b.py": b, "pyproject.toml": '[project.entry-points.x]\ny = "b:A"\n' }],
    ["conf/log.yaml names `b.A`", { "b.py": b, "conf/log.yaml": "class: b.A\n" }],
    ["README.md names `b.A`", { "b.py": b, "README.md": ">>> from b import B, A\n" }],
  ])("%s", async (reason, files) => {
    const { fixes } = await fixesFor({ "a.py": RIGID_A, ...files });
    expect(fixes.map((fix) => fix.unsafeBecause)).toEqual([expect.stringContaining(reason)]);
  });

  test.each<[string, Files]>([
    ["another key of globals()", inB('def f(): return globals()["B"]\n')],
    ["another attribute of the module", inC("import b\ngetattr(b, 'B'), b.B\n")],
    ["a computed name that ends in another module's", inC('def f(n): return __import__(n + ".base").A\n')],
    ["the same import under the main guard", inB('if __name__ == "__main__":\n    from a import A\n    A()\n')],
    [
      "a doctest that imports the name itself",
      inB('def f():\n    """\n    >>> from a import A\n    >>> A()\n    """\n'),
    ],
    [
      "a helper beside one that reads its caller's globals",
      { ...inB("from c import plain\n"), "c.py": "def plain(): pass\ndef find(f, n): return f.__globals__[n]\n" },
    ],
    ["a docstring or a comment", inC('"""See b.A."""\n# globals(), b.A\n')],
  ])("but not for %s", async (_, files) => {
    expect((await mend({ "a.py": RIGID_A, ...files })).fix.kind).toBe("into-functions");
  });
});

test("a module that its package replaces by a function is not handed on under that name", async () => {
  const { fixes } = await fixesFor({
    "a.py": "import kit.b\nclass A:\n    other = kit\n",
    "kit/__init__.py": "from .b import b\n",
    "kit/b.py": "from a import A\ndef b(): return A\n",
    "c.py": "from kit import b\nprint(b)\n",
  });
  expect(fixes.filter(({ kind }) => kind === "into-functions").map((fix) => fix.unsafeBecause)).toEqual([undefined]);
});

describe("an order of import that works", () => {
  const registry = { "registry.py": "ITEMS = []\ndef add(item): ITEMS.append(item)\n" };
  const tax = "from a import A\ndef total(): return A\n";
  test.each<[string, Files, string]>([
    [
      "a registration",
      { ...registry, "a.py": "import b, registry\nclass A:\n    other = b\nregistry.add('a')\n", "b.py": tax },
      "import b, registry; print(registry.ITEMS)",
    ],
    [
      "a setting of the process",
      { "a.py": "import b, logging\nclass A:\n    other = b\nlogging.basicConfig(level=10)\n", "b.py": tax },
      "import b, logging; print(logging.root.level)",
    ],
    [
      "the order of its output",
      { "a.py": "import b\nclass A:\n    other = b\nprint('a')\n", "b.py": `${tax}print('b')\n` },
      "import b, a",
    ],
    [
      "a value that is read on import",
      {
        ...registry,
        "a.py": "import b, registry\nclass A:\n    other = b\nregistry.add('a')\n",
        "b.py": "import registry\nfrom a import A\nCOUNT = len(registry.ITEMS)\n",
      },
      "import b; print(b.COUNT)",
    ],
    [
      "a value that a module reads before the others register",
      {
        ...registry,
        "a.py": "from c import C\nclass A(C): pass\n",
        "b.py": "from a import A\nclass B(A): pass\n",
        "c.py": "import d, registry\nclass C: pass\nregistry.add('c')\ndef use(): return d\n",
        "d.py": "import b, registry\nCOUNT = len(registry.ITEMS)\nOTHER = b\n",
      },
      "import b, d; print(d.COUNT)",
    ],
  ])("keeps %s", async (_, files, code) => {
    const { cwd, fixes } = await fixesFor(files);
    const before = run(cwd, code);
    applyEdits(fixes.find((fix) => fix.unsafeBecause === undefined)?.edits ?? []);
    expect([before.status, run(cwd, code)]).toEqual([0, before]);
  });
});

test("an unsafe fix is shown with its reason, and made only under --unsafe-fixes", () => {
  const files = { "a.py": RIGID_A, "b.py": `${b}def f(n): return globals()[n]\n` };
  const cwd = project(files);
  const check = (...words: string[]) => mainspring(["check", "--python", python, ...words], { cwd });
  const reason = "b.py:5 may read `A` through globals()";
  expect(check("--diff")).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(reason) });
  expect(check("--fix")).toMatchObject({ status: 1, stdout: expect.stringContaining(`--unsafe-fixes: ${reason}`) });
  expect(readFileSync(join(cwd, "b.py"), "utf8")).toBe(files["b.py"]);
  expect(check("--fix", "--unsafe-fixes")).toMatchObject({ status: 0, stderr: expect.stringContaining(reason) });
  expect(run(cwd, "import a").status).toBe(0);
});
