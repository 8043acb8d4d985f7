import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { openEnvironment } from "../../src/environment/open.js";
import { classAttributes, kindOfName } from "../../src/environment/probed.js";
import { cacheFolder } from "../../src/files/cache.js";
import { cleanEnv } from "../support/cli.js";
import { askPython, launchOf, makeVenv } from "../support/environment.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython, pythons } from "../support/pythons.js";

function executable(file: string, text: string): string {
  writeFileSync(file, text, { mode: 0o755 });
  return file;
}

function privateCache() {
  const folder = project();
  const open = (python: string, useCache = true) =>
    openEnvironment({ python, cwd: folder, useCache, variables: cleanEnv({ MAINSPRING_CACHE_DIR: folder }) });
  const files = () =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .map((name) => join(folder, name))
      .filter((path) => statSync(path).isFile());
  return { open, files };
}

test.each(pythons)("the probe of 3.$minor tells what an ordinary start has", async ({ path: python, minor }) => {
  const root = project();
  const venv = makeVenv(python, join(root, "venv"));
  const { interpreter } = await openEnvironment({ python: venv.python, cwd: root, variables: cleanEnv() });
  const names = ["sys", "builtins", "os", "os.path", "site", "math", "errno", "time"];
  const code = `import sys
found = {name: dict(vars(sys.modules.get(name) or __import__(name))) for name in sys.argv[1:]}
import json
plain = lambda value: value if isinstance(value, (str, int)) else None
print(json.dumps({name: {key: plain(value) for key, value in space.items()} for name, space in found.items()}))`;
  writeFiles(root, { "look.py": code });
  const real = askPython(venv.python, ["-O", "look.py", ...names], { cwd: root, env: { TZ: "Asia/Tokyo" } });
  for (const name of names) {
    const probed = interpreter.probedModules[name];
    expect([...(probed?.names ?? [])].sort(), name).toEqual(Object.keys(real[name]).sort());
    expect(real[name]).toMatchObject(probed?.constants ?? {});
  }
  expect(interpreter).toMatchObject({ minor, executable: venv.python, prefix: venv.prefix });
  expect(interpreter.probedModules.sys?.constants.platform).toBe(process.platform);
  expect(interpreter.exceptionBases.ModuleNotFoundError).toEqual(["ImportError"]);
  expect(interpreter.stdlibNames).toEqual(expect.arrayContaining(["json", "winreg", "sys"]));
  expect(interpreter.layout.loadedBy.runpy).toContain("importlib.util");
});

test.each(pythons)("the probe of 3.$minor tells classes, functions and submodules", async ({ path: python }) => {
  const cwd = project();
  const { interpreter } = await openEnvironment({ python, cwd, variables: cleanEnv() });
  const classes = ["builtins.str", "builtins.OSError", "builtins.object", "builtins.NoneType", "_io.StringIO"];
  const code = `import _io, builtins, json, sys
builtins.NoneType = type(None)
print(json.dumps([dir(eval(name)) for name in sys.argv[1:]]))`;
  const attributesOf = (name: string) => classAttributes(interpreter, ...(name.split(".") as [string, string])) ?? [];
  expect(classes.map((name) => [...attributesOf(name)].sort())).toEqual(
    askPython(python, ["-c", code, ...classes], { cwd }),
  );
  const kinds = ["stat_result", "getcwd", "environ", "toString"].map((name) => kindOfName(interpreter, "os", name));
  expect(kinds).toEqual(["class", "function", "data", undefined]);
  expect(interpreter.probedModules.pyexpat?.submodules).toContain("pyexpat.errors");
  expect(interpreter.probedModules["pyexpat.errors"]?.names).toContain("codes");
});

test("the probe survives a project that shadows the standard library", async () => {
  const shadows = ["os", "json", "site", "enum", "re", "types", "linecache", "encodings/__init__"];
  const root = project(Object.fromEntries(shadows.map((name) => [`${name}.py`, "raise SystemExit(9)"])));
  const variables = cleanEnv({ PYTHONPATH: root, PYTHONHOME: root, PYTHONINSPECT: "1" });
  const { interpreter } = await openEnvironment({ python: newestPython.path, cwd: root, variables, useCache: false });
  expect(interpreter.probedModules.os?.names).toContain("getcwd");
});

describe("the cache", () => {
  test("is shared by the venvs of one interpreter, also when they open at once", async () => {
    const { open, files } = privateCache();
    const venvs = ["a", "b"].map((name) => makeVenv(newestPython.path, join(project(), name)));
    await Promise.all(venvs.map(({ python }) => open(python)));
    expect(files()).toHaveLength(1);
    const written = files().map((file) => statSync(file).ino);
    const [cached, fresh] = [await open(newestPython.path), await open(newestPython.path, false)];
    expect(files().map((file) => statSync(file).ino)).toEqual(written);
    expect(JSON.parse(JSON.stringify(cached.interpreter))).toEqual(fresh.interpreter);
  });

  test("is not put under a relative XDG_CACHE_HOME", () => {
    const folders = ["/xdg", "xdg"].map((XDG_CACHE_HOME) => cacheFolder({ HOME: "/me", XDG_CACHE_HOME }, "linux"));
    expect(folders).toEqual(["/xdg/mainspring", "/me/.cache/mainspring"]);
  });

  test("is rebuilt when it is damaged", async () => {
    const { open, files } = privateCache();
    await open(newestPython.path);
    const [file = ""] = files();
    const good = readFileSync(file);
    const altered = Buffer.from(good.toString("latin1").replace('"linesep"', '"linesap"'), "latin1");
    for (const bad of [good.subarray(0, -9), Buffer.concat([good.subarray(0, -9), Buffer.alloc(9)]), altered]) {
      writeFileSync(file, bad);
      await open(newestPython.path);
      expect(readFileSync(file).equals(good)).toBe(true);
    }
  });

  test("is rebuilt when the interpreter changes", async () => {
    const { open, files } = privateCache();
    const real = realpathSync(newestPython.path);
    const copy = join(project(), "bin", "python3");
    mkdirSync(dirname(copy));
    copyFileSync(real, copy);
    symlinkSync(join(real, "../../lib"), join(copy, "../../lib"));
    await open(copy);
    const before = files().map((file) => statSync(file).ino);
    utimesSync(copy, 1, 1);
    await open(copy);
    expect(files().map((file) => statSync(file).ino)).not.toEqual(before);
  });

  test("never hides a change to site-packages, and need not be writable", async () => {
    const root = project({ "not-a-folder": "" });
    const { python, site } = makeVenv(newestPython.path, join(root, "venv"));
    await launchOf(python, [], { cwd: root });
    writeFiles(site, { "new.pth": root });
    expect((await launchOf(python, [], { cwd: root })).sysPath.at(-1)?.path).toBe(root);
    const env = { MAINSPRING_CACHE_DIR: join(root, "not-a-folder") };
    expect((await launchOf(python, [], { cwd: root, env })).sysPath.at(-1)?.path).toBe(root);
  });
});

test("a wrapper script leads to the interpreter that it starts, each time anew", async () => {
  const root = project();
  const { python } = makeVenv(newestPython.path, join(root, "venv"));
  const wrapper = executable(join(root, "wrapper"), '#!/bin/sh\nexec "$CHOSEN" "$@"\n');
  for (const CHOSEN of [python, newestPython.path]) {
    const { interpreter } = await openEnvironment({ python: wrapper, cwd: root, variables: cleanEnv({ CHOSEN }) });
    expect(interpreter.executable).toBe(CHOSEN);
  }
});

test.each([
  ["#!/bin/sh\necho hello", 0o755, "is not a Python interpreter"],
  ["#!/bin/sh\necho 'no libpython' >&2; exit 3", 0o755, "as a Python interpreter: no libpython"],
  ["#!/bin/sh\necho cpython 8", 0o755, "is Python 3.8; choose a CPython 3.9 or later"],
  ["text", 0o644, "permission denied"],
])("what is no usable interpreter is refused (%#)", async (text, mode, message) => {
  const python = executable(join(project(), "python"), text);
  chmodSync(python, mode);
  await expect(openEnvironment({ python, cwd: dirname(python), variables: cleanEnv() })).rejects.toThrow(message);
});
