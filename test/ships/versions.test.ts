import { expect, test } from "vitest";
import { briefly, check, checkIn } from "../check/support.js";
import { execute } from "../support/cli.js";
import { project } from "../support/project.js";
import { oldestAndNewest, pythons } from "../support/pythons.js";
import { checkedWith, distribution, pyproject, venvWith } from "./support.js";

const SNIPPETS = [
  "match 1:\n    case _: pass",
  "def f():\n    try: pass\n    except* OSError: pass",
  "type A = int",
  "def f(d): return f'{d['a']}'",
  "import tomllib",
  "import cgi",
  "import imp",
  "from importlib.resources import abc",
  "import collections.abc, os.path, xml.parsers.expat",
  "from collections import Mapping",
  "from typing import Self",
  "from typing import Pattern, ContextManager",
  "from itertools import batched",
  "import datetime\nZONE = datetime.UTC",
  "import enum\nclass A(enum.StrEnum): pass",
  "import pathlib\npathlib.Path.walk",
  "ExceptionGroup",
  "import dataclasses\n@dataclasses.dataclass(slots=True)\nclass A: pass",
  "import logging\nclass A(logging.StreamHandler[int]): pass",
  "def f(a: int | None): pass",
  "from pathlib import Path\ndef f(a: Path | None): pass",
  "def f(a: list[int] | None): pass",
  "from collections.abc import Callable\nA = Callable[[int], str]\nB = A | A",
  "from typing import Any\ndef f(a: Any | None): pass",
  "class A: pass\nclass B:\n    a: A | None",
  "from __future__ import annotations\ndef f(a: int | None): pass",
  "import re\nFLAGS = re.I | re.M",
  "def f(a: Later): pass\nclass Later: pass",
  "import sys\nif sys.version_info >= (3, 11):\n    import tomllib",
  "import sys\nif sys.version_info >= (3, 10):\n    import tomllib",
  "import sys\nNEW = sys.hexversion >= 0x030B0000\nif NEW:\n    from typing import Self",
  "import typing\nif hasattr(typing, 'Self'):\n    Self = typing.Self",
  "try:\n    from typing import Self\nexcept ImportError:\n    Self = None",
  "import sys\nif sys.version_info >= (3, 12):\n    A = 1\nB = A",
];

const FAILING = `
import sys
for name in sys.argv[1:]:
    try:
        __import__(name)
    except Exception:
        print(name)
`;

test.each(oldestAndNewest)("with 3.$minor alone, each version's failures are those of the real one", async (own) => {
  const names = SNIPPETS.map((_, index) => `pkg.m${index}`);
  const modules = Object.fromEntries(SNIPPETS.map((code, index) => [`pkg/m${index}.py`, `${code}\n`]));
  const cwd = project({ "pkg/__init__.py": "", ...modules });
  const { findings } = await checkIn(cwd, { python: venvWith({}, own), pythonVersion: "all", cache: false });
  const shown = (failing: readonly string[]) => SNIPPETS.filter((_, index) => failing.includes(names[index] ?? ""));
  for (const { path, minor } of pythons) {
    const real = execute(path, ["-S", "-c", FAILING, ...names], { cwd }).stdout.split("\n");
    const ours = findings.flatMap((it) => (it.pythonVersions?.includes(`3.${minor}`) ? it.modules : []));
    expect(shown(ours), `3.${minor}`).toEqual(shown(real));
  }
});

test("a flag that a package hands on decides a branch elsewhere, among files that no version tells apart", async () => {
  const plain = Object.fromEntries([..."abcdefghij"].map((name) => [`plain_${name}.py`, ""]));
  const files = {
    ...plain,
    "shop/__init__.py": "from shop.compat import MODERN\n",
    "shop/compat.py": "import sys\nMODERN = sys.version_info >= (3, 15)\n",
    "cart.py": "from shop import MODERN\nif not MODERN:\n    TOTAL = 1\nprint(TOTAL)\n",
    "app.py": "import cart\n",
  };
  const { findings } = await checkedWith({}, files, { pythonVersion: "all" });
  expect(findings).toMatchObject([{ line: 4, pythonVersions: ["3.15"], modules: ["app", "cart"] }]);
});

const supporting = (range: string, dependencies: string[] = []) =>
  pyproject(dependencies, `requires-python = "${range}"\n`);

test("lowest and all keep within requires-python, and a script within its own", async () => {
  const files = {
    ...supporting(">=3.10,<3.14"),
    "shop.py": "import tomllib\n",
    "tool.py": '# /// script\n# requires-python = ">=3.11"\n# ///\nimport tomllib\n',
  };
  const all = await checkedWith({}, files, { pythonVersion: "all" });
  expect(all.found).toEqual(["error module-not-found shop.py:1"]);
  expect(all.findings[0]?.notes).toContain("fails on Python 3.10");
  expect((await checkedWith({}, files, { pythonVersion: "lowest" })).report.pythonVersions).toEqual(["3.10", "3.11"]);
});

test("a library's class cannot be joined with None on 3.9 either", async () => {
  const files = { ...supporting(">=3.9", ["web"]), "shop.py": "import web\ndef show(page: web.Page | None): pass\n" };
  const installed = distribution("web", { "web.py": "class Page: pass\n" });
  const { findings } = await checkedWith(installed, files, { pythonVersion: "all" });
  expect(findings).toMatchObject([{ severity: "error", line: 2, pythonVersions: ["3.9"] }]);
});

test("an installed package is not judged, though it was installed for a newer version", async () => {
  const files = { "shop/__init__.py": "import web\n", "shop/__main__.py": "" };
  const installed = distribution("web", { "web.py": "match 1:\n    case _: pass\n" });
  expect((await checkedWith(installed, files, { pythonVersion: "3.9" })).found).toEqual([]);
});

test("a backport must be declared for the versions that take its branch", async () => {
  const code = "try:\n    import tomllib\nexcept ImportError:\n    import tomli as tomllib\n";
  const failing = async (dependencies: string[]) => {
    const files = { ...supporting(">=3.9", dependencies), "shop.py": code };
    const { findings } = await checkedWith(distribution("tomli", { "tomli.py": "" }), files, { pythonVersion: "all" });
    return findings.map(({ rule, pythonVersions }) => [rule, pythonVersions]);
  };
  expect(await failing(['tomli; python_version < "3.11"'])).toEqual([]);
  expect(await failing(['tomli; python_version < "3.10"'])).toEqual([["undeclared-dependency", ["3.10"]]]);
});

test("inside a function, a name that a version lacks is a warning unless a test keeps that version away", async () => {
  const code = `import datetime, itertools, sys
def now():
    return datetime.UTC
def load():
    import tomllib
def pairs(items):
    if sys.version_info < (3, 10):
        return zip(items, items[1:])
    return itertools.pairwise(items)
def zone(datetime):
    return datetime.UTC
def batches(items):
    return itertools.batched(items, 2) if hasattr(itertools, "batched") else None
`;
  const root = project({ "shop.py": code });
  const report = await checkIn(root, { pythonVersion: "3.9,3.10,3.11", cache: false });
  expect(briefly(report, root)).toEqual(["warning name-not-found shop.py:3", "warning module-not-found shop.py:5"]);
  expect(report.findings.map(({ pythonVersions }) => pythonVersions?.join())).toEqual(["3.9,3.10", "3.9,3.10"]);
});

test.each([
  [">=3.11", "3.9", "pyproject.toml requires Python >=3.11, which does not allow 3.9"],
  [">=3.9", "3.8", "takes lowest, all, or versions from 3.9 to 3.15, not '3.8'"],
  ["three", "all", "pyproject.toml requires Python 'three', which is not a range of versions"],
])("requires-python %s with --python-version %s is refused", (range, option, message) => {
  const { status, stderr } = check(project({ ...supporting(range), "shop.py": "" }), ["--python-version", option]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
