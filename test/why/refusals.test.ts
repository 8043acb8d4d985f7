import { expect, test } from "vitest";
import { makeVenv } from "../support/environment.js";
import { type Files, project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";
import { USES_HEAVY, why } from "./support.js";

const WORK = "def work(): return 1\n";
const REGISTRY = "ITEMS = {}\ndef register(f):\n    ITEMS[f.__name__] = f\n    return f\n";
const heavy = (code: string, more: Files = {}): Files => ({
  "app.py": `import core\n${USES_HEAVY}`,
  "core.py": "",
  "heavy.py": code + WORK,
  ...more,
});

test.each<[string, Files]>([
  ["registers `work` in `core.ITEMS` (heavy.py:2)", heavy("import core\n@core.register\n", { "core.py": REGISTRY })],
  ["registers something in `core.ALL`", heavy("from core import ALL\nALL.append(1)\n", { "core.py": "ALL = []\n" })],
  [
    "registers `Csv` in",
    heavy("from core import Base\nclass Csv(Base): pass\n", {
      "core.py": "KINDS = {}\nclass Base:\n    def __init_subclass__(cls): KINDS[cls.__name__] = cls\n",
    }),
  ],
  [
    "Csv (heavy.py:2) registers itself by inheriting",
    heavy("from core import Base\nclass Csv(Base): pass\n", {
      "core.py": "class Base: pass\ndef kinds(): return Base.__subclasses__()\n",
    }),
  ],
  [
    "importing heavy registers something",
    heavy("from core import show\n@show.register(int)\n", {
      "core.py": "import functools\n@functools.singledispatch\ndef show(x): pass\n",
    }),
  ],
  [
    "registers `work` in `core.ITEMS`",
    heavy("import core\n@core.register\n", {
      "core.py": REGISTRY,
      "app.py": `${USES_HEAVY}def f():\n    import core\n`,
    }),
  ],
  ["patches `json.dumps`", heavy("import json\njson.dumps = repr\n")],
  ["patches `builtins.shout`", heavy("import builtins\nbuiltins.shout = print\n")],
  [
    "patches `core.LEVEL`",
    heavy("import core\ncore.set(2)\n", { "core.py": "def set(n):\n    global LEVEL\n    LEVEL = n\n" }),
  ],
  ["importing inner patches", heavy("import inner\n", { "inner.py": "import core\ncore.DEBUG = True\n" })],
  ["calls logging.basicConfig()", heavy("import logging\ndef setup(): logging.basicConfig()\nsetup()\n")],
  ["configures something with", heavy("import logging\nlogging.getLogger().setLevel(10)\n")],
  ["calls atexit.register()", heavy("import atexit\natexit.register(int)\n")],
  ["changes the process with `os.environ", heavy("import os\nos.environ['TZ'] = 'UTC'\n")],
  ["changes the process with `sys.path", heavy("import sys\nsys.path.append('vendor')\n")],
  [
    "the `try` at app.py:1 awaits its failure",
    heavy("", { "app.py": "try:\n    import heavy\nexcept ImportError:\n    heavy = None\ndef f(): return heavy\n" }),
  ],
  [
    "the `try` at app.py:1 imports fast, and awaits its failure",
    heavy("", { "app.py": "try:\n    import fast\nexcept ImportError:\n    fast = None\n", "fast.py": USES_HEAVY }),
  ],
  ["start-up uses `heavy` anyway, in report()", heavy("", { "app.py": `${USES_HEAVY}report()\n` })],
  [
    "start-up uses `heavy.work` anyway, on line 2",
    heavy("", { "app.py": "import heavy\ndef f(x=heavy.work): pass\n" }),
  ],
  ["the module does not use `heavy`", heavy("", { "app.py": "import heavy\n" })],
  ["may run in a finalizer", heavy("", { "app.py": "import heavy\nclass R:\n    def __del__(self): heavy.work()\n" })],
  [
    "it stands inside another statement",
    heavy("", { "app.py": "class C:\n    import heavy\ndef f(): return heavy\n" }),
  ],
  ["it is a star import", heavy("", { "app.py": "from heavy import *\ndef f(): return work()\n" })],
  ["heavy is not installed", { "app.py": USES_HEAVY }],
])("refused: %s", async (reason, files) => {
  const { report } = await why("heavy", files);
  const reasons = [...report.deferrals, ...report.passedOver].map((it) => it.reason);
  expect(report.deferrals.map(({ isSafe }) => isSafe)).toEqual([false]);
  expect(reasons).toContainEqual(expect.stringContaining(reason));
});

test("refused: another file relies on the submodule being loaded", async () => {
  const files = {
    "app.py": "import other, pkg.big\ndef f(): return pkg.big.X, other\n",
    "other.py": "import pkg\ndef g(): return pkg.big.X\n",
    "pkg/__init__.py": "",
    "pkg/big.py": "X = 1\n",
  };
  expect((await why("pkg.big", files)).deferrals).toEqual(["app.py:1 other.py:2 uses pkg.big without importing it"]);
});

test.each<[string, Files]>([
  ["fills a table of its own", heavy(`${REGISTRY}@register\n`)],
  ["makes its own logger", heavy("import logging\nlogging.getLogger(__name__).addHandler(logging.NullHandler())\n")],
  [
    "uses a decorator that only wraps",
    heavy("import core\n@core.timed\n", { "core.py": "def timed(f): return lambda: f()\n" }),
  ],
  ["registers in a module that only it loads", heavy("import own\n@own.register\n", { "own.py": REGISTRY })],
])("safe: a module that %s", async (_, files) => {
  expect((await why("heavy", files)).deferrals).toEqual(["app.py:2 into-functions"]);
});

test("an installed library is judged by what it does to others", async () => {
  const { python, site } = makeVenv(newestPython.path, project());
  writeFiles(site, {
    "host.py": REGISTRY,
    "plugin.py": `import host\n${WORK}host.register(work)\n`,
    "patcher.py": `import socket\n${WORK}socket.create_connection = work\n`,
    "quiet.py": `import atexit, warnings\n${WORK}atexit.register(work)\nwarnings.simplefilter("ignore", UserWarning)\n`,
  });
  const verdictOn = async (name: string) =>
    (await why(name, { "app.py": `import host, ${name}\ndef f(): return ${name}.work(), host\n` }, { python }))
      .deferrals;
  expect(await verdictOn("plugin")).toEqual([expect.stringContaining("importing plugin registers `work`")]);
  expect(await verdictOn("patcher")).toEqual([expect.stringContaining("patches `socket.create_connection`")]);
  expect(await verdictOn("quiet")).toEqual(["app.py:1 into-functions"]);
});
