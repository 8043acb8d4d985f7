// What the scenarios in test/cases cannot see from outside: the plan itself, and how little is read to make it.
import { describe, expect, test } from "vitest";
import type { DiskTree } from "../../src/files/disk-tree.js";
import { shellCommand } from "../../src/launch/shell.js";
import { planRun, type RepairOptions } from "../../src/repair/repair.js";
import { launchOf } from "../support/environment.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

async function plan(files: Files, words: readonly string[], options?: RepairOptions) {
  const cwd = project(files);
  const typed = await launchOf(newestPython.path, words, { cwd });
  const before = new Set((typed.environment.tree as DiskTree).seen.files.keys());
  const result = planRun(typed, options);
  const read = [...(typed.environment.tree as DiskTree).seen.files.keys()].filter((file) => !before.has(file));
  return { ...result, cwd, read, command: shellCommand(result.launch).replace(/\S*python\S*/, "python") };
}

/** A package whose modules import each other in one long chain. */
function chain(length: number, last = ""): Files {
  const modules = Array.from({ length }, (_, index) => [
    `big/m${index}.py`,
    `${"A = 1\n".repeat(20)}${index + 1 < length ? `from . import m${index + 1}\n` : last}`,
  ]);
  return { "big/__init__.py": "", ...Object.fromEntries(modules) };
}

describe("the real name", () => {
  test.each([
    ["a script", { "app.py": "" }, ["app.py"], "app"],
    ["a script that lies in a package, off the path", { "a/__init__.py": "", "a/b.py": "" }, ["a/b.py"], "b"],
    ["a package's program", { "a/__init__.py": "", "a/__main__.py": "" }, ["-m", "a"], "a.__main__"],
    ["a script whose name finds a package", { "app.py": "", "app/__init__.py": "" }, ["app.py"], undefined],
    ["a script whose name finds a built-in module", { "sys.py": "" }, ["sys.py"], undefined],
    ["a script without a suffix", { app: "" }, ["app"], undefined],
    ["a script whose folder is off the path", { "app.py": "" }, ["-I", "app.py"], undefined],
    ["a directory", { "app/__main__.py": "" }, ["app"], undefined],
    ["code", {}, ["-c", "pass"], undefined],
  ])("of %s", async (_, files, words, realName) => {
    expect(await plan(files, words)).toMatchObject({ realName, sharesMain: realName !== undefined });
  });

  test("is not shared by a program that empties __main__, nor by the standard library's", async () => {
    const debug = "import __main__\n__main__.__dict__.clear()\n";
    expect(await plan({ "debug.py": debug }, ["debug.py"])).toMatchObject({ realName: "debug", sharesMain: false });
    expect(await plan({}, ["-m", "pdb"])).toMatchObject({ realName: "pdb", sharesMain: false });
  });

  test("is shared with unseen importers only once main has its names", async () => {
    const app = 'import os\n\ndef main():\n    pass\n\nif __name__ == "__main__":\n    main()\n';
    expect(await plan({ "app.py": app }, ["app.py"])).toMatchObject({ sharesMain: true, sharesFromLine: 5 });
  });
});

test("the options overrule the choice of real names", async () => {
  const guarded = 'class A: pass\nif __name__ == "__main__": pass\n';
  const usesRealNames = async (text: string, realNames?: boolean) =>
    (await plan({ "app.py": text }, ["app.py"], { realNames })).usesRealNames;
  expect([await usesRealNames(guarded), await usesRealNames(guarded, true)]).toEqual([false, true]);
  const pickling = `import pickle\n${guarded}pickle.dumps(A())\n`;
  expect([await usesRealNames(pickling), await usesRealNames(pickling, false)]).toEqual([true, false]);
});

describe("real names are given unasked", () => {
  const usesRealNames = async (code: string) => {
    const main = `import json, pickle, shelve\nclass A:\n    def save(self): pickle.dumps(self)\n${code}\n`;
    return (await plan({ "app.py": `${main}if __name__ == "__main__": pass\n` }, ["app.py"])).usesRealNames;
  };

  test.each([
    "pickle.dumps({'all': [A() for _ in 'ab']})",
    "A().save()",
    "def make(): return A()\ndef keep(it): pickle.Pickler(open('f', 'wb')).dump(it)\nkeep(make())",
    "from pickle import dumps as freeze\nfound = []\nfound.append(A())\nfor one in found: freeze(one)",
    "with shelve.open('f') as shelf: shelf['a'] = A()",
    "from multiprocessing import Pool\nPool().map(id, [A()])",
    "print(A.__module__, pickle.dumps(A()))",
  ])("for %j", async (code) => expect(await usesRealNames(code)).toBe(true));

  test.each([
    "A()",
    "pickle.dumps([1, str(A())])",
    "pickle.dumps(A().size)",
    "json.dumps(A(), default=repr)",
    "def unused(): pickle.dumps(A())",
    "from multiprocessing import Pool\nPool().map(abs, [1])",
    "A().save(); own = A.__module__ == __name__",
    "A().save(); import logging; logging.getLogger(A.__module__)",
    "A().save(); from inspect import getsource",
    "A().save(); allowed = {'__main__.A'}",
    "A().save()\nclass Safe(pickle.Unpickler):\n    def find_class(self, module, name): pass",
  ])("but not for %j", async (code) => expect(await usesRealNames(code)).toBe(false));
});

test.each([
  [["shop.cli:main"], "PYTHONPATH=src python -c 'import sys; from shop.cli import main; sys.exit(main())'"],
  [["shop"], "PYTHONPATH=src python -c 'import sys; from shop.cli import main; sys.exit(main())'"],
  [["-c", "import shop"], "PYTHONPATH=src python -c 'import shop'"],
])("%j finds the package under src", async (words, command) => {
  const files = {
    "pyproject.toml": '[project.scripts]\nshop = "shop.cli:main"\n',
    "src/shop/__init__.py": "",
    "src/shop/cli.py": "def main(): pass\n",
  };
  expect((await plan(files, words)).command).toBe(command);
});

test("the helper module needs no repair", async () => {
  const files = { "pyproject.toml": "", "mainspring.py": "", "tools/app.py": "import mainspring\n" };
  expect((await plan(files, ["tools/app.py"])).command).toBe("python tools/app.py");
});

describe("effort", () => {
  test("no library is read for a script that only imports some", async () => {
    const { read, cwd } = await plan({ "app.py": "import argparse, helper, absent\n", "helper.py": "import json\n" }, [
      "app.py",
    ]);
    expect(read.filter((file) => !file.startsWith(cwd))).toEqual([]);
  });

  test("nor for one that names itself to a library", async () => {
    const app = 'import json\ndef api(): pass\ndef main(): print("app:api")\nif __name__ == "__main__": main()\n';
    const { read, cwd } = await plan({ "app.py": app }, ["app.py"]);
    expect(read.filter((file) => !file.startsWith(cwd))).toEqual([]);
  });

  test("of a large package, only the files near main are read", async () => {
    const { command, read } = await plan({ ...chain(100), "big/tool.py": "from . import m0\n" }, ["big/tool.py"]);
    expect(command).toBe("python -m big.tool");
    expect(read.length).toBeLessThan(40);
  });

  test("a large package is followed to its end where main needs more after it", async () => {
    const files = { ...chain(100), "big/tool.py": "from . import m0\nimport extra\n", "src/extra.py": "" };
    expect((await plan(files, ["big/tool.py"])).command).toBe("PYTHONPATH=src python -m big.tool");
  });

  test("a launch is repaired although its simulation cannot end", async () => {
    const files = { "a/__init__.py": "", "a/b.py": "from . import c\nwhile True: pass\n", "a/c.py": "" };
    expect((await plan(files, ["a/b.py"])).command).toBe("python -m a.b");
  });
});
