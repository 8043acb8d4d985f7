import { execFileSync } from "node:child_process";
import {
  lstatSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join, win32 } from "node:path";
import { zipSync } from "fflate";
import { afterEach, describe, expect, test, vi } from "vitest";
import { cacheFolder } from "../../src/files/cache.js";
import { DiskTree } from "../../src/files/disk-tree.js";
import { MemoryTree } from "../../src/files/memory-tree.js";
import { OverlayTree } from "../../src/files/overlay-tree.js";
import { recordHolds, recordOf } from "../../src/files/record.js";
import type { FileTree } from "../../src/files/tree.js";
import { writeAtomically } from "../../src/files/write.js";
import { project, writeFiles } from "../support/project.js";

const LINKS = { alias: "pkg", dangling: "gone", loop: "loop" };
const bytesOf = (text: string) => ({ kind: "bytes", bytes: Buffer.from(text) });

function onDisk(): [FileTree, string] {
  const root = project({ "pkg/a.py": "A" });
  for (const [name, target] of Object.entries(LINKS)) symlinkSync(target, join(root, name));
  return [new DiskTree(), root];
}

function inMemory(): [FileTree, string] {
  const links = Object.entries(LINKS).map(([name, link]) => [`/p/${name}`, { link }]);
  return [new MemoryTree({ "/p/pkg/a.py": "A", ...Object.fromEntries(links) }), "/p"];
}

describe.each([onDisk, inMemory])("$name", (make) => {
  test("links are followed, and broken ones are absent", () => {
    const [tree, root] = make();
    expect(Object.fromEntries(tree.list(root) ?? [])).toEqual({ alias: "directory", pkg: "directory" });
    expect(tree.read(`${root}/alias/a.py`)).toEqual(bytesOf("A"));
    expect(tree.realPath(`${root}/alias/a.py`)).toBe(`${root}/pkg/a.py`);
    expect([tree.kindOf(`${root}/loop`), tree.kindOf(`${root}/dangling`)]).toEqual([undefined, undefined]);
    expect([tree.linkTarget(`${root}/dangling`), tree.linkTarget(`${root}/pkg`)]).toEqual(["gone", undefined]);
    expect(tree.read(`${root}/b.py`)).toEqual({ kind: "unreadable", reason: "no such file or directory" });
  });

  test("an overlay shows through links, adds folders and archives, and leaves its base alone", () => {
    const [base, root] = make();
    const files = {
      "pkg/a.py": Buffer.from("B"),
      "new/c.py": Buffer.from("C"),
      "d.zip": zipSync({ "e.py": Buffer.from("E") }),
    };
    const tree = new OverlayTree(
      base,
      new Map(Object.entries(files).map(([name, bytes]) => [`${root}/${name}`, bytes])),
    );
    expect(tree.read(`${root}/alias/a.py`)).toEqual(bytesOf("B"));
    expect(tree.read(`${root}/d.zip/e.py`)).toEqual(bytesOf("E"));
    expect([...(tree.list(root)?.keys() ?? [])].sort()).toEqual(["alias", "d.zip", "new", "pkg"]);
    expect(base.read(`${root}/pkg/a.py`)).toEqual(bytesOf("A"));
  });
});

test("a pipe and a huge file are refused without being read", () => {
  const root = project({ "huge.py": "" });
  execFileSync("mkfifo", [join(root, "pipe.py")]);
  truncateSync(join(root, "huge.py"), 2 ** 30);
  expect(new DiskTree().read(join(root, "pipe.py"))).toEqual({ kind: "unreadable", reason: "not a regular file" });
  expect(new DiskTree().read(join(root, "huge.py"))).toMatchObject({ reason: "larger than the limit of 128 MiB" });
});

test("a tree that ignores case finds any spelling, and lists the true one", () => {
  const tree = new MemoryTree({ "C:\\Work\\App.py": "" }, { paths: win32, ignoresCase: true });
  expect(tree.realPath("c:/work/app.PY")).toBe("C:\\Work\\App.py");
  expect([...(tree.list("c:\\WORK")?.keys() ?? [])]).toEqual(["App.py"]);
});

describe.each([
  ["just written", 0],
  ["long settled", 60_000],
])("a record of files %s", (_, age) => {
  afterEach(() => void vi.useRealTimers());

  function recorded() {
    const root = project({
      "a.py": "A",
      "pkg/b.py": "B",
      "unread.txt": "",
      "z.zip": zipSync({ "m.py": Buffer.from("1") }),
    });
    symlinkSync("a.py", join(root, "link"));
    vi.setSystemTime(Date.now() + age);
    const tree = new DiskTree();
    tree.read(join(root, "a.py"));
    tree.read(join(root, "z.zip/m.py"));
    tree.list(join(root, "pkg"));
    tree.kindOf(join(root, "absent.py"));
    tree.realPath(join(root, "link"));
    // Past the file system's tick, which the clock set ahead only pretends.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, age && 20);
    return { root, record: JSON.parse(JSON.stringify(recordOf(tree))) };
  }

  test("holds while only other things change", () => {
    const { root, record } = recorded();
    writeFiles(root, { "unread.txt": "new", "pkg/__pycache__/b.pyc": "" });
    expect(recordHolds(record)).toBe(true);
  });

  test.each<[string, (root: string) => void]>([
    ["a new file in a listed folder", (root) => writeFiles(root, { "pkg/c.py": "" })],
    ["a name that was absent", (root) => writeFiles(root, { "absent.py": "" })],
    ["a deleted file", (root) => rmSync(join(root, "a.py"))],
    ["a rewritten archive", (root) => writeFiles(root, { "z.zip": zipSync({ "m.py": Buffer.from("2") }) })],
    [
      "a link that leads elsewhere",
      (root) => {
        rmSync(join(root, "link"));
        symlinkSync("unread.txt", join(root, "link"));
      },
    ],
    [
      "an edit that keeps the size and the time",
      (root) => {
        const { atime, mtime } = statSync(join(root, "a.py"));
        writeFiles(root, { "a.py": "Z" });
        utimesSync(join(root, "a.py"), atime, mtime);
      },
    ],
  ])("is broken by %s", (_, change) => {
    const { root, record } = recorded();
    change(root);
    expect(recordHolds(record)).toBe(false);
  });
});

test("an atomic write keeps a link and the permissions, and leaves no draft", () => {
  const root = project();
  writeFileSync(join(root, "tool.py"), "old", { mode: 0o750 });
  symlinkSync("tool.py", join(root, "link.py"));
  writeAtomically(join(root, "link.py"), "new");
  expect(readFileSync(join(root, "tool.py"), "utf8")).toBe("new");
  expect(statSync(join(root, "tool.py")).mode & 0o777).toBe(0o750);
  expect(lstatSync(join(root, "link.py")).isSymbolicLink()).toBe(true);
  expect(readdirSync(root).sort()).toEqual(["link.py", "tool.py"]);
});

test.each([
  [{ HOME: "/h" }, "linux", "/h/.cache/mainspring"],
  [{ HOME: "/h", XDG_CACHE_HOME: "/x" }, "linux", "/x/mainspring"],
  [{ HOME: "/h" }, "darwin", "/h/Library/Caches/mainspring"],
  [{ LOCALAPPDATA: "/local" }, "win32", "/local/mainspring"],
  [{ HOME: "/h", MAINSPRING_CACHE_DIR: "/mine" }, "darwin", "/mine"],
])("the cache folder for %o on %s", (variables, platform, folder) => {
  expect(cacheFolder(variables, platform)).toBe(folder);
});
