import { expect, test } from "vitest";
import { minimumCut } from "../../src/why/minimum-cut.js";
import type { Files } from "../support/project.js";
import { HEAVY, USES_HEAVY, why } from "./support.js";

test.each<[string, Files, string[]]>([
  [
    "each of two ways to one import",
    { "app.py": "import a\nimport b\n", "a.py": "import c\n", "b.py": "import c\n", "c.py": USES_HEAVY },
    ["app.py:1 import, a.py:1 import, c.py:1 import", "app.py:2 import, b.py:1 import, c.py:1 import"],
  ],
  [
    "a parent package",
    { "app.py": "import pkg.light\n", "pkg/__init__.py": "import heavy\n", "pkg/light.py": "from . import heavy\n" },
    ["app.py:1 parent, pkg/__init__.py:1 import"],
  ],
  [
    "a call made at import",
    { "app.py": "import a\n", "a.py": "def load():\n    import heavy\nload()\n" },
    ["app.py:1 import, a.py:3 call, a.py:2 import"],
  ],
  [
    "a name in a string",
    { "app.py": "import importlib\nimportlib.import_module('hea' + 'vy')\n" },
    ["app.py:2 string"],
  ],
  [
    "a submodule that its package has already",
    { "app.py": "import p.m\nfrom p import m\n", "p/__init__.py": "", "p/m.py": "import heavy\n" },
    ["app.py:1 import, p/m.py:1 import", "app.py:2 import, p/m.py:1 import"],
  ],
  [
    "no way back into the package whose function imports",
    { "app.py": "import p\np.make()\n", "p/__init__.py": "import heavy\ndef make():\n    import p.m\n", "p/m.py": "" },
    ["app.py:1 import, p/__init__.py:1 import"],
  ],
  ["no function that is never called", { "app.py": "def f():\n    import heavy\n" }, []],
  ["no import for type checkers", { "app.py": "import typing\nif typing.TYPE_CHECKING:\n    import heavy\n" }, []],
])("the chains show %s", async (_, files, expected) => {
  const { chains, report, run } = await why("heavy", { ...HEAVY, ...files });
  expect(chains).toEqual(expected);
  expect(report.loads).toBe(run().stdout.includes("heavy loads"));
});

test("an import in a branch that main may take later is no part of start-up", async () => {
  const app = "import random\ndef f():\n    import heavy\nif random.random() < 2:\n    f()\n";
  const { report } = await why("heavy", { ...HEAVY, "app.py": app });
  expect(report).toMatchObject({ loads: false, later: [{ line: 3 }] });
});

test("the fewest imports are named, and of those the nearest to the module", async () => {
  const user = (name: string) => `import ${name}\ndef f(): return ${name}.f\n`;
  const files = { ...HEAVY, "app.py": user("a"), "a.py": user("b") + user("c"), "b.py": USES_HEAVY };
  expect((await why("heavy", { ...files, "c.py": USES_HEAVY })).deferrals).toEqual(["app.py:1 into-functions"]);
  expect((await why("heavy", { ...files, "c.py": "" })).deferrals).toEqual(["b.py:1 into-functions"]);
});

test("an unsafe import is passed over for a safe one further up", async () => {
  const files = { ...HEAVY, "app.py": "import a\ndef f(): return a.X\n", "a.py": "import heavy\nX = heavy.work()\n" };
  const { deferrals, report } = await why("heavy", files);
  expect(deferrals).toEqual(["app.py:1 into-functions"]);
  expect(report.passedOver).toMatchObject([{ reason: "start-up uses `heavy.work` anyway, on line 2" }]);
});

test("a cut is found where the first path must be given up", () => {
  const arcs = ["sa", "sb", "ac", "ad", "bc", "ct", "dt"].map(([from = "", to = ""]) => ({ from, to, cost: 1 }));
  expect(minimumCut(arcs, "s", "t")?.map(({ from, to }) => from + to)).toEqual(["ct", "dt"]);
  expect(minimumCut([{ from: "s", to: "t", cost: Infinity }], "s", "t")).toBeUndefined();
});
