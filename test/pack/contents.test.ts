import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import type { PackResult } from "../../src/pack/result.js";
import { project, writeFiles } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";
import { installed, membersOf, packed, runPlain, tryPack } from "./support.js";

const native = process.platform === "win32" ? "pyd" : "so";
const leftOut = (result: PackResult) => Object.fromEntries(result.leftOut.map(({ name, kind }) => [name, kind]));

describe("the project", () => {
  test.each(oldestAndNewest)("gives what the launch can reach, with data and namespaces, on 3.$minor", (python) => {
    const root = project({
      "app.py": `import pkgutil, typing
from shop import *
if typing.TYPE_CHECKING:
    import typed_only
def later():
    import acme.tools.late
    return acme.tools.late.NAME
print(later(), cart.NAME, pkgutil.get_data("shop", "text/grüße.txt"))
`,
      "acme/tools/late.py": "NAME = 'late'\n",
      "acme/other/src/unused.py": "",
      "acme/other/table.txt": "",
      "shop/__init__.py": "__all__ = ['cart']\n",
      "shop/cart.py": "NAME = 'cart'\n",
      "shop/text/grüße.txt": "hello",
      "shop/unused.py": "",
      "shop/tests/__init__.py": "",
      "shop/tests/sample.txt": "",
      "shop/.DS_Store": "",
      "typed_only.py": "",
      "notes.txt": "",
    });
    const { archive, result } = packed(root, ["app.py"], { python });
    expect(membersOf(archive).join(" ")).toBe(
      "acme/ acme/tools/ acme/tools/late.py app.py shop/ shop/__init__.py shop/cart.py shop/text/ shop/text/grüße.txt",
    );
    expect(result.files.find(({ name }) => name === "acme/tools/late.py")?.reason).toBe("imported by app.py:6");
    expect(runPlain(archive, [], python).stdout).toBe("late cart b'hello'\n");
  });

  test("gives what an edit of sys.path and a computed name find", () => {
    const root = project({
      "app.py": `import importlib, os, sys
sys.path.insert(0, os.path.join(os.path.dirname(__file__), "lib"))
for name in ["one", "two"]:
    print(importlib.import_module("step_" + name).__name__)
`,
      "lib/step_one.py": "",
      "lib/step_two.py": "def later():\n    import step_three\n",
      "lib/step_three.py": "",
    });
    const { archive, result } = packed(root, ["app.py"]);
    expect(membersOf(archive)).toEqual(["app.py", "step_one.py", "step_three.py", "step_two.py"]);
    expect(result).toMatchObject({ dynamicImports: [], warnings: [] });
    expect(runPlain(archive).stdout).toBe("step_one\nstep_two\n");
  });

  test("gives the package that provides a name through sys.modules", () => {
    const root = project({
      "app.py": "try:\n    import shop.old\n    print(shop.old.__name__)\nexcept ImportError:\n    pass\n",
      "shop/__init__.py": "import sys\nfrom . import new as old\nsys.modules['shop.old'] = old\n",
      "shop/new.py": "",
    });
    expect(runPlain(packed(root, ["app.py"]).archive).stdout).toBe("shop.new\n");
  });

  const pluggable = {
    "shop/__init__.py": "",
    "shop/__main__.py": `import sys
from importlib import import_module as load
def plugin(name):
    load(".fixed", __package__)
    return load(f".plugins.{name}", __package__)
for word in sys.argv[1:]:
    print(plugin(word).NAME)
`,
    "shop/fixed.py": "",
    "shop/plugins/__init__.py": "",
    "shop/plugins/csv.py": "from ..shared import NAME\n",
    "shop/plugins/draft.py": "",
    "shop/shared.py": "NAME = 'csv'\n",
  };

  test("has its dynamic imports named, with the option that settles them", () => {
    const { stdout, archive } = tryPack(project(pluggable), ["-m", "shop"]);
    expect(stdout).toMatch(
      /shop\/__main__\.py:5 +load\(f"\.plugins\.\{name\}", __package__\) +\(--include shop\.plugins\)/,
    );
    expect(membersOf(archive)).toEqual(["shop/", "shop/__init__.py", "shop/__main__.py", "shop/fixed.py"]);
  });

  test.each([
    ["shop.plugins", "shop.plugins.draft"],
    ["shop.plugins.*", "shop/plugins/draft.py"],
    ["shop/plugins", "draft.py"],
    ["shop/plugins/*.py", "**/dr*.py"],
  ])("takes --include %s --exclude %s", (include, exclude) => {
    const { archive, result } = packed(project(pluggable), ["--include", include, "--exclude", exclude, "-m", "shop"]);
    expect(result).toMatchObject({ dynamicImports: [], warnings: [] });
    expect(membersOf(archive)).not.toContain("shop/plugins/draft.py");
    expect(runPlain(archive, ["csv"]).stdout).toBe("csv\n");
  });

  test("is refused where the archive lacks what the launch has", () => {
    const root = project({ "app.py": "import rate\n", "rate.py": "" });
    expect(packed(root, ["--force", "--exclude", "rate", "app.py"]).result.trial?.status).toBe("fails");
    const outcome = tryPack(root, ["--exclude", "rate", "app.py"]);
    expect(outcome).toMatchObject({ status: 1, isWritten: false });
    expect(outcome.stderr).toContain("the archive would fail: ModuleNotFoundError: No module named 'rate'");
  });

  test("is told of what will fail only later", () => {
    const root = project({ "app.py": "def later():\n    import absent\n    return open(__file__ + '.txt')\n" });
    const { result } = packed(root, ["--exclude", "typo", "app.py"]);
    expect(leftOut(result)).toEqual({ absent: "missing" });
    expect(result.warnings).toEqual([
      expect.stringContaining("app.py:3 uses __file__"),
      "--exclude typo matches nothing",
    ]);
  });
});

describe("dependencies", () => {
  test("come whole, with their requirements, metadata and licences", () => {
    const root = project({
      "app.py": "import colours, importlib.metadata as m\nprint(colours.load('red'), m.version('fancy-colours'))\n",
      ...installed(
        "fancy-colours",
        {
          "colours/__init__.py": `def load(name): return __import__("colours." + name, fromlist=["x"]).CODE
def notebook(): import notebook
`,
          "colours/red.py": "from acme.codes import CODE\n",
        },
        ["acme-codes>=1", "unasked; extra == 'all'"],
      ),
      ...installed("acme-codes", { "acme/codes.py": "CODE = 31\n" }),
      ...installed("acme-other", { "acme/other.py": "" }),
      ...installed("unasked", { "unasked.py": "" }),
      ...installed("notebook", { "notebook.py": "" }),
    });
    const { archive, result } = packed(root, ["app.py"]);
    expect(result.distributions).toEqual([
      { name: "fancy-colours", version: "1.0", licence: "MIT", reason: "imported by app.py:1" },
      { name: "acme-codes", version: "1.0", licence: "MIT", reason: "required by fancy-colours" },
    ]);
    expect(leftOut(result)).toEqual({ notebook: "undeclared" });
    expect(result.dynamicImports).toMatchObject([{ file: "colours/__init__.py", distribution: "fancy-colours" }]);
    expect(membersOf(archive)).toContain("acme_codes-1.0.dist-info/licenses/LICENSE");
    expect(membersOf(archive).join(" ")).not.toMatch(/INSTALLER|other|unasked|bin/);
    expect(runPlain(archive).stdout).toBe("31 1.0\n");
  });

  test("are warned of where they may open their data by its path", () => {
    const reader = "import os\ndef read(): return open(os.path.dirname(__file__) + '/table.txt')\n";
    const root = project({
      "app.py": "import tables, plain\n",
      ...installed("tables", { "tables/__init__.py": "", "tables/late.py": reader, "tables/table.txt": "" }),
      ...installed("plain", { "plain/__init__.py": "WHERE = __file__\n" }),
    });
    const { warnings } = packed(root, ["app.py"]).result;
    expect(warnings).toEqual([expect.stringMatching(/^tables\/late\.py:2 uses __file__.*--external tables$/)]);
  });

  test("need not include the project, whose metadata comes with an editable install", () => {
    const root = project({
      "src/shop/__init__.py": "",
      "src/shop/__main__.py": "import importlib.metadata\nprint(importlib.metadata.version('shop'))\n",
      ...installed("shop", {}),
    });
    const link = { url: pathToFileURL(root).href, dir_info: { editable: true } };
    writeFiles(root, { "site/shop-1.0.dist-info/direct_url.json": JSON.stringify(link) });
    const { archive } = packed(root, ["src/shop/__main__.py"]);
    expect(membersOf(archive).join(" ")).not.toContain("direct_url");
    expect(runPlain(archive).stdout).toBe("1.0\n");
  });

  const compiled = installed("fast-math", {
    "fastmath/__init__.py": "from . import _core\n",
    [`fastmath/_core.${native}`]: "",
  });

  test.each(["import fastmath\n", "def later():\n    import fastmath\n"])("need --external for %j", (source) => {
    const root = project({ "app.py": source, ...compiled });
    const refused = tryPack(root, ["app.py"]);
    expect(refused).toMatchObject({ status: 1, isWritten: false });
    expect(refused.stderr).toMatch(/fastmath\._core is a native extension.*\n.*--external fast-math/);
    for (const name of ["fast-math", "fastmath"]) {
      const { archive, result } = packed(root, ["--external", name, "app.py"]);
      expect(membersOf(archive)).toEqual(["app.py"]);
      expect(leftOut(result)).toEqual({ fastmath: "external" });
    }
  });

  test("do without native code that has a fallback", () => {
    const root = project({
      "app.py":
        "import escape, typed\ntry:\n    import fastmath\nexcept ImportError:\n    print(escape.KIND, typed.KIND)\n",
      ...compiled,
      ...installed("typed", { "typed.py": "KIND = 'source'\n", [`typed.${native}`]: "" }),
      ...installed("escape", {
        "escape/__init__.py": "try:\n    from ._speedups import KIND\nexcept ImportError:\n    KIND = 'pure'\n",
        [`escape/_speedups.${native}`]: "",
      }),
    });
    const { archive, result } = packed(root, ["app.py"]);
    expect(leftOut(result)).toEqual({ fastmath: "native", "escape._speedups": "native" });
    expect(runPlain(archive).stdout).toBe("pure source\n");
  });

  test("may be external without being installed", () => {
    const root = project({ "app.py": "import absent.part\n" });
    expect(tryPack(root, ["app.py"])).toMatchObject({ status: 1, stderr: expect.stringContaining("--external") });
    expect(packed(root, ["--external", "absent", "app.py"]).result.trial?.status).toBe("ok");
  });
});

describe("guards", () => {
  const armour = (kind: string) => `-----BEGIN ${kind}-----\nbm90IGEgcmVhbCBvbmU=\n-----END ${kind}-----\n`;
  const secrets = {
    "shop/.env": "TOKEN=1",
    "shop/conf/.env.production": "TOKEN=1",
    "shop/conf/id_ed25519": "",
    "shop/secrets/database": "",
    "shop/conf/server.pem": armour("RSA PRIVATE KEY"),
    "shop/conf/account.json": JSON.stringify({ private_key: armour("PRIVATE KEY") }),
  };
  const shop = { "pyproject.toml": "", "shop/__init__.py": "", "shop/__main__.py": "" };

  test("keep secrets out until each is named", () => {
    const root = project({ ...shop, ...secrets, "shop/conf/authority.pem": armour("CERTIFICATE") });
    const { archive, result } = packed(root, ["--include", "shop/conf", "--include", "*.pem", "-m", "shop"]);
    expect(leftOut(result)).toEqual(Object.fromEntries(Object.keys(secrets).map((name) => [name, "secret"])));
    expect(membersOf(archive).filter((name) => name.startsWith("shop/conf/"))).toEqual([
      "shop/conf/",
      "shop/conf/authority.pem",
    ]);
    expect(membersOf(packed(root, ["--include", "shop/.env", "-m", "shop"]).archive)).toContain("shop/.env");
  });

  test("keep out what links lead to, outside the project or hidden in it", () => {
    const outside = project({ "diary.txt": "", "private.py": "" });
    const root = project({ ...shop, "README.md": "", ".git/config": "", "app.py": "import private\n" });
    const links = {
      "diary.txt": join(outside, "diary.txt"),
      all: outside,
      git: "../.git/config",
      readme: "../README.md",
      loop: ".",
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, "shop", name));
    const { archive, result } = packed(root, ["-m", "shop"]);
    expect(membersOf(archive)).toEqual(["shop/", "shop/__init__.py", "shop/__main__.py", "shop/readme"]);
    expect(leftOut(result)).toEqual({ "shop/all/": "outside", "shop/diary.txt": "outside", "shop/git": "outside" });

    symlinkSync(join(outside, "private.py"), join(root, "private.py"));
    expect(tryPack(root, ["app.py"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--include private"),
    });
    expect(membersOf(packed(root, ["--include", "private", "app.py"]).archive)).toEqual(["app.py", "private.py"]);
  });

  test("keep control characters off the terminal", () => {
    const { stdout } = tryPack(project({ ...shop, "shop/a\u001b[31m.txt": "" }), ["-m", "shop"]);
    expect(stdout).toContain("shop/a\\x1b[31m.txt");
  });
});
