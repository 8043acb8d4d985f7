import { describe, expect, it } from "vitest";
import { CYCLE, checked, expectOutcomesOfPython, GUARD, PACKAGING } from "./support.js";

describe("root causes", () => {
  it("give a cycle once, with what it breaks, the order that triggers it and a tried remedy", async () => {
    const { report, root, found } = await checked({
      ...CYCLE,
      "shop/views.py": "import shop.cart\n",
      "app.py": `import shop.views\n${GUARD}`,
    });
    expectOutcomesOfPython(report, root);
    expect(found).toEqual(["error circular-import shop/tax.py:1"]);
    expect(report.findings[0]).toMatchObject({
      modules: ["app", "shop.cart", "shop.views"],
      entryPoints: ["app.py"],
      orders: [{ modules: ["shop.cart", "shop.tax"], line: 1 }],
      chain: [{ module: "shop.cart" }, { module: "shop.tax" }],
      fix: expect.any(String),
    });
  });

  it("give a cycle once even if each order crashes at another line", async () => {
    const { report } = await checked({ "a.py": "from b import B\nA = 1\n", "b.py": "from a import A\nB = 1\n" });
    expect(report.findings).toMatchObject([
      { modules: ["a", "b"], orders: [{ modules: ["a", "b"] }, { modules: ["b", "a"] }] },
    ]);
  });

  it("leave a harmless cycle alone", async () => {
    expect((await checked({ "a.py": "import b\n", "b.py": "import a\n" })).found).toEqual([]);
  });

  it("keep apart faults that have nothing in common, syntax errors inside functions among them", async () => {
    const { report, root, found } = await checked({
      "a.py": "def f():\n    x = = 1\n",
      "b.py": "import a\n",
      "c.py": "from os import nope\n",
    });
    expectOutcomesOfPython(report, root);
    expect(found).toEqual(["error syntax-error a.py:2", "error name-not-found c.py:1"]);
    expect(report.findings[0]?.modules).toEqual(["a", "b"]);
  });

  it("only warn of an undefined name in a file that some tool may execute with globals of its own", async () => {
    const settings = { "docs/conf.py": "print(tags)\n" };
    expect((await checked(settings)).found).toEqual(["warning name-not-found docs/conf.py:1"]);
    expect((await checked({ ...settings, "a.py": "import docs.conf\n" })).found).toEqual([
      "error name-not-found docs/conf.py:1",
    ]);
    const inPackage = { "shop/__init__.py": "", "shop/commands/send.py": "print(tags)\n" };
    expect((await checked(inPackage)).found).toEqual(["error name-not-found shop/commands/send.py:1"]);
  });

  it("only warn of a module that git ignores, and note a script that wants arguments", async () => {
    const files = { "lib/__init__.py": "from ._version import VERSION\n", "job.py": "import sys\nsys.argv[1]\n" };
    const { found, report } = await checked({ ...files, ".gitignore": "_version.py\n" });
    expect(found).toEqual(["warning module-not-found lib/__init__.py:1", "note raises-on-import job.py:2"]);
    expect(report.findings.map(({ cause }) => cause).join()).toMatch(/git ignores lib.+needs an argument/);
    expect((await checked(files)).found[0]).toBe("error module-not-found lib/__init__.py:1");
  });

  it("warn of a script that is imported back, and of an imported program without a guard", async () => {
    const { found } = await checked({
      "app.py": `import helper\nimport tool\n${GUARD}`,
      "helper.py": "import app\n",
      "tool.py": "import argparse\nargparse.ArgumentParser().parse_args()\n",
      "alone.py": "import argparse\nargparse.ArgumentParser().parse_args()\n",
    });
    expect(found).toEqual(["warning double-execution helper.py:1", "warning unguarded-main tool.py:2"]);
  });

  it("answer for a chain of 2,000 imports, and still check the rest", async () => {
    const chain = Array.from({ length: 2000 }, (_, at) => [`m${at}.py`, at < 1999 ? `import m${at + 1}\n` : ""]);
    const { report, found } = await checked({ ...Object.fromEntries(chain), ...CYCLE });
    const outcomeOf = (name: string) => report.modules.find((module) => module.name === name)?.outcome;
    expect(outcomeOf("m0")).toMatchObject({ message: expect.stringContaining("RecursionError") });
    expect(outcomeOf("m1990")).toEqual({ status: "ok" });
    expect(found).toEqual(["error circular-import shop/tax.py:1"]);
  });
});

describe("missing packages", () => {
  const users = {
    "lib/__init__.py": "",
    "lib/a.py": "import absent_one\nimport absent_two\n",
    "lib/b.py": "from absent_one.sub import x\n",
  };

  it("are one warning each, while the outcomes stay CPython's", async () => {
    const { report, root } = await checked(users);
    expectOutcomesOfPython(report, root);
    expect(report.findings).toMatchObject([
      { severity: "warning", package: "absent_one", modules: ["lib.a", "lib.b"] },
      { severity: "warning", package: "absent_two", line: 2 },
    ]);
    expect(report.assumedInstalled).toEqual(["absent_one", "absent_two"]);
  });

  it("are errors where an entry point needs them", async () => {
    const { report } = await checked({
      ...users,
      "lib/c.py": "import absent_three\n",
      "app.py": `import lib.a\n${GUARD}`,
    });
    const severities = report.findings.map((finding) => `${finding.package} ${finding.severity}`);
    expect(severities).toEqual(["absent_one error", "absent_two error", "absent_three warning"]);
  });

  const REWORDED = "try:\n    import absent_one\nexcept ImportError:\n    raise RuntimeError('install it')\n";

  it("do not hide a cycle when the code rewords their absence", async () => {
    const { found } = await checked({ ...CYCLE, "shop/__init__.py": REWORDED });
    expect(found).toEqual(["error circular-import shop/tax.py:1", "warning module-not-found shop/__init__.py:2"]);
  });

  it("make a warning of a cycle in an optional back end", async () => {
    const { found } = await checked({
      "store/__init__.py": "",
      "store/remote/__init__.py": REWORDED,
      "store/remote/a.py": "from .b import B\nA = 1\n",
      "store/remote/b.py": "B = 1\nfrom .a import A\n",
    });
    expect(found).toEqual([
      "warning module-not-found store/remote/__init__.py:2",
      "warning circular-import store/remote/b.py:2",
    ]);
  });

  it("are not mistaken for a neighbour that a script imports by a call", async () => {
    const script = "if __name__ == '__main__':\n    __import__('helper')\n";
    const { found } = await checked({ "kit/__init__.py": "", "kit/demo.py": script, "kit/helper.py": "" });
    expect(found).toEqual([]);
  });

  it("do not hide the project's own cycle", async () => {
    const { report, found } = await checked({ ...CYCLE, "shop/__init__.py": "import absent_one\n" });
    expect(found).toEqual(["error circular-import shop/tax.py:1", "warning module-not-found shop/__init__.py:1"]);
    expect(report.findings[0]?.notes.join()).toContain("assuming that absent_one");
    expect(report.modules.map(({ outcome }) => outcome)).toMatchObject(
      Array(3).fill({ exception: "ModuleNotFoundError" }),
    );
  });

  it("are seen through a handler that raises its own error", async () => {
    const { found } = await checked({
      "a.py": "try:\n    import absent_one\nexcept ImportError:\n    raise RuntimeError('install it')\n",
    });
    expect(found).toEqual(["warning module-not-found a.py:2"]);
  });

  it("are told from the project's own modules", async () => {
    const base = { "lib/__init__.py": "", "lib/util.py": "def helper(): pass\n" };
    for (const line of ["from util import helper", "import lib.gone", "import Lib"]) {
      expect((await checked({ ...base, "lib/a.py": `${line}\n` })).found, line).toEqual([
        "error module-not-found lib/a.py:1",
      ]);
    }
  });

  it("may have the name of a file or a folder of the project", async () => {
    const { report } = await checked({
      "lib/__init__.py": "",
      "lib/jobqueue.py": "from jobqueue import App\n",
      "lib/tasks.py": "from jobqueue import task\n",
      "migrator/env.py": "from migrator import context\n",
    });
    expect(report.findings.map((finding) => `${finding.package} ${finding.severity}`)).toEqual([
      "jobqueue warning",
      "migrator warning",
    ]);
  });
});

describe("a module for another platform", () => {
  const raising = 'import sys\nif sys.platform != "plan9":\n    raise ImportError("Plan 9 only")\n';

  it("is a note", async () => {
    const { report, root, found } = await checked({ "a.py": raising, "b.py": "import a\n", "c.py": "import winreg\n" });
    expectOutcomesOfPython(report, root);
    expect(found).toEqual(["note raises-on-import a.py:3", "note module-not-found c.py:1"]);
  });

  it("is known by the system's constants and calls, but a slip of the pen is not excused", async () => {
    const { found } = await checked({
      "a.py": "import errno\nerrno.WSAECONNREFUSED\n",
      "b.py": "from os import startfile\n",
      "c.py": "class Failure(WindowsError): pass\n",
      "d.py": "import errno\nerrno.ENOETN\n",
    });
    const notes = ["a.py:2", "b.py:1", "c.py:1"].map((place) => `note name-not-found ${place}`);
    expect(found).toEqual(["error name-not-found d.py:2", ...notes]);
  });

  it("is an error once a declared command imports it", async () => {
    const pyproject = `${PACKAGING}[project.scripts]\ngo = "b:main"\n`;
    const { found } = await checked({
      "pyproject.toml": pyproject,
      "a.py": raising,
      "b.py": "import a\ndef main(): pass\n",
    });
    expect(found).toEqual(["error raises-on-import a.py:3"]);
  });
});

describe("imports inside functions", () => {
  const library = {
    "lib/__init__.py": "",
    "lib/util.py":
      "import typing\nif typing.TYPE_CHECKING:\n    Hint = int\ndef helper(): pass\ndef start():\n    global late\n    late = 1\n",
    "lib/starred.py": "from lib.util import *\n",
    "lib/dynamic.py": "def __getattr__(name):\n    return 1\n",
    "lib/patched.py": "",
    "lib/patcher.py": "from lib import patched\ndef start():\n    patched.extra = 1\n",
  };
  const findingsFor = async (body: string) => {
    const source = `import contextlib, sys, typing\ndef f(flag):\n${body.replace(/^/gm, "    ")}\n`;
    return (await checked({ ...library, "lib/user.py": source })).found;
  };

  it.each([
    ["from lib.util import helpr", "name-not-found", 3],
    ["from .util import Hint", "name-not-found", 3],
    ["from .gone import a, b", "module-not-found", 3],
    ["import lib.gone", "module-not-found", 3],
    ["import absent_one", "module-not-found", 3],
    ["from ... import a", "relative-import", 3],
    ["from collections import Nothing", "name-not-found", 3],
    ["if flag:\n    import absent_one", "module-not-found", 4],
    ["try:\n    from . import gone\nexcept ValueError:\n    pass", "name-not-found", 4],
    ["def inner():\n    import lib.gone", "module-not-found", 4],
  ])("warn of %j", async (body, rule, line) => {
    expect(await findingsFor(body)).toEqual([`warning ${rule} lib/user.py:${line}`]);
  });

  it("accept a module that their package has put on the path", async () => {
    const init = "import os, sys\nsys.path.append(os.path.join(os.path.dirname(__file__), 'bundled'))\n";
    const files = { "lib/bundled/thing.py": "", "lib/user.py": "def f():\n    import thing\n" };
    expect((await checked({ ...files, "lib/__init__.py": init })).found).toEqual([]);
    expect((await checked({ ...files, "lib/__init__.py": "" })).found).toEqual([
      "warning module-not-found lib/user.py:2",
    ]);
  });

  it.each([
    "from .util import helper\nfrom . import util\nimport os.path",
    "from .user import f",
    "from .starred import helper",
    "from .dynamic import anything",
    "from .util import late",
    "from .patched import extra",
    "try:\n    import absent_one\nexcept ImportError:\n    return\nfrom absent_one import more",
    "with contextlib.suppress(ImportError):\n    import lib.gone",
    'if sys.platform == "win32":\n    from . import gone',
    'if sys.platform != "win32":\n    return\nimport absent_one',
    "if sys.version_info < (3,):\n    import absent_one",
    "if typing.TYPE_CHECKING:\n    from .util import Hint",
    "import winreg\nfrom os import startfile",
    "sys.path.append(flag)\nimport plugin",
  ])("accept %j", async (body) => {
    expect(await findingsFor(body)).toEqual([]);
  });
});

describe("a package that puts a folder first on the path", () => {
  it("does not hide from its modules what was imported before that", async () => {
    const { report, root } = await checked({
      "kit/__init__.py": "import os, string, sys\nsys.path.insert(0, os.path.join(os.path.dirname(__file__), 'own'))\n",
      "kit/own/string.py": "",
      "kit/user.py": "from string import digits\n",
    });
    expect(report.modules.find(({ name }) => name === "kit.user")?.outcome).toEqual({ status: "ok" });
    expectOutcomesOfPython(report, root);
  });
});
