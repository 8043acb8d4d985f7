import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InterpreterError, PythonError } from "../../src/index.js";
import { rejection, startIn, untilEnded } from "../support/api.js";
import { writeFiles } from "../support/project.js";

describe("an interpreter that lasts", () => {
  test("keeps its modules' state, and takes additions to sys.path", async () => {
    const { cwd, lasting } = await startIn({ "lib/counter.py": "import itertools\nstep = itertools.count().__next__" });
    expect((await rejection(lasting.importModule("counter"), PythonError)).type).toBe("ModuleNotFoundError");
    await lasting.sys.path.insert(0, join(cwd, "lib"));
    await (await lasting.importModule("counter")).step();
    expect(await (await lasting.importModule("counter")).step()).toBe(1);
    expect((await lasting.sys.path)[0]).toBe(join(cwd, "lib"));
  });

  test("is left as it was by a run, however that behaves", async () => {
    const { lasting } = await startIn({
      "state.py": `import os, sys
def now(): return [os.getcwd(), os.environ.get("A"), sys.argv[:], sys.path[:], id(sys.modules["__main__"]), sys.stdin.read()]
def say(): print("still here")`,
      "sub/app/__main__.py":
        "import os, state, sys\nseen = state.now()\nprint('mine')\nsys.stdout.close()\nos.close(1)\nos.chdir('/')\nsys.argv = []",
      "again.py": "import state\nstate.say()",
    });
    const state = await lasting.importModule("state");
    const before = await state.now();
    const run = await lasting.runPath("app", {
      runName: "__main__",
      cwd: "sub",
      env: { A: "1" },
      args: ["x"],
      stdin: "in",
    });
    expect(run.globals.seen).toEqual([
      join(before[0], "sub"),
      "1",
      ["app", "x"],
      ["app", ...before[3]],
      expect.anything(),
      "in",
    ]);
    expect(run.globals.seen[4]).not.toBe(before[4]);
    expect(await state.now()).toEqual(before);
    expect([run.stdout, (await lasting.runPath("again.py")).stdout]).toEqual(["mine\n", "still here\n"]);
  });

  test("lists an aliased main once, and forgets a repaired run's names", async () => {
    const { lasting } = await startIn({
      "alias.py": "import sys\nsys.modules['tool'] = sys.modules['__main__']",
      "shop/__init__.py": "",
      "shop/app.py": "from . import app\nprint(app.__name__)",
    });
    await lasting.importModule("alias");
    const before = [await lasting.sys.path, (await lasting.sys.meta_path).length];
    for (const _ of [1, 2]) expect((await lasting.runPath("shop/app.py", { repair: true })).stdout).toBe("__main__\n");
    const modules = await lasting.modules();
    expect(modules.filter(({ name }) => /^(__main__|tool|shop\.app|_mainspring.*)$/.test(name))).toEqual([
      { name: "__main__", aliases: ["tool"], file: null },
    ]);
    expect([await lasting.sys.path, (await lasting.sys.meta_path).length]).toEqual(before);
  });

  test("reloads what has changed, even within the second and at the same size", async () => {
    const files = { "rate.py": "RATE = 1", "tax.py": "from rate import RATE\nA = RATE", "other.py": "" };
    const { cwd, lasting } = await startIn(files, { env: { PYTHONDONTWRITEBYTECODE: undefined } });
    const tax = await lasting.importModule("tax");
    await lasting.importModule("other");
    expect(await lasting.changedModules()).toEqual([]);
    writeFiles(cwd, { "tax.py": "from rate import RATE\nB = RATE", "rate.py": "RATE = 2" });
    expect(await lasting.reloadChanged()).toEqual(["rate", "tax"]);
    expect([await tax.B, await lasting.changedModules()]).toEqual([2, []]);

    writeFiles(cwd, { "rate.py": "RATE = =" });
    expect((await rejection(lasting.reload("rate"), PythonError)).type).toBe("SyntaxError");
    expect(await lasting.changedModules()).toEqual(["rate"]);
    expect(await (await lasting.reload(tax)).B).toBe(2);
  });

  test("closing a run drops its objects", async () => {
    const { cwd, lasting } = await startIn({
      "a.py": "file = open('out', 'w')\nfile.write('kept')\ndef f(): return file",
    });
    const run = await lasting.runPath("a.py");
    const reference = await (await lasting.importModule("weakref")).ref(run.globals.f);
    await run.close();
    expect([await reference(), readFileSync(join(cwd, "out"), "utf8")]).toEqual([null, "kept"]);
  });

  test("outlives a call that times out or is aborted", async () => {
    const { lasting } = await startIn({ "loop.py": "print('begun')\nwhile True: pass", "a.py": "x = 1" });
    const stopped = await rejection(lasting.runPath("loop.py", { timeout: 500 }), InterpreterError);
    expect(stopped).toMatchObject({ reason: "timeout", stdout: "begun\n" });
    const controller = new AbortController();
    const options = { signal: controller.signal, onStdout: () => controller.abort() };
    const runs = [lasting.runPath("loop.py", options), lasting.runPath("loop.py", options)];
    for (const error of await Promise.all(runs.map((run) => rejection(run, InterpreterError))))
      expect(error.reason).toBe("aborted");
    for (const _ of [1, 2, 3]) {
      const hasty = new AbortController();
      const run = lasting.runPath("loop.py", { signal: hasty.signal });
      hasty.abort();
      await rejection(run, InterpreterError);
    }
    expect((await lasting.runPath("a.py")).globals.x).toBe(1);
  });

  test("is killed by a call that will not stop", async () => {
    const { lasting } = await startIn({
      "deaf.py": "import signal\nsignal.signal(2, signal.SIG_IGN)\nwhile True: pass",
    });
    const calls = [lasting.runPath("deaf.py", { timeout: 500 }), lasting.modules()];
    const [first, second] = await Promise.all(calls.map((call) => rejection(call, InterpreterError)));
    expect([first?.reason, second?.message]).toEqual(["timeout", expect.stringContaining("a call did not stop")]);
    await untilEnded(lasting.pid);
  });
});

describe("stubMissing", () => {
  const files = {
    "tools.py": `import json, plots.lines as lines
from typing import Optional
from plots import Figure, draw
class Chart(Figure, theme="dark"): pass
def plot(figure: Optional[Figure], more: "list" = None) -> Figure | None: return draw(figure)
def width(): return lines.WIDTH
def chart(): return Chart()
def add(a, b): return json.loads(str(a + b))`,
    "eager.py": "import plots\nplots.draw()",
  };

  test("lets a file be imported for one function, and using a stub raises", async () => {
    const { lasting } = await startIn(files);
    const tools = await lasting.importModule("tools", { stubMissing: ["plots", "json"] });
    expect(await tools.add(1, 2)).toBe(3);
    for (const use of [() => tools.plot(null), tools.width, tools.chart]) {
      expect(await rejection(use(), PythonError)).toMatchObject({
        type: "ModuleNotFoundError",
        message: expect.stringContaining("stub"),
      });
    }
    expect((await rejection(lasting.importModule("plots"), PythonError)).message).toBe("No module named 'plots'");
  });

  test("may be given once for the whole interpreter", async () => {
    const { lasting } = await startIn(files, { stubMissing: ["plots"] });
    expect(await (await lasting.runPath("tools.py")).globals.add(1, 1)).toBe(2);
    expect((await rejection(lasting.runPath("eager.py"), PythonError)).frames.at(-1)?.line).toBe(2);
  });
});
