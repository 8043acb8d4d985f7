// Windows and macOS, on trees in memory.
import { win32 } from "node:path";
import { describe, expect, test } from "vitest";
import type { Environment, Interpreter, Layout } from "../../src/environment/environment.js";
import { openEnvironment } from "../../src/environment/open.js";
import { MemoryTree } from "../../src/files/memory-tree.js";
import { parseCommand } from "../../src/launch/command-line.js";
import { createLaunch } from "../../src/launch/create.js";
import { shellCommand } from "../../src/launch/shell.js";
import { findSpec } from "../../src/launch/which.js";
import { Sources } from "../../src/syntax/sources.js";
import { cleanEnv } from "../support/cli.js";
import { newestPython } from "../support/pythons.js";

const { interpreter: local } = await openEnvironment({
  python: newestPython.path,
  cwd: process.cwd(),
  variables: cleanEnv(),
});

function environmentOn(
  tree: MemoryTree,
  facts: Partial<Interpreter>,
  layout: Partial<Layout>,
  rest: Pick<Environment, "variables" | "venv">,
): Environment {
  const interpreter = { ...local, ...facts, layout: { ...local.layout, ...layout } };
  return { interpreter, tree, sources: new Sources(tree, local.minor), ...rest };
}

describe("on Windows", () => {
  const site = "D:\\My App\\.venv\\Lib\\site-packages";
  const userSite = "C:\\Users\\me\\AppData\\Roaming\\Python\\Python312\\site-packages";
  const files = ["shop\\__init__.py", "shop\\Tax.py", "window.pyw", "fast.pyd", "fast.py", "run.py", "größe\\x"];
  const tree = new MemoryTree(
    {
      ...Object.fromEntries(files.map((name) => [`D:\\My App\\${name}`, ""])),
      [`${site}\\a.pth`]: Buffer.from("d:/LIBS\r\nE:\\Extra\r\nD:\\My App\\größe\r\n", "latin1"),
      [`${site}\\b.pth`]: Buffer.from("\ufeffC:\\Python\r\n", "utf16le"),
      ...{ [`${userSite}\\`]: "", "C:\\Python\\Lib\\site-packages\\": "", "D:\\libs\\": "", "E:\\Extra\\": "" },
    },
    { paths: win32, ignoresCase: true },
  );
  const sites = ["C:\\Python", "C:\\Python\\Lib\\site-packages"];
  const environment = environmentOn(
    tree,
    { platform: "win32", executable: "D:\\My App\\.venv\\Scripts\\python.exe", extensionSuffixes: [".pyd"] },
    {
      stdlibPath: ["C:\\Python\\Lib", "C:\\Python"],
      sitesFromVenv: sites,
      venvSites: [".", "Lib\\site-packages"],
      userSite: "Python312\\site-packages",
    },
    {
      variables: { PythonPath: "..\\libs", AppData: "C:\\Users\\me\\AppData\\Roaming" },
      venv: { prefix: "D:\\My App\\.venv", home: "C:\\Python", includesSystemSites: true },
    },
  );
  const launch = createLaunch(environment, parseCommand(["./shop/../run.py", "it's"]), "D:\\My App");

  test("the path has drives, and no entry twice in any case", () => {
    expect(launch.main).toMatchObject({ kind: "script", file: "D:\\My App\\run.py" });
    expect(launch.sysPath.map(({ path }) => path)).toEqual([
      ...["D:\\My App", "D:\\libs", "C:\\Python\\Lib", "C:\\Python", "D:\\My App\\.venv", site],
      ...["E:\\Extra", "D:\\My App\\größe", userSite, "C:\\Python\\Lib\\site-packages"],
    ]);
    expect(launch.startup.notices).toEqual([`Python ignores ${site}\\b.pth, which is UTF-16: save it as UTF-8`]);
  });

  test.each([
    ["shop.Tax", "D:\\My App\\shop\\Tax.py"],
    ["shop.tax", null],
    ["SHOP", null],
    ["window", "D:\\My App\\window.pyw"],
    ["fast", "D:\\My App\\fast.pyd"],
  ])("%s finds %s", (name, file) => {
    expect(findSpec(launch, name).file).toBe(file);
  });

  test("commands are written for PowerShell", () => {
    const sysPath = [{ path: "D:\\My App\\src", origin: "repair" } as const, ...launch.startup.sysPath];
    expect(shellCommand({ ...launch, sysPath, main: { kind: "module", name: "shop.run" } })).toBe(
      "$env:PYTHONPATH = 'src;..\\libs'; .venv\\Scripts\\python.exe -m shop.run 'it''s'",
    );
  });
});

describe("on macOS", () => {
  const userSite = `/Users/me/Library/Python/3.${local.minor}/lib/python/site-packages`;
  const entries = { "/private/tmp/p/App.py": "", "/tmp": { link: "private/tmp" }, [`${userSite}/mine.py`]: "" };
  const environment = environmentOn(
    new MemoryTree(entries, { ignoresCase: true }),
    { platform: "darwin" },
    { framework: "Python", userSite: "lib/python/site-packages" },
    { variables: { HOME: "/Users/me" } },
  );
  const launch = createLaunch(environment, parseCommand(["/tmp/p/app.py"]), "/");

  test("a script opens in any case, but an import must match it", () => {
    expect(launch.main).toMatchObject({ kind: "script", file: "/tmp/p/app.py" });
    expect(findSpec(launch, "App").file).toBe("/private/tmp/p/App.py");
    expect(findSpec(launch, "app")).toMatchObject({
      status: "missing",
      notes: [expect.stringContaining("letter case")],
    });
  });

  test("a framework build keeps the user's site in Library", () => {
    expect(findSpec(launch, "mine").file).toBe(`${userSite}/mine.py`);
  });
});
