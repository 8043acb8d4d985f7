import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { commandWords, parseCommand } from "../../src/launch/command-line.js";
import { mainGlobals } from "../../src/launch/globals.js";
import { locateMain } from "../../src/launch/locate.js";
import { repr } from "../../src/launch/repr.js";
import { cliPath, execute } from "../support/cli.js";
import { askPython, launchOf } from "../support/environment.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython, pythons } from "../support/pythons.js";

const REPORT = `import json, sys; g = globals(); print(json.dumps({"argv": sys.argv, "path": sys.path, "globals": {
"name": __name__, "package": __package__, "specName": __spec__ and __spec__.name, "file": g.get("__file__"),
"cached": g.get("__cached__"), "loader": getattr(__loader__, "__name__", type(__loader__).__name__)}}))`;

const FORMS = [
  ...["app.py a -b", "./pkg/../app.py", "tool", "bin/link.py", "-I app.py", "-- app.py", "app.pyc", "bytecode"],
  ...["dir x", "dir/", "./dir", "-I dir", ".", "app.zip", "app.zip/sub", "prefixed"],
  ...["-m app -c", "-m pkg.mod", "-m pkg", "-m space.mod", "-OOumpkg.mod x", "-m pkg.__init__", "-m compiled"],
  ...["-X pycache_prefix=/tmp/pyc -m app", "-Wignore -Xutf8 -sE -m app"],
];

const REFUSALS = [
  ...["gone.py", "it's.py", "app.py/x", "dangling.py", "empty", "empty.zip", "app.zip/app.py", "nested"],
  ...["-m gone", "-m gone.mod", "-m pkg.gone", "-m pkg.gone.mod", "-m app.py", "-m app.a.b", "-m pkg/mod.py"],
  ...["-m .app", "-m empty", "-m sys", "-m nested"],
];

describe.each(pythons)("on 3.$minor", ({ path: python, minor }) => {
  const root = project({}, afterAll);
  const place = { cwd: root };

  beforeAll(() => {
    const archive = zipSync({ "__main__.py": Buffer.from(REPORT), "sub/__main__.py": Buffer.from(REPORT) });
    const reporters = [
      "app.py",
      "tool",
      "__main__.py",
      "dir/__main__.py",
      "pkg/mod.py",
      "pkg/__main__.py",
      "pkg/__init__.py",
      "space/mod.py",
    ];
    writeFiles(root, {
      ...Object.fromEntries(reporters.map((name) => [name, REPORT])),
      ...{
        "bin/x": "",
        "empty/x": "",
        "nested/__main__/__init__.py": "",
        "empty.zip": zipSync({}),
        "stale.pyc": "old!",
      },
      ...{ "app.zip": archive, prefixed: Buffer.concat([Buffer.from("#!/usr/bin/env python3\n"), archive]) },
    });
    symlinkSync("../pkg/mod.py", join(root, "bin/link.py"));
    symlinkSync("gone.py", join(root, "dangling.py"));
    execute(python, ["-Ic", "import py_compile; py_compile.compile('app.py', 'app.pyc')"], place);
    const bytecode = readFileSync(join(root, "app.pyc"));
    writeFiles(root, { bytecode, "compiled.pyc": bytecode });
  });

  async function expectLaunchOfPython(words: string[], input?: string) {
    const launch = await launchOf(python, words, { ...place, input });
    const location = locateMain(launch);
    const globals = mainGlobals(launch, location.kind === "module" ? location.spec : undefined);
    const argv = launch.main.kind === "module" ? [globals.file, ...launch.argv.slice(1)] : launch.argv;
    expect({ argv, path: launch.sysPath.map(({ path }) => path), globals }).toEqual(
      askPython(python, words, { ...place, input }),
    );
  }

  test.each([...FORMS, ...(minor >= 11 ? ["-P app.py", "-P dir"] : [])])("python %s", (line) =>
    expectLaunchOfPython(line.split(" ")),
  );
  test("python -c", () => expectLaunchOfPython(["-c", REPORT, "-m", "x"]));
  test("python -", () => expectLaunchOfPython(["-", "x"], REPORT));
  test("python, with a program piped in", () => expectLaunchOfPython([], REPORT));

  test.each(REFUSALS)("python %s is refused in Python's words", async (line) => {
    const location = locateMain(await launchOf(python, line.split(" "), place));
    const { stderr } = execute(python, line.split(" "), place);
    expect(location).toEqual({ kind: "refused", message: stderr.trim().slice(python.length + 2) });
  });

  test("bytecode of another version is refused", async () => {
    const { main } = await launchOf(python, ["stale.pyc"], place);
    expect(main).toEqual({
      kind: "refused",
      message: execute(python, ["stale.pyc"], place).stderr.trim().replace("RuntimeError: ", ""),
    });
  });
});

test.each(["/dev/fd/9", "/dev/stdin"])("a pipe at %s has Python's first path entry, and is left unread", (pipe) => {
  const piped = (command: string) =>
    execute("sh", ["-c", `echo 'import sys; print(sys.path[0])' | { ${command}; } 9<&0`]).stdout;
  const ours = piped(
    `"${process.execPath}" "${cliPath}" which --json --python "${newestPython.path}" none --from ${pipe}; cat`,
  );
  const [json = "", rest] = ours.split(/(?<=\n})\n/);
  const entry = JSON.parse(json).tried.find(({ origin }: { origin: string }) => origin === "script-folder");
  expect(entry.path).toBe(piped(`"${newestPython.path}" ${pipe}`).trim());
  expect(rest).toContain("import sys");
});

describe("entry points", () => {
  const pyproject = '[project.scripts]\nshop = "shop.cli:App.main [color]"\nbad = "shop"\n"taken" = "a:b"\n';
  const mainOf = async (word: string, toml: string | Uint8Array = pyproject) => {
    const root = project({ "pyproject.toml": toml, "sub/taken": "", "sub/a:b": "" });
    return (await launchOf(newestPython.path, [word], { cwd: join(root, "sub") })).main;
  };
  const shop = { kind: "function", module: "shop.cli", attribute: "App.main" };

  test("a function, or a name from [project.scripts]", async () => {
    expect(await mainOf("shop.cli:App.main")).toEqual(shop);
    expect(await mainOf("shop")).toEqual(shop);
    expect(await mainOf("other")).toMatchObject({ kind: "refused" });
    await expect(mainOf("bad")).rejects.toThrow("the script 'bad' is 'shop', not 'pkg.module:function'");
  });

  test.each(["taken", "a:b"])("a file named %s wins", async (word) => {
    expect(await mainOf(word)).toMatchObject({ kind: "script" });
  });

  test.each([
    ["a byte-order mark and CRLF", Buffer.from(`\ufeff${pyproject.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${pyproject}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${pyproject}`, "utf16le").swap16()],
  ])("pyproject.toml reads the same with %s", async (_, bytes) => {
    expect(await mainOf("shop", bytes)).toEqual(shop);
  });

  test("a pyproject.toml that cannot be read is named, with the cause", async () => {
    await expect(mainOf("shop", Buffer.from(`# größe\n${pyproject}`, "latin1"))).rejects.toThrow(
      /pyproject.toml is not UTF-8/,
    );
    await expect(mainOf("shop", "[project]\nname = \n")).rejects.toThrow(/pyproject.toml:2:\d+: not valid TOML/);
  });
});

describe("the command line", () => {
  test("clusters are split, and the words can be put together again", () => {
    const command = parseCommand(["-uWerror", "-X", "dev", "--check-hash-based-pycs", "never", "-Bm", "mod", "-c"]);
    expect(commandWords(command).join(" ")).toBe("-u -W error -X dev --check-hash-based-pycs never -B -m mod -c");
    expect(commandWords(parseCommand(["--", "-odd.py"]))).toEqual(["--", "-odd.py"]);
  });

  test.each([["-z"], ["-um"], ["-W"]])("%s is refused in Python's words", (word) => {
    expect(() => parseCommand([word])).toThrow(execute(newestPython.path, [word]).stderr.split("\n")[0]);
  });

  test("-x skips a first line that is not Python", async () => {
    const place = { cwd: project({ "tool.cmd": "@python -x %0 & exit\nimport sys\n" }) };
    const parsedWith = async (...flags: string[]) => {
      const { environment } = await launchOf(newestPython.path, [...flags, "tool.cmd"], place);
      return environment.sources.load(join(place.cwd, "tool.cmd")).kind;
    };
    expect([await parsedWith(), await parsedWith("-x")]).toEqual(["invalid", "parsed"]);
  });

  test("a flag's value is not taken for a flag, and -V runs nothing", async () => {
    const place = { cwd: project() };
    expect((await launchOf(newestPython.path, ["-W", "-I", "-c", ""], place)).options.isolated).toBe(false);
    expect((await launchOf(newestPython.path, ["-V", "gone.py"], place)).main).toEqual({ kind: "repl" });
  });
});

test("repr quotes as Python does", () => {
  const texts = ["plain", "it's", `'both"`, "a\\b\n\t\x1b\x7f", "größe 日本 😀", "\u00a0\u200b\u{e0001}"];
  const code = "import json, sys; print(json.dumps([repr(text) for text in json.loads(sys.argv[1])]))";
  expect(texts.map(repr)).toEqual(
    askPython(newestPython.path, ["-c", code, JSON.stringify(texts)], { cwd: project() }),
  );
});
