import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { createPool, InterpreterError, PythonError } from "../../src/index.js";
import { rejection, startIn } from "../support/api.js";
import { cleanEnv, cliPath, mainspring } from "../support/cli.js";
import { project } from "../support/project.js";

function hasPyodide(): boolean {
  try {
    return Boolean(createRequire(import.meta.url).resolve("pyodide"));
  } catch {
    return false;
  }
}

// Compiling the standard library afresh in WebAssembly would take most of the time.
const env = { PYTHONDONTWRITEBYTECODE: undefined };

describe.runIf(hasPyodide() && process.platform !== "win32")("the embedded Python", () => {
  test("is used where no other is found, says so, and runs a repaired launch", () => {
    const cwd = project({
      "shop/__init__.py": "",
      "shop/token.py": "RATE = 7",
      "shop/report.py":
        "import sys\nfrom .token import RATE\nprint(sys.version_info[:2], RATE, input(), sys.argv[1:])\nsys.exit(3)",
    });
    const result = mainspring(["run", "shop/report.py", "é"], { cwd, env: { ...env, PATH: "" }, input: "typed\n" });
    expect(result).toMatchObject({ status: 3, stdout: "(3, 14) 7 typed ['é']\n" });
    expect(result.stderr).toContain("using the embedded Python 3.14, since no other was found");
  });

  test("judges what is predicted of 3.14", () => {
    const cwd = project({
      "a.py": "import b\nclass A: pass",
      "b.py": "import a\ndef f(x: a.A) -> a.A: pass\ntext = t'{f!r:>{9}}'\ntry: pass\nexcept KeyError, OSError: pass",
      "c.py": "import d\nclass C: pass",
      "d.py": "import c\ntext = t'{c.C}'",
    });
    const embedded = (command: string, ...words: string[]) =>
      mainspring([command, "--python", "embedded", ...words], { cwd, env });
    expect(embedded("run", "--exact", "-c", "import a").status).toBe(0);
    const { stderr } = embedded("run", "--exact", "-c", "import c");
    const { outcome } = JSON.parse(embedded("explain", "--json", "-c", "import c").stdout);
    expect(outcome).toMatchObject({ status: "fails", line: 2 });
    expect(stderr).toContain(`${outcome.exception}: ${outcome.message}`);
    const { modules } = JSON.parse(embedded("check", "--json").stdout);
    const statuses = modules.map((module: { name: string; outcome: { status: string } }) => [
      module.name,
      module.outcome.status,
    ]);
    expect(Object.fromEntries(statuses)).toEqual({ a: "ok", b: "ok", c: "fails", d: "ok" });
  });

  test("serves the API, and names what it cannot do", async () => {
    const { lasting } = await startIn(
      {
        "a.py":
          "import asyncio, sys\nbig = 2**70\nrows = [0] * 10**5\nprint(sys.stdin.read())\nasync def later(x): return await asyncio.sleep(0.01, x)",
        "loop.py": "while True: pass",
        "fast.cpython-313-x86_64-linux-gnu.so": "",
        "stable.abi3.so": "",
      },
      { python: "embedded", env },
    );
    const run = await lasting.runPath("a.py", { stdin: "é" });
    expect([run.stdout, run.globals.big, run.globals.rows.length]).toEqual(["é\n", 2n ** 70n, 10 ** 5]);
    expect(await run.globals.later(new Date(5))).toEqual(new Date(5));
    expect((await rejection(lasting.runPath("loop.py", { timeout: 500 }), InterpreterError)).reason).toBe("timeout");

    const { exec } = await lasting.importModule("builtins");
    const refusal = async (code: string) => (await rejection(exec(code, {}), PythonError)).message;
    for (const code of [
      "import os; os.fork()",
      "import subprocess; subprocess.run('ls')",
      "import multiprocessing; multiprocessing.Pool()",
    ]) {
      expect(await refusal(code)).toContain("the embedded Python cannot start processes");
    }
    expect(await refusal("import threading; threading.Thread().start()")).toContain("cannot start threads");
    for (const name of ["fast", "stable"])
      expect(await refusal(`import ${name}`)).toContain("cannot load the native module");
    expect(await refusal("def f(): f()\nf()")).toContain("maximum recursion depth");
  });

  test("fills a pool with spare processes", async () => {
    await using pool = createPool({ python: "embedded", cwd: project({ "a.py": "x = 1" }), env, size: 1 });
    expect((await pool.runModule("a")).globals.x).toBe(1);
  });

  test("turns Ctrl-C into KeyboardInterrupt", async () => {
    const code =
      "try:\n    print('in', flush=True)\n    while True: pass\nexcept KeyboardInterrupt:\n    raise SystemExit(5)";
    const words = [cliPath, "run", "--python", "embedded", "-c", code];
    const child = spawn(process.execPath, words, { cwd: project(), env: cleanEnv(env), detached: true });
    await once(child.stdout, "data");
    process.kill(-Number(child.pid), "SIGINT");
    expect((await once(child, "exit"))[0]).toBe(5);
  });
});
