import { describe, expect, test } from "vitest";
import { MemoryTree } from "../../src/files/memory-tree.js";
import type { FunctionDef } from "../../src/syntax/ast.js";
import { MAX_FILE_BYTES } from "../../src/syntax/limits.js";
import type { ParsedModule } from "../../src/syntax/module.js";
import { parseSource } from "../../src/syntax/parse.js";
import { Sources } from "../../src/syntax/sources.js";
import { bindingsOf, importsOf } from "../../src/syntax/walk.js";

function parsed(text: string): ParsedModule {
  const result = parseSource("m.py", text, 13);
  if (result.kind !== "parsed") throw new Error(JSON.stringify(result.kind === "unread" ? result : result.problem));
  return result.module;
}

test("a body's names are those of its own scope", () => {
  const module = parsed(`def f(a, *b):
    global g
    g = c = [d := e for e in a]
    import os.path
    try: pass
    except E as h: pass
    def inner(): i = yield
    lambda: (j := 1)
`);
  const body = module.bodyOf(module.body[0] as FunctionDef);
  expect(body).toMatchObject({ globals: new Set(["g"]), isGenerator: false });
  expect(body?.locals).toEqual(new Set(["a", "b", "c", "d", "os", "h", "inner"]));
  expect(module.bodyOf(body?.statements[4] as FunctionDef)?.isGenerator).toBe(true);
});

test("an error in a body waits for whoever asks", () => {
  const module = parsed("def f():\n    x = = 1\ny = 2\n");
  expect(module.bodyOf(module.body[0] as FunctionDef)).toBeUndefined();
  expect(module.validate()).toMatchObject({ line: 2, column: 9 });
});

test.each([
  "    x = (\n1)",
  '    x = """\ny = 1\n"""',
  "    x = 1 + \\\n2",
  "# a comment at the margin (\n    x = '#'",
  '    x = f"{"(" + f"{"\'"}"}"',
  "    x = [[[[[[\n1]]]]]]",
])("a skipped body ends where it should: %j", (body) => {
  const module = parsed(`def f():\n${body}  # end\n\nz = 1\n`);
  expect(module.body.map(({ kind }) => kind)).toEqual(["FunctionDef", "Assign"]);
  expect([module.body[0]?.end, module.validate()]).toEqual([`def f():\n${body}`.length, undefined]);
});

test("bindings and imports are found through blocks", () => {
  const module = parsed(
    "if a:\n  import b.c\nelse:\n  b, *d = e\nclass F:\n  g = 1\n  def h():\n    from . import i\n",
  );
  expect([...bindingsOf(module.body)].map(([name, statements]) => `${name}${statements.length}`)).toEqual([
    "b2",
    "d1",
    "F1",
  ]);
  expect(importsOf(module).map((site) => site.function?.name)).toEqual([undefined, "h"]);
});

test("an overlay parses only the files that changed", () => {
  const tree = (text: string) => new MemoryTree(new Map(["/a.py", "/b.py"].map((path) => [path, Buffer.from(text)])));
  const sources = new Sources(tree("x = 1\n"), 13);
  const edited = sources.withTree(tree("x = = 1\n"), ["/b.py"]);
  expect(edited.load("/a.py")).toBe(sources.load("/a.py"));
  expect([sources.load("/b.py").kind, edited.load("/b.py").kind, edited.load("/c.py").kind]).toEqual([
    "parsed",
    "invalid",
    "unread",
  ]);
});

describe("limits", () => {
  const many = 100_000;
  test.each([
    ["unary operators", `${"-".repeat(many)}1`],
    ["binary operators", `1${" + 1".repeat(many)}`],
    ["attributes", `a${".b".repeat(many)}`],
    ["lambdas", `${"lambda: ".repeat(many)}1`],
    ["elifs", `if a: pass\n${"elif a: pass\n".repeat(many)}`],
    ["f-strings", `${'f"{'.repeat(many)}1${'}"'.repeat(many)}`],
  ])("endless %s are unread", (_, text) => {
    expect(parseSource("m.py", text, 13)).toEqual({ kind: "unread", reason: expect.stringContaining("nested") });
  });

  test("brackets stop at CPython's own limit", () => {
    const nest = (depth: number) => parseSource("m.py", `${"(".repeat(depth)}1${")".repeat(depth)}`, 13);
    expect(nest(200).kind).toBe("parsed");
    expect(nest(many)).toMatchObject({ problem: { message: "too many nested parentheses" } });
  });

  test("nested mistakes do not take exponential time", () => {
    expect(parseSource("m.py", `${"x {".repeat(150)}x "s"${"}".repeat(150)}`, 13).kind).toBe("invalid");
  });

  test("a large file gets an answer or a refusal", () => {
    const megabytes = (line: string, count: number) => line.repeat((count * 2 ** 20) / line.length);
    expect(parsed(`DATA = "${megabytes("x", 50)}"\n`).validate()).toBeUndefined();
    expect(parsed(`def f():\n${megabytes("    x = [1, 'a']\n", 20)}y = 1\n`).body).toHaveLength(2);
    expect(parseSource("m.py", megabytes("x = [1, 2]\n", 50), 13)).toMatchObject({
      reason: expect.stringContaining("tokens"),
    });
    expect(parseSource("m.py", Buffer.alloc(MAX_FILE_BYTES + 1), 13)).toMatchObject({
      reason: expect.stringContaining("MB"),
    });
  });
});
