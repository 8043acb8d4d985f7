// `doctest` and `dis`, which take modules as well as programs.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { execute, mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const python = newestPython.path;
const use = (files: Files, tool: string, ...words: string[]) =>
  mainspring([tool, "--python", python, ...words], { cwd: project(files) });
const example = (code: string, result: string) => `"""\n>>> ${code}\n${result}\n"""\n`;

describe("doctest", () => {
  const shop = {
    "shop/__init__.py": example("1", "1"),
    "shop/tax.py": `${example("RATE", "7")}RATE = 7\n`,
    "shop/sub/cart.py": `${example("RATE + 1", "8")}from ..tax import RATE\n`,
    "shop/notes.py": example("from .tax import RATE; RATE", "7"),
    "shop/danger.py": "raise SystemExit('imported')",
  };

  test.each([
    ["shop", 4],
    ["-m shop", 4],
    ["shop.sub.cart", 1],
    ["shop/sub/cart.py", 1],
    ["shop/notes.py", 1],
    ["guide.md", 1],
  ])("%s passes %i", (target, count) => {
    const files = { ...shop, "guide.md": ">>> import shop.tax; shop.tax.RATE\n7\n" };
    expect(use(files, "doctest", ...target.split(" "))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`: ${count} passed, 0 failed`),
    });
  });

  test("a package is found by its folder, and by its name in a src layout", () => {
    const files = {
      "pyproject.toml": "",
      "src/kit/__init__.py": "",
      "src/kit/one.py": example("__name__", "'kit.one'"),
    };
    for (const target of ["src/kit/", "kit"]) expect(use(files, "doctest", target).stdout).toContain("1 passed");
  });

  test("a failure gives its place and exits with 1, and --option changes the comparison", () => {
    const files = { "long.py": example("list(range(9))", "[0, ...]") };
    expect(use(files, "doctest", "long.py")).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/long\.py", line 2, in long/),
    });
    expect(use(files, "doctest", "--option", "ELLIPSIS", "long.py").status).toBe(0);
    expect(use(files, "doctest", "--option", "DOTS", "long.py")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("ELLIPSIS"),
    });
  });

  test("a module that is not there is a failure", () => {
    expect(use({}, "doctest", "absent")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("No module named absent"),
    });
  });
});

describe("dis", () => {
  const cart = `class Cart:
    def total(self):
        def rounded(): return "inner"
        return "outer"
def other(): return "unrelated"
`;
  const files = { "pyproject.toml": "", "src/shop/__init__.py": cart, "src/shop/cart.py": cart };

  test.each(["shop.cart:Cart.total", "-m shop.cart:Cart.total", "src/shop/cart.py:Cart.total", "shop:Cart.total"])(
    "%s",
    (target) => {
      const { stdout, status } = use(files, "dis", ...target.split(" "));
      expect(stdout).toMatch(/^Disassembly of Cart\.total, line 2:.*'outer'/s);
      expect(stdout).not.toContain("unrelated");
      expect(status).toBe(0);
    },
  );

  test("a local function, and bytecode without source", () => {
    const cwd = project({ "cart.py": cart });
    execute(python, ["-c", "import py_compile; py_compile.compile('cart.py', 'built.pyc')"], { cwd });
    const { stdout } = mainspring(["dis", "--python", python, "built.pyc:Cart.total.<locals>.rounded"], { cwd });
    expect(stdout).toContain("'inner'");
    expect(stdout).not.toContain("'outer'");
  });

  test.each([
    ["shop.cart:Cart.totl", 2, "did you mean Cart.total?"],
    ["absent", 2, "No module named absent"],
    ["sys", 2, "no bytecode"],
    ["bad.py", 1, "SyntaxError"],
  ])("%s is refused", (target, status, complaint) => {
    const result = use({ ...files, "bad.py": "def (\x1b" }, "dis", target);
    expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(complaint) });
    expect(result.stderr).not.toContain("\x1b");
  });

  test("executes nothing of the project's", () => {
    const tripwire = "open(__import__('os').environ['TRIPPED'], 'w')\n";
    const names = ["shop/__init__", "shop/cart", "dis", "opcode", "sitecustomize", "usercustomize", "setup"];
    const cwd = project(Object.fromEntries(names.map((name) => [`${name}.py`, tripwire])));
    const env = { PYTHONPATH: cwd, TRIPPED: join(cwd, "tripped") };
    expect(mainspring(["dis", "--python", python, "-m", "shop.cart"], { cwd, env }).stdout).toContain("TRIPPED");
    expect(existsSync(env.TRIPPED)).toBe(false);
    execute(python, ["-m", "shop.cart"], { cwd, env });
    expect(existsSync(env.TRIPPED)).toBe(true);
  });
});
