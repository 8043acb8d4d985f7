import { chmodSync, existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { execute, mainspring } from "../support/cli.js";
import { project } from "../support/project.js";
import { newestPython, oldestAndNewest, pythons } from "../support/pythons.js";
import { membersOf, packed, runPlain, tryPack } from "./support.js";

const shop = {
  "pyproject.toml": '[project]\nname = "shop"\n[project.scripts]\nshop-cli = "shop.cli:main"\n',
  "shop/__init__.py": "",
  "shop/__main__.py": "from .cli import main\nraise SystemExit(main())\n",
  "shop/tax.py": "RATE = 7\n",
  "shop/cli.py": `import sys
from .tax import RATE
def main():
    print(RATE, sys.argv[1:])
    return 3
if __name__ == "__main__":
    sys.exit(main())
`,
  tool: "from shop.cli import main\nraise SystemExit(main())\n",
  "folder/__main__.py": "import sys, rate\nprint(rate.RATE, sys.argv[1:])\nsys.exit(3)\n",
  "folder/rate.py": "RATE = 7\n",
};

test.each([
  [["shop/cli.py"]],
  [["-m", "shop.cli"]],
  [["-m", "shop"]],
  [["shop"]],
  [["tool"]],
  [["folder"]],
  [["shop.cli:main"]],
  [["shop-cli"]],
  [["-c", "import shop.cli; raise SystemExit(shop.cli.main())"]],
])("packs the launch %j", (words) => {
  const { archive, result } = packed(project(shop), words);
  expect(result.trial).toEqual({ status: "ok", reason: null });
  expect(runPlain(archive, ["a b"])).toMatchObject({ status: 3, stdout: "7 ['a b']\n", stderr: "" });
});

describe.each(oldestAndNewest)("on 3.$minor", (python) => {
  test("main keeps its package, and executes once", () => {
    const root = project({
      "shop/__init__.py": "",
      "shop/helper.py": "import shop.app\ndef owner(): return shop.app\n",
      "shop/app.py": `import sys
print("executed", __name__, __package__, __spec__.name)
if __name__ == "__main__":
    from . import helper
    print(helper.owner() is sys.modules["__main__"])
`,
    });
    const { stdout } = runPlain(packed(root, ["shop/app.py"], { python }).archive, [], python);
    expect(stdout).toBe("executed __main__ shop shop.app\nTrue\n");
  });

  test.each(["work.py", "json.py", "jobs/__main__.py"])("spawned children find the functions of %s", (file) => {
    const root = project({
      "jobs/__init__.py": "",
      [file]: `import multiprocessing
class Job:
    size = 4
def work(job): return isinstance(job, Job) and job.size
if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.apply_async(work, [Job()]).get(60))
`,
    });
    const words = file.startsWith("jobs") ? ["-m", "jobs"] : [file];
    expect(runPlain(packed(root, words, { python }).archive, [], python)).toMatchObject({ stdout: "4\n", stderr: "" });
  });

  test("main's classes get the real name that run gives them", () => {
    const source = `import pickle
class Parcel: pass
if __name__ == "__main__":
    print(Parcel.__module__, type(pickle.loads(pickle.dumps(Parcel()))) is Parcel)
`;
    const root = project({ "depot/__init__.py": "", "depot/parcel.py": source });
    for (const options of [[], ["--compile"]]) {
      const { archive } = packed(root, [...options, "-m", "depot.parcel"], { python });
      expect(runPlain(archive, [], python).stdout).toBe("depot.parcel True\n");
    }
  });

  test("a traceback quotes main's own lines", () => {
    const root = project({ "app.py": "import sys\n\nif sys.argv[1:]:\n    int('seven')\n" });
    for (const options of [[], ["--compile"]]) {
      const { stderr } = runPlain(packed(root, [...options, "app.py"], { python }).archive, ["go"], python);
      expect(stderr).toMatch(/app\.py", line 4, in <module>\n {4}int\('seven'\)\n/);
    }
  });

  test("the same input gives the same bytes, in any folder, time zone or order", () => {
    const files = {
      ...shop,
      "shop/tax.py": "RATE = 7\nA = 'x' in {'a', 'b', 'c', 'd'}\n",
      "shop/__init__.py": "A = 1 in {None, 'a', 'b'}\n",
    };
    const [first, second] = [project(files), project(Object.fromEntries(Object.entries(files).reverse()))];
    utimesSync(join(second, "shop/tax.py"), 1e9, 1e9);
    chmodSync(join(second, "shop/cli.py"), 0o700);
    const bytesOf = (root: string, TZ: string) =>
      readFileSync(packed(root, ["--compile", "-m", "shop"], { python, env: { TZ } }).archive);
    expect(bytesOf(first, "Pacific/Auckland").equals(bytesOf(second, "America/Los_Angeles"))).toBe(true);
  });
});

test("--compile adds bytecode that its own version uses, and that another passes over", () => {
  const root = project({ "app.py": "import rate\nprint(rate.__file__[-4:])\n", "rate.py": "" });
  const { archive } = packed(root, ["--compile", "app.py"]);
  expect(membersOf(archive)).toEqual(["app.py", "app.pyc", "rate.py", "rate.pyc"]);
  for (const python of oldestAndNewest) {
    expect(runPlain(archive, [], python).stdout).toBe(python === newestPython ? ".pyc\n" : "e.py\n");
  }
});

test.skipIf(process.platform === "win32")("the archive is executable, and a sound zip", () => {
  const root = project({ "app.py": "print('hello')\n" });
  expect(readFileSync(packed(root, ["app.py"]).archive, "latin1")).toMatch(/^#!\/usr\/bin\/env python3\nPK/);
  const { archive } = packed(root, ["--shebang", newestPython.path, "app.py"]);
  expect(execute(archive, []).stdout).toBe("hello\n");
  expect(execute(newestPython.path, ["-m", "zipfile", "--test", archive]).stdout).toBe("Done testing\n");
});

test("packing executes nothing of the project's", () => {
  const tripwire = "open(__import__('os').environ['TRIPWIRE'], 'w')\n";
  const names = ["app", "setup", "marshal", "importlib/__init__", "types", "site/sitecustomize", "site/encodings/x"];
  const root = project(Object.fromEntries(names.map((name) => [`${name}.py`, tripwire])));
  const TRIPWIRE = join(root, "tripped");
  expect(tryPack(root, ["--compile", "app.py"], { env: { TRIPWIRE } }).status).toBe(0);
  expect(existsSync(TRIPWIRE)).toBe(false);
});

test("a launch that fails leaves the earlier archive, and no other file", () => {
  const root = project({
    "app.py": "import a\n",
    "a.py": "from b import x\ny = 1\n",
    "b.py": "from a import y\n",
    "app.pyz": "earlier",
  });
  const { status, stderr } = mainspring(["pack", "--python", newestPython.path, "--output", "app.pyz", "app.py"], {
    cwd: root,
  });
  expect(status).toBe(1);
  expect(stderr).toContain("circular-import");
  expect(readFileSync(join(root, "app.pyz"), "utf8")).toBe("earlier");
  expect(readdirSync(root).sort()).toEqual(["a.py", "app.py", "app.pyz", "b.py"]);
});

test("an error that hangs on the arguments stops nothing", () => {
  const root = project({
    "app.py": "import sys\nif len(sys.argv) < 2:\n    raise ValueError('no name')\nprint(sys.argv[1])\n",
  });
  expect(runPlain(packed(root, ["app.py"]).archive, ["Ada"]).stdout).toBe("Ada\n");
});

test.each([
  [["app.py", "--seal"], "'--seal' follows the target"],
  [["-"], "nothing to pack"],
  [[], "name the program"],
  [["absent.py"], "can't open file"],
  [["-m", "json.tool"], "standard library"],
  [["--include", "nowhere", "app.py"], "no module, distribution or file matches"],
  [["--output", "tool", "tool"], "would overwrite"],
  [["--output", "app.py", "app.py"], "names a source file"],
  [["--output", "app.py/app.pyz", "app.py"], "cannot write"],
  [["--key-file", "tool", "app.py"], "add --seal"],
])("refuses the call %j", (words, message) => {
  const outcome = tryPack(project({ "app.py": "", tool: "pass\n" }), words);
  expect(outcome).toMatchObject({ status: 2, isWritten: false, stderr: expect.stringContaining(message) });
});

test.each([
  ["by a relative name", "from .tax import RATE"],
  ["from above its folder", "from shop.tax import RATE"],
])("packs what a function that is called out of sight imports %s", (_, line) => {
  const code = `import atexit\ndef rate():\n    ${line}\n    return RATE\natexit.register(lambda: print(rate()))\n`;
  const { archive } = packed(project({ ...shop, "shop/late.py": code }), ["shop/late.py"]);
  expect(runPlain(archive)).toMatchObject({ status: 0, stdout: "7\n" });
});

test.each(pythons.filter(({ minor }) => minor >= 15))("packs lazy imports on 3.$minor", (python) => {
  const app = '__lazy_modules__ = ["b"]\nlazy import a\nimport b, sys\nif sys.argv[1:]:\n    print(a.X + b.X)\n';
  const { archive } = packed(project({ "app.py": app, "a.py": "X = 1\n", "b.py": "X = 2\n" }), ["app.py"], { python });
  expect(runPlain(archive, ["go"], python)).toMatchObject({ status: 0, stdout: "3\n" });
});
