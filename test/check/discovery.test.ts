import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { project } from "../support/project.js";
import { briefly, CYCLE, checked, checkIn, expectOutcomesOfPython, GUARD, PACKAGING } from "./support.js";

describe("a guarded module with an extension built from it", () => {
  it("is no entry point", async () => {
    const { report } = await checked({ "kit/__init__.py": "", "kit/fast.py": GUARD, "kit/fast.so": "\0" });
    expect([report.entryPoints, report.findings]).toEqual([[], []]);
  });
});

describe("module names", () => {
  it("are those of an import from the folder above a package", async () => {
    const files = {
      "shop/__init__.py": "",
      "shop/build/steps.py": "",
      "shop/migrations/0001_first.py": "from shop import setup\n",
      "shop/setup.py": "",
      "shop/plain/deep.py": "from .. import setup\n",
      "other.py": "import nowhere\n",
    };
    const { names, report, root } = await checked(files, { paths: ["shop"] });
    expect(names).toEqual(["shop", "shop.build.steps", "shop.migrations.0001_first", "shop.plain.deep", "shop.setup"]);
    expectOutcomesOfPython(report, root);
  });

  const layouts: Record<string, [files: Record<string, string>, names: string[]]> = {
    "a src layout": [
      { "pyproject.toml": PACKAGING, "src/shop/__init__.py": "", "src/shop/tax.py": "import shop\n" },
      ["shop", "shop.tax"],
    ],
    "a src folder with a stray __init__.py": [
      { "src/__init__.py": "", "src/shop/__init__.py": "", "src/shop/tax.py": "import shop\n" },
      ["__init__", "shop", "shop.tax"],
    ],
    "a src folder that is used as a package": [
      { "src/a.py": "from src.b import B\n", "src/b.py": "B = 1\n" },
      ["src.a", "src.b"],
    ],
    "a namespace package": [
      {
        "acme/billing/__init__.py": "from acme.core import X\n",
        "acme/core.py": "import json\nX = 1\n",
        "acme/json.py": "",
      },
      ["acme.billing", "acme.core", "acme.json"],
    ],
    "a folder of scripts": [
      { "scripts/deploy.py": `import helper\n${GUARD}`, "scripts/helper.py": "" },
      ["deploy", "helper"],
    ],
    "an application in a subfolder": [
      { "backend/app/__init__.py": "", "backend/app/db.py": "", "backend/jobs/nightly.py": "import app.db\n" },
      ["app", "app.db", "jobs.nightly"],
    ],
    "a project folder named like its package": [
      { "site1/manage.py": `import site1.urls\n${GUARD}`, "site1/site1/__init__.py": "", "site1/site1/urls.py": "" },
      ["manage", "site1", "site1.urls"],
    ],
    "a root that the packaging names": [
      {
        "pyproject.toml": `${PACKAGING}[tool.setuptools.packages.find]\nwhere = ["lib"]\n`,
        "lib/shop/__init__.py": "",
      },
      ["shop"],
    ],
    "a root that the settings name": [
      { "pyproject.toml": '[tool.mainspring]\nroots = ["code"]\n', "code/a.py": "" },
      ["a"],
    ],
    "a monorepo": [
      {
        "libs/core/pyproject.toml": PACKAGING,
        "libs/core/src/core/__init__.py": "X = 1\n",
        "libs/core/tests/test_it.py": "import core\ndef test_it(): pass\n",
        "apps/web/pyproject.toml": PACKAGING,
        "apps/web/web/__init__.py": "from core import X\n",
        "apps/web/tests/test_it.py": "import web\ndef test_it(): pass\n",
      },
      ["core", "test_it", "test_it", "web"],
    ],
  };
  it.each(Object.entries(layouts))("follow %s", async (_, [files, expected]) => {
    const { names, found, report } = await checked(files);
    expect(names).toEqual(expected);
    expect(found).toEqual([]);
    expect(report.modules.filter(({ outcome }) => outcome.status !== "ok")).toEqual([]);
  });

  it("are the same for one file, and from inside the package", async () => {
    const root = project({
      "src/shop/__init__.py": "",
      "src/shop/sub/__init__.py": "",
      "src/shop/sub/a.py": "import shop\n",
    });
    const namesIn = async (cwd: string, path: string) =>
      (await checkIn(cwd, { paths: [path] })).modules.map(({ name }) => name);
    expect(await namesIn(root, "src/shop/sub/a.py")).toEqual(["shop.sub.a"]);
    expect(await namesIn(join(root, "src/shop/sub"), ".")).toEqual(["shop.sub", "shop.sub.a"]);
    expect(await namesIn(project(), join(root, "src/shop/sub"))).toEqual(["shop.sub", "shop.sub.a"]);
  });

  it("do not stretch to excuse too many dots", async () => {
    const { found } = await checked({
      "src/shop/__init__.py": "",
      "src/shop/a.py": "from ..other import x\n",
      "src/other.py": "x = 1\n",
    });
    expect(found).toEqual(["error relative-import src/shop/a.py:1"]);
  });
});

describe("the walk", () => {
  it("skips what is ignored, excluded, installed or built", async () => {
    const { names } = await checked({
      ".gitignore": "\ufeffgenerated/\r\n*_old.py\r\n",
      "pyproject.toml": '[tool.mainspring]\nexclude = ["legacy"]\n',
      "app/.gitignore": "!keep_old.py\nlocal.py\n",
      ...Object.fromEntries(
        "app/keep_old app/drop_old app/local local generated/a app/legacy/a myenv/bin/a build/lib/a dist/a .tox/a node_modules/a tests/data/a app/{{name}}/a"
          .split(" ")
          .map((name) => [`${name}.py`, ""]),
      ),
      "myenv/pyvenv.cfg": "",
    });
    expect(names).toEqual(["app.keep_old", "local"]);
  });

  it("checks an ignored folder that is asked for by name", async () => {
    const { names } = await checked(
      { ".git/HEAD": "", ".gitignore": "made/\n", "made/__init__.py": "" },
      { paths: ["made"] },
    );
    expect(names).toEqual(["made"]);
  });

  it("survives links that loop, and names a file that cannot be read", async () => {
    const root = project({ "shop/__init__.py": "", "shop/bad.py": "from shop import nothing\n" });
    symlinkSync(".", join(root, "shop/again"));
    symlinkSync("..", join(root, "shop/up"));
    symlinkSync("loop.py", join(root, "shop/loop.py"));
    symlinkSync(project({ "__init__.py": "" }), join(root, "outside"));
    const report = await checkIn(root);
    expect(report.modules.map(({ name }) => name)).toEqual(["outside", "shop", "shop.bad"]);
    expect(briefly(report, root)).toEqual([
      "error name-not-found shop/bad.py:1",
      "warning unchecked-file shop/loop.py:null",
    ]);
  });

  it("goes on past a template of pyproject.toml", async () => {
    const { found, names } = await checked({ "a.py": "", "template/pyproject.toml": "{% if x %}\n" });
    expect([found, names]).toEqual([["warning unchecked-file template/pyproject.toml:null"], ["a"]]);
  });
});

describe("entry points", () => {
  it("are declared commands, __main__.py, guarded files and shebangs", async () => {
    const { report, found } = await checked({
      "pyproject.toml": `${PACKAGING}[project.scripts]\nshop = "shop.cli:main"\n[tool.mainspring]\nentry-points = ["plain.py"]\n`,
      "shop/__init__.py": "",
      "shop/__main__.py": "from . import cli\n",
      "shop/cli.py": "def main():\n    pass\n",
      "shop/demo.py": `from . import cli\n${GUARD}`,
      "bin/tool": "#!/usr/bin/env python3\nimport shop\n",
      "bin/other": "#!/bin/sh\n",
      "plain.py": "",
      "setup.py": GUARD,
    });
    const entryPoints = report.entryPoints.map(({ name, outcome }) => `${name} ${outcome.status}`);
    expect(entryPoints).toEqual(["-m shop ok", "-m shop.demo ok", "bin/tool ok", "plain.py ok", "shop ok"]);
    expect(found).toEqual([]);
  });

  it.each(["shop.cli:mian", "shop.clj:main", "shoq.cli:main"])(
    "blame pyproject.toml for the command %s",
    async (reference) => {
      const pyproject = `${PACKAGING}[project.scripts]\nshop = "${reference}"\n`;
      const { report } = await checked({
        "pyproject.toml": pyproject,
        "shop/__init__.py": "",
        "shop/cli.py": "def main(): pass\n",
      });
      expect(report.findings).toMatchObject([
        { severity: "error", line: 5, entryPoints: ["shop"], excerpt: `shop = "${reference}"` },
      ]);
    },
  );

  it("do not include a file of settings that no import can name", async () => {
    const { found, report } = await checked({ "server.conf.py": "import absent_one\n" });
    expect([found, report.entryPoints]).toEqual([["warning module-not-found server.conf.py:1"], []]);
  });

  it("do not include a template in a package, which is no module either", async () => {
    const files = { "conf/__init__.py": "", "conf/base.py": "", "conf/live.example.py": "from .base import *\n" };
    const { found, names, report } = await checked(files);
    expect([found, names, report.entryPoints]).toEqual([[], ["conf", "conf.base"], []]);
  });

  it("judge a script as a script", async () => {
    const inPackage = {
      "shop/__init__.py": "",
      "shop/tool.py": `import helper\n${GUARD}`,
      "shop/helper.py": "import more\n",
      "shop/more.py": "",
    };
    expect((await checked(inPackage)).found).toEqual([]);
    expect((await checked({ "main.py": `from . import helper\n${GUARD}`, "helper.py": "" })).found).toEqual([
      "error relative-import main.py:1",
    ]);
    const shadowing = { "tools/game.py": `from random import choice\n${GUARD}`, "tools/random.py": "" };
    expect((await checked(shadowing)).found).toEqual(["error shadowed-module tools/game.py:1"]);
  });

  it("warn of a script that finds the project only when started another way", async () => {
    const files = { "shop/__init__.py": "", "scripts/report.py": `import shop\n${GUARD}` };
    const { found, report } = await checked(files);
    expect(found).toEqual(["warning module-not-found scripts/report.py:1"]);
    expect(report.findings[0]?.command).toMatch(/python\S* -m scripts\.report$/);
    expect((await checked({ ...files, "pyproject.toml": PACKAGING })).found).toEqual([]);
  });
});

describe("tests", () => {
  const test = (imports: string) => `${imports}\ndef test_it():\n    pass\n`;

  it("find their neighbours, and what a conftest.py or the pythonpath option adds", async () => {
    const { found } = await checked({
      "pytest.ini": "[pytest]\npythonpath =\n    extra\n",
      "extra/more.py": "",
      "vendor/thing.py": "",
      "tests/conftest.py":
        "import os, sys\nsys.path.insert(0, os.path.join(os.path.dirname(__file__), '..', 'vendor'))\n",
      "tests/helpers.py": "",
      "tests/unit/conftest.py": "",
      "tests/unit/test_a.py": test("import helpers, more, thing"),
    });
    expect(found).toEqual([]);
  });

  it("enter a cycle by the way that their conftest.py took", async () => {
    const files = {
      ...CYCLE,
      "tests/test_a.py": test("import shop.cart"),
      "tests/test_b.py": test("import shop.cart"),
    };
    const brokenBy = async (conftest: string) =>
      (await checked({ ...files, "tests/conftest.py": conftest })).report.findings[0]?.modules;
    expect(await brokenBy("")).toEqual(["shop.cart", "test_a", "test_b"]);
    expect(await brokenBy("import shop.tax\n")).toEqual(["shop.cart"]);
  });

  it("have no package without an __init__.py", async () => {
    const files = { "tests/helpers.py": "", "tests/test_a.py": test("from . import helpers") };
    expect((await checked(files)).found).toEqual(["error relative-import tests/test_a.py:1"]);
    expect((await checked({ ...files, "tests/__init__.py": "" })).found).toEqual([]);
    const importlibMode = '[tool.pytest.ini_options]\naddopts = "--import-mode=importlib"\n';
    expect((await checked({ ...files, "pyproject.toml": importlibMode })).found).toEqual([]);
  });
});
