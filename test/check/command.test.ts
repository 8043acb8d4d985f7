import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { progressOn } from "../../src/report/progress.js";
import { cleanEnv, cliPath, execute } from "../support/cli.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";
import { CYCLE, check, importsUnderPython, PACKAGING } from "./support.js";

describe("the output", () => {
  it("is text that ends in the totals, and the exit code tells of errors alone", () => {
    const { stdout, status } = check(project(CYCLE));
    expect(status).toBe(1);
    expect(stdout).toMatch(/^error\[circular-import\]: cannot import name 'Cart'.*\n {2}shop\/tax\.py:1:23\n/);
    expect(stdout).toContain("in the order shop.cart -> shop.tax\n");
    expect(stdout).toContain("breaks 1 module: shop.cart\n");
    expect(stdout).toMatch(/Checked 3 modules and 0 entry points: 1 error\.\n$/);
    expect(check(project({ "a.py": "import absent_one\n" }))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("no errors, 1 warning"),
    });
  });

  it("names the interpreter, and why it was chosen", () => {
    expect(check(project({ "a.py": "" })).stdout).toMatch(
      /^Using Python 3\.\d+\.\d+ at .* \(named with --python\)\.\n/,
    );
  });

  it("warns of an interpreter outside requires-python", () => {
    const stderrFor = (range: string) =>
      check(project({ "pyproject.toml": `${PACKAGING}requires-python = "${range}"\n`, "a.py": "" })).stderr;
    expect(stderrFor("<3.8")).toContain('is outside requires-python = "<3.8" in pyproject.toml');
    expect(stderrFor(">=3.8")).toBe("");
  });

  const hostile = "a,b:%\x1b[2J\n::error::x/bad.py";
  const outputOf = (format: string) =>
    check(project({ [hostile]: "import os\nfrom os import nope  # \x07\n" }), ["--format", format]).stdout;

  it.each(["text", "concise", "json", "sarif", "github", "dot", "mermaid"])(
    "as %s has no raw control character",
    (format) => {
      expect(outputOf(format)).toMatch(/^[\P{Cc}\n]*bad[\P{Cc}\n]*$/u);
    },
  );

  it("is one line a finding as concise and as github", () => {
    expect(outputOf("concise")).toMatch(/^a,b:%\\x1b\[2J\\n::error::x\/bad\.py:2:16: error\[name-not-found\]: .*\n$/);
    expect(outputOf("github")).toMatch(
      /^::error file=a%2Cb%3A%25[^:,]*bad\.py,line=2,col=16,endColumn=20,title=[^:]*::cannot import name.*%0A.*\n$/,
    );
  });

  it("does not depend on the order of the operands", () => {
    const root = project({ ...CYCLE, "a.py": "import shop.cart, absent_one\n", "b.py": "import absent_one\n" });
    expect(check(root, ["--json", "b.py", "shop", "a.py"]).stdout).toBe(check(root, ["--json"]).stdout);
  });

  it.each([
    [["nowhere"]],
    [["notes.txt"]],
    [["--format", "xml"]],
    [["--json", "--format", "sarif"]],
    [["--fix", "--diff"]],
    [["--jobs", "2"]],
  ])("is a complaint and exit code 2 for %j", (words) => {
    expect(check(project({ "notes.txt": "" }), words)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/^mainspring: (?!internal)/),
    });
  });
});

it("executes nothing of the project's", () => {
  const tripwire = "open('tripped', 'w')\n";
  const root = project(
    Object.fromEntries(["a", "setup", "conftest", "sitecustomize", "__main__"].map((name) => [`${name}.py`, tripwire])),
  );
  expect(check(root, ["--fix"], { env: { PYTHONPATH: root } }).status).toBe(0);
  expect(existsSync(join(root, "tripped"))).toBe(false);
});

describe("fixes", () => {
  const read = (root: string) => Object.keys(CYCLE).map((name) => readFileSync(join(root, name), "utf8"));

  it("are printed by --diff as the patch that --fix applies", () => {
    const [patched, fixed] = [project(CYCLE), project(CYCLE)];
    const { stdout, status } = check(patched, ["--diff"]);
    expect([status, read(patched)]).toEqual([1, Object.values(CYCLE)]);
    expect(execute("git", ["apply"], { cwd: patched, input: stdout }).status).toBe(0);
    expect(check(fixed, ["--fix"])).toMatchObject({ status: 0, stderr: expect.stringContaining("fixed: ") });
    expect(read(fixed)).toEqual(read(patched));
    expect(importsUnderPython(fixed, "shop.cart")).toBe(true);
  });

  it("mend a cycle that another one hid, and one behind a missing package", () => {
    const root = project({
      "a.py": "import absent_one\nimport b\nimport c\nA = 1\n",
      "b.py": "from a import A\ndef f():\n    return A\n",
      "c.py": "from a import A\ndef g():\n    return A\n",
    });
    expect(check(root, ["--fix"]).status).toBe(0);
    writeFiles(root, { "absent_one.py": "" });
    expect(["a", "b", "c"].filter((name) => !importsUnderPython(root, name))).toEqual([]);
  });

  it("break no module, even one that was not asked about", () => {
    const root = project({ ...CYCLE, "user.py": "import shop.tax\nprint(shop.cart.Cart)\n" });
    expect(importsUnderPython(root, "user")).toBe(true);
    check(root, ["--fix", "shop"]);
    expect(importsUnderPython(root, "user")).toBe(true);
  });

  it("leave an ignored cycle alone", () => {
    const root = project({ ...CYCLE, "shop/tax.py": CYCLE["shop/tax.py"].replace("\n", "  # mainspring: ignore\n") });
    expect(check(root, ["--diff"])).toMatchObject({ status: 0, stdout: "" });
  });
});

it("checks again under --watch, through broken settings too", async () => {
  const root = project({ "a.py": "import b\n", "b.py": "" });
  const child = spawn(process.execPath, [cliPath, "check", "--watch", "--python", newestPython.path], {
    cwd: root,
    env: cleanEnv(),
  });
  onTestFinished(() => void child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const after = async (files: Record<string, string>, expected: string) => {
    output = "";
    writeFiles(root, files);
    await vi.waitFor(() => expect(output).toContain(expected), { timeout: 30_000 });
  };
  await after({}, "no errors");
  await after({ "c.py": "from b import x\n" }, "1 error");
  await after({ "pyproject.toml": "[tool.mainspring]\nroot = []\n" }, "unknown key");
  await after({ "pyproject.toml": "", "b.py": "x = 1\n" }, "3 modules and 0 entry points: no errors");
});

it("shows progress only on a terminal, and only once the work is long", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  vi.stubEnv("TERM", "xterm");
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  const write = vi.fn();
  expect(progressOn({ isTTY: false, columns: 80, write }, "Checking")).toBeUndefined();
  const progress = progressOn({ isTTY: true, columns: 80, write }, "Checking");
  progress?.update(1, 10);
  expect(write).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1000);
  progress?.update(5, 10);
  progress?.clear();
  expect(write.mock.calls.flat()).toEqual(["\r\x1b[KChecking [##########----------] 5/10", "\r\x1b[K"]);
});
