import { chmodSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { applyEdits } from "../../src/fix/apply.js";
import { unifiedDiff } from "../../src/fix/diff.js";
import { execute } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { fixesFor, mend, RIGID_A, USES_A } from "./support.js";

describe("import from the defining module", () => {
  const shapes = {
    "a/__init__.py": "from .circle import Circle\nfrom .base import Shape as Base\n",
    "a/base.py": "class Shape: pass\n",
  };

  test("keeps a relative import relative, and the name that it binds", async () => {
    const { fix, read } = await mend({
      ...shapes,
      "a/circle.py": "from . import Base  # why\nclass Circle(Base): pass\n",
    });
    expect(read("a/circle.py")).toBe("from .base import Shape as Base  # why\nclass Circle(Base): pass\n");
    expect(fix.kind).toBe("defining-module");
  });

  test("follows a star import", async () => {
    const { read } = await mend({
      ...shapes,
      "a/__init__.py": "from .circle import *\nfrom .base import *\n",
      "a/circle.py": "from a import Shape\nclass Circle(Shape): pass\n",
    });
    expect(read("a/circle.py")).toContain("from a.base import Shape\n");
  });

  test("replaces an attribute of the half-built package", async () => {
    const { read } = await mend({ ...shapes, "a/circle.py": "import a\nclass Circle(a.Base): pass\n" });
    expect(read("a/circle.py")).toBe("import a\nfrom a.base import Shape as Base\nclass Circle(Base): pass\n");
  });
});

describe("move into functions", () => {
  test("goes below docstrings, into one-line bodies, and only where the name is the global one", async () => {
    const before = `from a import A  # noqa
class B: pass
def one():
    """Doc."""
    # A comment.
    return A
def two(): return A
def three(A): return A
def four():
    def inner(x=A): return A
    return inner()
`;
    const code = "import a, b; assert b.one() is b.two() is b.four() is a.A and b.one.__doc__ == 'Doc.'";
    const { fix, read } = await mend({ "a.py": RIGID_A, "b.py": before }, code);
    expect(read("b.py")).toBe(`class B: pass
def one():
    """Doc."""
    from a import A  # noqa

    # A comment.
    return A
def two(): from a import A; return A
def three(A): return A
def four():
    from a import A

    def inner(x=A): return A
    return inner()
`);
    expect(fix.description).toBe("in b, move `from a import A` (line 1) into one(), two() and four()");
  });

  test.each([
    ["from a import A, K\n", "from a import K\n"],
    ["from a import K, A  # c\n", "from a import K  # c\n"],
    ["from a import (\n    A,\n    K,  # c\n)\n", "from a import (\n    K,  # c\n)\n"],
    ["from a import (\n    K,\n    A,  # c\n)\n", "from a import (\n    K,\n    # c\n)\n"],
    ["from a import K, \\\n    A\n", "from a import K\n"],
  ])("takes one name out of %j", async (before, after) => {
    const { read } = await mend(
      { "a.py": `K = 1\n${RIGID_A}`, "b.py": `${before}L = K\n${USES_A}` },
      "import a; a.A().make()",
    );
    expect(read("b.py").split("L = K")[0]).toBe(after);
  });

  test("removes an import that its functions repeat", async () => {
    const rest = "class B:\n    def make(self):\n        from a import A\n        return A()\n";
    const { read } = await mend({ "a.py": RIGID_A, "b.py": `from a import A\n\n${rest}` });
    expect(read("b.py")).toBe(rest);
  });

  test("edits another edge when the one that crashes is needed", async () => {
    const a = "from b import B\nclass A:\n    def make(self):\n        return B()\n";
    const { fix } = await mend({ "a.py": a, "b.py": "from a import A\nclass B(A): pass\n" }, "import a; a.A().make()");
    expect(fix.description).toBe("in a, move `from b import B` (line 1) into make()");
  });

  test("takes two steps where there are two ways round", async () => {
    const b = `from a import A\nfrom a import C\ndef other():\n    return C\n${USES_A}`;
    const { fix } = await mend(
      { "a.py": `${RIGID_A}class C(A): pass\n`, "b.py": b },
      "import a, b; b.other()().make()",
    );
    expect(fix.description).toContain("; then in b, move `from a import C`");
    expect(fix.edits).toHaveLength(1);
  });
});

describe("TYPE_CHECKING", () => {
  test("quotes the annotations that would be evaluated", async () => {
    const b =
      "import os\nfrom a import A\nimport sys\n\nclass B:\n    x: A\n    def f(self, y: dict['str', A]) -> 'A': pass\n";
    const { read } = await mend({ "a.py": RIGID_A, "b.py": b });
    expect(read("b.py")).toBe(`import os
from typing import TYPE_CHECKING
import sys

if TYPE_CHECKING:
    from a import A

class B:
    x: "A"
    def f(self, y: "dict['str', A]") -> 'A': pass
`);
  });

  test("joins an existing block, and quotes nothing under the future import", async () => {
    const head = "from __future__ import annotations\nimport typing\n";
    const block = "if typing.TYPE_CHECKING:\n  import os\n";
    const tail = "class B:\n  x: A\n";
    const { read } = await mend({ "a.py": RIGID_A, "b.py": `${head}from a import A\n${block}${tail}` });
    expect(read("b.py")).toBe(`${head}${block}  from a import A\n${tail}`);
  });
});

test("prefers a new order, which keeps every name, where it mends the cycle from both sides", async () => {
  const files = { "a.py": "import b\nclass A: pass\n", "b.py": `from a import A\n${USES_A}` };
  const { fix } = await mend(files, "import a; from b import A");
  expect(fix.description).toBe("in a, move `import b` (line 1) below the definition of `A`");
});

test("reorders when nothing else serves", async () => {
  const { fix, read } = await mend({ "a.py": "import b\nK = 1\n", "b.py": "from a import K\nL = K\n" });
  expect([fix.kind, read("a.py")]).toEqual(["reorder", "K = 1\n\nimport b\n"]);
});

describe("the import is not deferred", () => {
  const b = `from a import A\n${USES_A}`;
  test.each<[string, Files]>([
    ["__all__ lists it", { "b.py": `__all__ = ["A"]\n${b}` }],
    ["it is spelled as a re-export", { "b.py": `from a import A as A\n${USES_A}` }],
    ["another file imports it", { "b.py": b, "tests/test_b.py": "def test():\n    from b import A\n" }],
    ["another file reads it as an attribute", { "b.py": b, "c.py": "import b as other\nother.A\n" }],
    ["it passes through two stars", { "b.py": b, "c.py": "from b import *\n", "d.py": "from c import A\n" }],
    ["a lambda uses it", { "b.py": `${b}f = lambda: A\n` }],
    ["a function rebinds it", { "b.py": `${b}def f():\n    global A\n    A = 1\n` }],
    ["it is looked up in globals()", { "b.py": `${b}def f():\n    return globals()["A"]\n` }],
    ["a nested class body binds and reads it", { "b.py": `${b}def f():\n    class Meta:\n        A = A\n` }],
    [
      "it is read of the module that import_module gives",
      { "b.py": b, "c.py": "def f(x):\n    return x.import_module('b').A\n" },
    ],
    ["the name would still be missing later", { "b.py": b.replace("import A", "import Typo as A") }],
  ])("if %s", async (_, files) => {
    const { fixes } = await fixesFor({ "a.py": RIGID_A, ...files });
    expect(fixes.map((fix) => fix.kind).filter((kind) => kind !== "reorder")).toEqual([]);
  });

  test("but it is where a star importer does not use it", async () => {
    const { fix } = await mend({ "a.py": RIGID_A, "b.py": b, "c.py": "from b import *\nB\n" });
    expect(fix.kind).toBe("into-functions");
  });
});

test("a cycle that nothing mends gets no remedy", async () => {
  const { fixes } = await fixesFor({ "a.py": RIGID_A, "b.py": "from a import A\nclass B(A): pass\n" });
  expect(fixes).toEqual([]);
});

describe("the file stays as it was saved", () => {
  const before = "from a import A  # \xe9\nclass B:\n\tdef make(self):\n\t\treturn '\xe9', A()\n";
  const after = "class B:\n\tdef make(self):\n\t\tfrom a import A  # \xe9\n\n\t\treturn '\xe9', A()\n";
  const forms: Record<string, (text: string) => Buffer> = {
    "a byte-order mark and CRLF": (text) => Buffer.from(`\ufeff#\n${text}`.replaceAll("\n", "\r\n")),
    "CR alone": (text) => Buffer.from(text.replaceAll("\n", "\r")),
    "no final newline": (text) => Buffer.from(text.trimEnd()),
    cp1252: (text) => Buffer.from(`# coding: cp1252\n${text.replaceAll("\xe9", "\x80")}`, "latin1"),
    "Shift JIS": (text) => Buffer.from(`# coding: shift_jis\n${text.replaceAll("\xe9", "\x95\x5c\x82\xa0")}`, "latin1"),
  };

  test.each(Object.entries(forms))("with %s, by --fix and by the diff", async (_, save) => {
    const { cwd, fixes } = await fixesFor({ "a.py": RIGID_A, "b.py": save(before) });
    const edits = fixes[0]?.edits ?? [];
    const file = join(cwd, "b.py");
    writeFileSync(join(cwd, "fix.diff"), unifiedDiff(edits, cwd));
    expect(execute("git", ["apply", "--whitespace=nowarn", "fix.diff"], { cwd }).stderr).toBe("");
    expect(readFileSync(file)).toEqual(save(after));

    writeFileSync(file, save(before));
    chmodSync(file, 0o750);
    applyEdits(edits);
    expect([readFileSync(file), statSync(file).mode & 0o777]).toEqual([save(after), 0o750]);
  });
});

test("git applies a diff to a file with any name", () => {
  const name = 'my "dir"/caf\xe9 x.py';
  const cwd = project({ [name]: "a\n", "b c.py": "a\n" });
  const edits = [name, "b c.py"].map((it) => ({
    path: join(cwd, it),
    before: Buffer.from("a\n"),
    after: Buffer.from("b\n"),
  }));
  writeFileSync(join(cwd, "fix.diff"), unifiedDiff(edits, cwd));
  expect(execute("git", ["apply", "fix.diff"], { cwd }).stderr).toBe("");
  expect(edits.map(({ path }) => readFileSync(path, "utf8"))).toEqual(["b\n", "b\n"]);
});
