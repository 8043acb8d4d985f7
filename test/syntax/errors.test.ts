import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseSource } from "../../src/syntax/parse.js";
import { pythons } from "../support/pythons.js";
import { excerptsOf, mutate, seededRandom } from "./mutation.js";
import { type CompileError, compileErrorsOf, isFullRun, problemOf, standardLibraryOf } from "./oracle.js";

const snippets = readFileSync(new URL("snippets.txt", import.meta.url), "utf8").split(/^---\n/m);

function summaryOf(error: CompileError | null | undefined, withColumn: boolean): string {
  if (!error) return "compiles";
  // Older versions give this error no line, or the wrong column.
  if (error.message.startsWith("asynchronous comprehension")) return error.message;
  // CPython gives column 0 for the start of some lines.
  return `${error.line}${withColumn ? `:${Math.max(error.column ?? 1, 1)}` : ""} ${error.exception}: ${error.message}`;
}

describe.each(pythons)("Python 3.$minor", (python) => {
  test("common mistakes and new syntax get CPython's exception, place and wording", () => {
    // 3.9 counts some columns from 0 and others from 1.
    const withColumn = python.minor >= 10;
    const theirs = compileErrorsOf(python, snippets).map((error, index) => [
      snippets[index],
      summaryOf(error, withColumn),
    ]);
    expect(snippets.map((text) => [text, summaryOf(problemOf(text, python.minor), withColumn)])).toEqual(theirs);
  });

  test("a slip in real code is refused if CPython refuses it, nearly always on the same line", () => {
    const random = seededRandom(python.minor);
    const files = standardLibraryOf(python).filter(() => random(isFullRun ? 3 : 30) === 0);
    const excerpts = files.flatMap((file) => excerptsOf(readFileSync(file, "utf8")));
    const mutants = Array.from({ length: isFullRun ? 20_000 : 1500 }, () =>
      mutate(excerpts[random(excerpts.length)] ?? "", random),
    );
    const theirs = compileErrorsOf(python, mutants);
    const pairs = mutants.map((text, index) => ({ text, ours: problemOf(text, python.minor), theirs: theirs[index] }));
    expect(pairs.filter(({ ours, theirs }) => Boolean(ours) !== Boolean(theirs))).toEqual([]);

    const refused = pairs.filter(({ theirs }) => theirs);
    const share = (field: "line" | "message") =>
      refused.filter((it) => it.ours?.[field] === it.theirs?.[field]).length / refused.length;
    if (isFullRun)
      console.log(`3.${python.minor}: ${refused.length} refused, line ${share("line")}, wording ${share("message")}`);
    expect(share("line")).toBeGreaterThan(0.99);
    expect(share("message")).toBeGreaterThan(0.98);
  });
});

describe("syntax that may be newer than any installed Python", () => {
  test.each([
    [14, 'x = t"{y!r:>{width}}" t"more"\n'],
    [14, "try: pass\nexcept A, B: pass\n"],
    [15, "lazy import a.b as c\nlazy from . import d\n"],
    [15, "[*x for x in y], {**x for x in y}, f(*x for x in y)\n"],
  ])("3.%i brings %j", (minor, text) => {
    expect(problemOf(text, minor)).toBeUndefined();
    expect(problemOf(text, minor - 1)?.exception).toBe("SyntaxError");
  });

  test.each([
    "def f():\n    lazy import a\n",
    "try:\n    lazy import a\nfinally: pass\n",
    "lazy from a import *\n",
    'x = t"a" "b"\n',
    "try: pass\nexcept A, B as e: pass\n",
    "def f(x: (yield)): pass\n",
  ])("3.15 refuses %j", (text) => {
    expect(problemOf(text, 15)?.exception).toBe("SyntaxError");
  });

  test("the help names the version that is needed", () => {
    expect(problemOf("match x:\n  case 1: pass\n", 9)?.help).toContain("needs Python 3.10 or later");
    expect(problemOf("lazy import a\n", 13)?.help).toContain("needs Python 3.15 or later");
  });
});

test("no mutated input crashes the parser or makes it hang", () => {
  const random = seededRandom(1);
  const seeds = [...snippets, readFileSync(new URL("oracle.py", import.meta.url), "utf8").slice(0, 3000)];
  const kinds = new Set<string>();
  for (let round = 0; round < (isFullRun ? 300_000 : 10_000); round++) {
    let text = `${seeds[random(seeds.length)]}${seeds[random(seeds.length)]}`;
    for (let slips = random(4); slips > 0; slips--) text = mutate(text, random);
    const bytes = Buffer.from(text).subarray(0, random(4) === 0 ? random(text.length) : undefined);
    if (random(3) === 0) bytes[random(bytes.length)] = random(256);
    const result = parseSource("fuzz.py", bytes, 9 + random(7));
    const problem =
      result.kind === "parsed" ? result.module.validate() : result.kind === "invalid" ? result.problem : undefined;
    kinds.add(result.kind);
    if (problem && !(problem.line >= 1 && problem.column >= 1)) throw new Error(`no place for ${JSON.stringify(text)}`);
  }
  expect(kinds).toEqual(new Set(["parsed", "invalid"]));
});
