import { fileURLToPath } from "node:url";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { createPool, PythonError, type Run, type RunOptions, runModule, runPath } from "../../src/index.js";
import "../support/api.js";
import { execute } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { pythons } from "../support/pythons.js";

const witness = `"""The docstring."""
import sys
def state():
    return {"argv": sys.argv[:], "path": sys.path[:], "isMain": getattr(sys.modules.get(__name__), "__dict__", 0) is globals()}
def spec(it):
    return it and [it.name, it.origin, it.parent, it.cached, it.submodule_search_locations]
seen = {name: globals().get(name, "unset") for name in "__name__ __doc__ __file__ __cached__ __package__ given".split()}
seen.update(state(), spec=spec(__spec__), loader=type(__loader__).__name__, filename=sys._getframe().f_code.co_filename)
`;

const depths = [0, 1, 2, 3];
const folderAt = (root: string, depth: number) => `${root}/`.repeat(depth);
const dotted = (path: string) => path.replaceAll("/", ".");

const files: Files = {
  "script.py": witness,
  no_suffix: witness,
  "latin.py": Buffer.from(`# coding: latin-1\ngiven = "\xe9"\n${witness}`, "latin1"),
  "folder/__main__.py": witness,
  "folder_compiled/__main__.py": witness,
  "empty/other.py": "",
  "app.zip": zipSync({
    "__main__.py": strToU8(witness),
    "sub/": new Uint8Array(),
    "sub/__main__.py": strToU8(witness),
  }),
  "empty.zip": zipSync({ "other.py": new Uint8Array() }),
  "compiled.py": witness,
  "wrong_magic.pyc": Buffer.from("\x01\x02\r\n\0\0\0\0"),
  "syntax.py": "def f(:\n",
  "raises.py": "raise KeyError('k')",
  "recursive/__main__.py": "import runpy; runpy.run_path('recursive')",
  "main_package/__main__/__init__.py": "",
  "bad_init/__init__.py": "raise ImportError('in the parent')",
  "bad_init/mod.py": "",
  "value_init/__init__.py": "raise ValueError('in the parent')",
  "needs_missing/__init__.py": "import absent",
};
for (const depth of depths) {
  for (const root of ["pkg", "ns"]) {
    files[`${folderAt(root, depth)}mod.py`] = witness;
    files[`${folderAt(root, depth)}bytecode.py`] = witness;
    if (depth > 0) files[`${folderAt(root, depth)}__main__.py`] = witness;
    files[`${folderAt(root, depth)}relative.py`] = `from . import sibling\ngiven = sibling.__name__\n${witness}`;
    files[`${folderAt(root, depth)}uncle.py`] = `from .. import sibling\ngiven = sibling.__name__\n${witness}`;
    files[`${folderAt(root, depth)}sibling.py`] = "";
  }
  if (depth > 0) files[`${folderAt("pkg", depth)}__init__.py`] = "";
}

const toBytecode = `import glob, os, py_compile
for file in ["compiled.py", "folder_compiled/__main__.py", *glob.glob("**/bytecode.py", recursive=True)]:
    py_compile.compile(file, file + "c")
    os.remove(file)`;

const overridden = { given: 7, __name__: "x", __file__: "x", __spec__: "x", __package__: "x", __doc__: "x" };
const variants: RunOptions[] = [
  {},
  { runName: "__main__", args: ["a", "b c"] },
  { runName: "pkg.other", initGlobals: overridden },
];

const modules = depths.flatMap((depth) =>
  ["pkg", "ns"].flatMap((root) => [
    ...["mod", "bytecode", "relative", "uncle"].map((name) => dotted(folderAt(root, depth) + name)),
    ...(depth > 0 ? [dotted(folderAt(root, depth)).slice(0, -1)] : []),
  ]),
);
const refusedModules =
  "sys absent absent.x pkg.absent mod.x mod.py .mod ..mod empty main_package bad_init.mod value_init.mod needs_missing.mod syntax raises logging";
const paths = [
  ..."script.py ./script.py no_suffix latin.py compiled.pyc folder folder/ folder_compiled app.zip app.zip/sub".split(
    " ",
  ),
  ..."absent.py empty empty.zip main_package wrong_magic.pyc syntax.py raises.py script.py/x".split(" "),
  ...depths.flatMap((depth) => ["mod.py", "relative.py"].map((name) => folderAt("pkg", depth) + name)),
];

interface Case {
  readonly kind: "module" | "path";
  readonly target: string;
  readonly options: RunOptions;
}

const cases: Case[] = [
  ...[...new Set(modules)].flatMap((target, index) =>
    // Every module has both settings of alterSys, and the variants take turns.
    [false, true].map((alterSys, turn) => ({
      kind: "module" as const,
      target,
      options: { ...variants[(index + turn) % variants.length], alterSys },
    })),
  ),
  ...refusedModules.split(" ").map((target) => ({ kind: "module" as const, target, options: {} })),
  ...paths.flatMap((target) => variants.map((options) => ({ kind: "path" as const, target, options }))),
];

async function outcomeOf(running: Promise<Run>) {
  try {
    const run = await running;
    const outcome = {
      seen: run.globals.seen,
      names: Object.keys(run.globals).sort(),
      after: await run.globals.state(),
    };
    await run.close();
    return outcome;
  } catch (error) {
    if (!(error instanceof PythonError)) throw error;
    await error.close();
    return { type: error.type, message: error.message };
  }
}

describe.each(pythons.filter(({ minor }, index) => minor % 2 === 1 || index === pythons.length - 1))(
  "Python 3.$minor",
  ({ path: python }) => {
    test.skipIf(process.platform === "win32")("every target form and option ends as it does under runpy", async () => {
      const cwd = project(files);
      expect(execute(python, ["-c", toBytecode], { cwd }).stderr).toBe("");
      const judge = fileURLToPath(new URL("../fixtures/api/real_runpy.py", import.meta.url));
      const { stdout } = execute(python, [judge], { cwd, input: JSON.stringify(cases) });
      const expected = stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      expect(expected).toHaveLength(cases.length);
      expect(expected.filter((outcome) => outcome.seen).length).toBeGreaterThan(cases.length / 2);

      await using pool = createPool({ python, cwd });
      for (const [index, { kind, target, options }] of cases.entries()) {
        const label = JSON.stringify(cases[index]);
        const pooled = kind === "module" ? pool.runModule(target, options) : pool.runPath(target, options);
        expect.soft(await outcomeOf(pooled), label).toEqual(expected[index]);
        if (index % 29 !== 0) continue;
        const alone = (kind === "module" ? runModule : runPath)(target, { ...options, python, cwd });
        expect.soft(await outcomeOf(alone), label).toEqual(expected[index]);
      }
      expect(await outcomeOf(pool.runPath("recursive"))).toMatchObject({ type: "RecursionError" });
    });
  },
);
