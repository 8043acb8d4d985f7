import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DiskTree } from "../../src/files/disk-tree.js";
import { findCodec } from "../../src/syntax/encoding/codecs.js";
import type { ParseResult } from "../../src/syntax/module.js";
import { parseSource } from "../../src/syntax/parse.js";
import { Sources } from "../../src/syntax/sources.js";
import { bindingsOf } from "../../src/syntax/walk.js";
import { execute } from "../support/cli.js";
import { project } from "../support/project.js";
import { newestPython, oldestAndNewest } from "../support/pythons.js";
import { problemOf } from "./oracle.js";

const raw = (text: string) => Buffer.from(text, "latin1");
const SHOW = "\nprint(ascii(x))";

/** Each begins by giving `x` a string. */
const SAVED: Record<string, Buffer> = {
  "a byte-order mark": Buffer.from(`\ufeffx = "é"${SHOW}`),
  CRLF: raw(`x = """a\r\nb"""\r\nif x:\\\r\n  pass\r${SHOW}`),
  CR: raw(`# coding: latin-1\rx = "\xe9"\rif x:\r  pass${SHOW}`),
  "form feeds and tabs": raw(`\fx = "a"\ndef f():\n\tpass\n\f\n\tpass${SHOW}`),
  "Latin-1, on the second line": raw(`#!/usr/bin/env python\n# -*- coding: latin-1 -*-\nx = "\xe9\x80"${SHOW}`),
  "a coding line after a long comment": raw(`#${"-".repeat(5000)}\n# coding: latin-1\nx = "\xe9"${SHOW}`),
  "a coding line after code": Buffer.from(`x = "é"\n# coding: latin-1${SHOW}`),
  cp1252: raw(`# vim: fileencoding=cp1252\nx = "\x80\x9c"${SHOW}`),
  "Shift JIS with a backslash as second byte": raw(`# coding: shift_jis\nx = "\x95\x5c"${SHOW}`),
  "KOI8-R": raw(`# coding: koi8-r\nx = "\xc1"${SHOW}`),
  "ASCII declared as cp437": raw(`# coding: cp437\nx = "a"${SHOW}`),
  "undeclared Latin-1 in a string": raw(`x = "caf\xe9"${SHOW}`),
  "undeclared Latin-1 in a comment": raw(`x = "a"\n# caf\xe9${SHOW}`),
  "undeclared Latin-1 in a name": raw(`x = "a"\ncaf\xe9 = 1${SHOW}`),
  "Latin-1 in a comment, declared as UTF-8": raw(`# coding: utf-8\nx = "a"\n# caf\xe9${SHOW}`),
  "UTF-16": Buffer.from(`\ufeffx = "a"${SHOW}`, "utf16le"),
  "a NUL byte": raw(`x = "a"\ny = 1\0${SHOW}`),
  "an unknown encoding": raw(`# coding: uft-8\nx = "a"${SHOW}`),
  "a byte-order mark against the coding line": Buffer.from(`\ufeff# coding: latin-1\nx = "a"${SHOW}`),
  "a byte outside ASCII": raw(`# coding: ascii\nx = "\xe9"${SHOW}`),
  "a hole in cp1252": raw(`# coding: cp1252\nx = "\x81"${SHOW}`),
  "half a Shift JIS character": raw(`# coding: shift_jis\nx = "\x82\xa0\x81"${SHOW}`),
  "mixed tabs": raw(`x = "a"\nif x:\n        pass\n\tpass${SHOW}`),
  "a no-break space": Buffer.from(`x =\xa0"a"${SHOW}`),
};

/** The last line that Python would print. */
function lastLineOf(result: ParseResult): string {
  if (result.kind === "unread") return result.reason;
  if (result.kind === "invalid") {
    expect(result.problem.help).toBeTruthy();
    return `${result.problem.exception}: ${result.problem.message}`;
  }
  const [first] = result.module.body;
  const value = first?.kind === "Assign" && first.value.kind === "Constant" ? String(first.value.value) : "";
  const hex = (code: number) => (code < 256 ? `\\x${code.toString(16)}` : `\\u${code.toString(16).padStart(4, "0")}`);
  return `'${value.replace("\n", "\\n").replace(/\P{ASCII}/gu, (it) => hex(it.charCodeAt(0)))}'`;
}

describe.each(oldestAndNewest)("Python 3.$minor", ({ path, minor }) => {
  test.each(Object.entries(SAVED))("reads a file with %s as we say", (name, bytes) => {
    const cwd = project({ "m.py": bytes });
    const file = join(cwd, "m.py");
    const lastLine = (...args: string[]) => {
      const { stdout, stderr } = execute(path, ["-S", ...args], { cwd });
      return (stdout + stderr).trimEnd().split("\n").at(-1);
    };
    const sources = new Sources(new DiskTree(), minor);
    expect(lastLineOf(sources.load(file))).toBe(lastLine("-c", "import m"));
    // Before 3.11 a script loses what follows a NUL, and may mean anything. 3.10 miscounts the line in its message.
    if (name === "a NUL byte" && minor < 11) expect(sources.loadScript(file).kind).toBe("unread");
    else if (minor !== 10) expect(lastLineOf(sources.loadScript(file))).toBe(lastLine(file));
  });
});

test("no name of a text encoding that Python knows is called unknown", () => {
  const code = `import codecs, encodings, encodings.aliases, pkgutil
for name in [*encodings.aliases.aliases, *(m.name for m in pkgutil.iter_modules(encodings.__path__))]:
    try: codecs.lookup(name)._is_text_encoding and name != "undefined" and print(name)
    except LookupError: pass`;
  const names = execute(newestPython.path, ["-Ic", code]).stdout.trim().split("\n");
  expect(names).toContain("cp1252");
  expect(names.filter((name) => findCodec(name) === "unknown")).toEqual([]);
});

test("a file in an encoding that we lack is unread, and not refused", () => {
  expect(parseSource("m.py", raw('# coding: cp437\nx = "\x82"\n'), 13)).toEqual({
    kind: "unread",
    reason: expect.stringContaining("cp437"),
  });
});

test("names in either normal form are one name", () => {
  const result = parseSource("m.py", "caf\u00e9 = 1\ncafe\u0301 = 2\n\ufb01n = 3\n", 13);
  expect(result.kind === "parsed" && [...bindingsOf(result.module.body).keys()]).toEqual(["caf\u00e9", "fin"]);
});

test("columns count characters", () => {
  expect(problemOf(Buffer.from('\ufeffx = "é😀" $\r\n'), 13)).toMatchObject({ line: 1, column: 10 });
});
