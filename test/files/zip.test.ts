import { readFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { DiskTree } from "../../src/files/disk-tree.js";
import { MemoryTree } from "../../src/files/memory-tree.js";
import type { FileTree } from "../../src/files/tree.js";
import { execute } from "../support/cli.js";
import { project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

function zipByPython(statements: string): string {
  const file = join(project(), "a.zip");
  const code = `import sys, zipfile\nwith zipfile.ZipFile(sys.argv[1], "w", zipfile.ZIP_DEFLATED) as z: ${statements}`;
  expect(execute(newestPython.path, ["-Ic", code, file])).toMatchObject({ status: 0 });
  return file;
}

function textAt(tree: FileTree, path: string): string {
  const contents = tree.read(path);
  return contents.kind === "bytes" ? Buffer.from(contents.bytes).toString() : `unreadable: ${contents.reason}`;
}

const treeOf = (bytes: Uint8Array) => new MemoryTree({ "/a.zip": bytes });
const ZIP64 = `zipfile.ZIP64_LIMIT = zipfile.ZIP_FILECOUNT_LIMIT = 1; z.writestr("a.py", "A = 1"); z.writestr("p/b.py", "B = 2")`;
const centralHeaderOf = (bytes: Buffer) => bytes.indexOf("PK\x01\x02", 0, "latin1");

describe("an archive is a directory", () => {
  test("with stored and deflated members, and folders that are listed or implied", () => {
    const file = zipByPython(
      `z.writestr("listed/", ""); z.writestr("implied/größe.py", "x" * 999); z.writestr("a.py", "A", zipfile.ZIP_STORED)`,
    );
    const tree = new DiskTree();
    expect(tree.kindOf(file)).toBe("file");
    expect([...(tree.list(file) ?? [])]).toEqual([
      ["listed", "directory"],
      ["implied", "directory"],
      ["a.py", "file"],
    ]);
    expect(textAt(tree, `${file}/implied/größe.py`)).toBe("x".repeat(999));
    expect(textAt(tree, `${file}/a.py`)).toBe("A");
    expect(tree.archiveOf(`${file}/listed`)).toMatchObject({ archive: file, hasEntry: true });
    expect(tree.archiveOf(`${file}/implied`)).toMatchObject({ hasEntry: false });
    expect(tree.kindOf(`${file}/b.py`)).toBeUndefined();
  });

  test.each([
    ["plain", `z.comment = b"words at the end"; z.writestr("p/b.py", "B = 2")`, false],
    ["zip64", ZIP64, true],
  ])("a %s one, also behind a shebang line", (_, statements, isZip64) => {
    const bytes = readFileSync(zipByPython(statements));
    for (const prefix of ["", "#!/usr/bin/env python3\n"]) {
      const tree = treeOf(Buffer.concat([Buffer.from(prefix), bytes]));
      expect(textAt(tree, "/a.zip/p/b.py")).toBe("B = 2");
      expect(tree.archiveOf("/a.zip")?.isZip64).toBe(isZip64);
    }
  });

  test("names without the UTF-8 flag are in code page 437", () => {
    const bytes = Buffer.from(zipSync({ "cafe.py": new Uint8Array() }));
    bytes[bytes.lastIndexOf("cafe.py") + 3] = 0x82;
    expect(treeOf(bytes).kindOf("/a.zip/café.py")).toBe("file");
  });

  test("names that climb out of it are left out", () => {
    const file = zipByPython(`[z.writestr(name, "") for name in ("../up.py", "/root.py", "a/../b.py", "kept.py")]`);
    expect([...(new DiskTree().list(file)?.keys() ?? [])]).toEqual(["kept.py"]);
  });
});

describe("refusals", () => {
  const sample = () => Buffer.from(zipSync({ "a.py": Buffer.alloc(100_000, "#") }));
  const patched = (offset: number, value: number) => {
    const bytes = sample();
    bytes.writeUInt32LE(value, centralHeaderOf(bytes) + offset);
    return textAt(treeOf(bytes), "/a.zip/a.py");
  };

  test("a member is never inflated past its declared size, nor past the limit", () => {
    expect(patched(24, 10)).toBe("unreadable: the archive is damaged");
    expect(patched(24, 2 ** 31)).toBe("unreadable: larger than the limit of 128 MiB");
  });

  test("encrypted members, and compression that zipimport lacks", () => {
    expect(patched(8, 0x0008_0001)).toBe("unreadable: it is encrypted");
    expect(patched(8, 0x000c_0000)).toMatch(/only stored and deflated/);
  });

  test("an index past the limit is not read", () => {
    const size = 65 * 2 ** 20;
    const bytes = Buffer.alloc(size + 22);
    bytes.write("PK\x05\x06", size, "latin1");
    bytes.writeUInt32LE(size, size + 12);
    expect(treeOf(bytes).archiveOf("/a.zip")?.refusal).toBe("its index is larger than the limit of 64 MiB");
  });

  test("a cut file is no archive", () => {
    expect(treeOf(sample().subarray(0, -5)).archiveOf("/a.zip")).toBeUndefined();
  });
});

test("mutated archives never crash the reader", () => {
  let seed = 2026;
  const below = (limit: number) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * limit);
  };
  const samples = [ZIP64, `z.writestr("p/", ""); z.writestr("p/a.py", "A = 1\\n" * 40)`].map((statements) =>
    readFileSync(zipByPython(statements)),
  );
  const outcomes = new Set<string>();
  const readAll = (tree: FileTree, folder: string) => {
    for (const [name, kind] of tree.list(folder) ?? []) {
      if (kind === "directory") readAll(tree, `${folder}/${name}`);
      else outcomes.add(tree.read(`${folder}/${name}`).kind);
    }
  };
  for (let round = 0; round < Number(process.env.FUZZ_ROUNDS ?? 5000); round++) {
    const bytes = Buffer.from(samples[round % samples.length] ?? []);
    for (let edits = 1 + below(4); edits > 0; edits--) {
      const at = below(bytes.length);
      bytes.fill([0, 0xff, below(256)][below(3)] ?? 0, at, Math.min(bytes.length, at + 1 + below(8)));
    }
    const tree = treeOf(below(8) === 0 ? bytes.subarray(below(bytes.length)) : bytes);
    if (!tree.archiveOf("/a.zip")) outcomes.add("no archive");
    readAll(tree, "/a.zip");
  }
  expect([...outcomes].sort()).toEqual(["bytes", "no archive", "unreadable"]);
});
