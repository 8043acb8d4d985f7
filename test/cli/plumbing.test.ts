import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { commands } from "../../src/cli/definitions/index.js";
import { mainspring } from "../support/cli.js";
import { inTerminal, isPosix, startMainspring } from "../support/processes.js";
import { project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const python = ["--python", newestPython.path];

test("--version is the package's", () => {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  expect(mainspring(["--version"])).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test.each(commands)("$name is listed, and its help has examples", ({ name }) => {
  expect(mainspring(["--help"]).stdout).toContain(`\n  ${name} `);
  const { stdout, status } = mainspring([name, "--help"]);
  expect(stdout.split("Examples:")[1]).toContain(`mainspring ${name}`);
  expect(status).toBe(0);
});

test.each([
  [[], "Usage: mainspring"],
  [["rnu"], "Did you mean run?"],
  [["run", "--exat", "a.py"], "Did you mean --exact?"],
  [["run", "--python"], "argument missing"],
  [["run", "--python", "/no/such/python", "a.py"], "/no/such/python"],
  [["run", ...python, "-Z", "a.py"], "Unknown option: -Z"],
  [["run", "--exact", "--real-names", "a.py"], "--exact allows none"],
  [["profile", ...python], "name a target"],
  [["\x1b[2J"], "unknown command '?[2J'"],
])("%j is a wrong call", (words, complaint) => {
  expect(mainspring(words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(complaint) });
});

test("all that follows the target is the program's", () => {
  const { stdout } = mainspring(["run", ...python, "-c", "import sys; print(*sys.argv)", "--help", "--", "--exact"]);
  expect(stdout).toBe("-c --help -- --exact\n");
});

test("python's long flags are python's", () => {
  expect(mainspring(["run", ...python, "--version"]).stdout).toContain(`Python 3.${newestPython.minor}`);
});

describe.runIf(isPosix)("output", () => {
  test("ends quietly when its reader has gone", async () => {
    const { child, closed, output } = startMainspring(["dis", ...python, "argparse"], { cwd: project() });
    child.stdout.destroy();
    expect(await closed).toEqual({ status: 0, signal: null });
    expect(output()).toBe("");
  });

  test("has colour at a terminal, unless NO_COLOR is set", () => {
    const screenWith = (NO_COLOR: string) =>
      inTerminal(["trace", ...python, "-c", "pass"], [], { cwd: project(), env: { NO_COLOR, TERM: "xterm" } }).screen;
    expect(screenWith("")).toContain("\x1b[");
    expect(screenWith("1")).not.toContain("\x1b");
  });
});

test("damaged code caches are rebuilt, and a cache that cannot be written is done without", () => {
  const cache = project({ file: "" });
  const hello = (MAINSPRING_CACHE_DIR: string) =>
    expect(mainspring(["run", ...python, "-c", "print('hello')"], { env: { MAINSPRING_CACHE_DIR } })).toMatchObject({
      stdout: "hello\n",
      stderr: "",
    });
  const filesIn = (folder: string) =>
    readdirSync(join(cache, folder), { recursive: true, encoding: "utf8" })
      .map((name) => join(cache, folder, name))
      .filter((path) => statSync(path).isFile());
  hello(cache);
  hello(cache);
  const [agent = "", code = ""] = filesIn("code").sort();
  const damaged = readFileSync(code).fill(0xff, 5000, 9000);
  writeFileSync(code, damaged);
  writeFileSync(agent, readFileSync(agent).subarray(0, 40));
  hello(cache);
  expect(readFileSync(code).equals(damaged)).toBe(false);
  expect(statSync(agent).size).toBeGreaterThan(40);
  hello(join(cache, "file"));
});
