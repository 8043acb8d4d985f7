import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InterpreterError, PythonError } from "../../src/index.js";
import { hasProc, isRunning, poolIn, rejection, untilEnded } from "../support/api.js";
import { writeFiles } from "../support/project.js";

const warm = { "warm.py": "import os\npid = os.getpid()\nitems = []\nprint('warming')" };
const pids = "import os, warm\npid, parent = os.getpid(), warm.pid";

describe.each([{ fork: true }, { fork: false }])("a pool with fork: $fork", ({ fork }) => {
  test("has its modules loaded, and its runs share no state", async () => {
    const source =
      "import random, sys\nwas_warm = 'warm' in sys.modules\nimport warm\nwarm.items.append(1)\nitems, number = warm.items, random.random()";
    const { pool } = poolIn({ ...warm, "a.py": `${source}\n${pids}` }, { fork, preload: ["warm", "random"], size: 1 });
    const [first, second] = await Promise.all([pool.runPath("a.py"), pool.runModule("a")]);
    for (const { globals, stdout } of [first, second]) {
      expect([globals.was_warm, globals.items, stdout]).toEqual([true, [1], ""]);
      if (hasProc) expect(globals.pid !== globals.parent).toBe(fork);
    }
    expect(first.globals.number).not.toBe(second.globals.number);
    await pool.close();
    expect([first.globals.pid, second.globals.pid, first.globals.parent].filter(isRunning)).toEqual([]);
    expect((await rejection(pool.runPath("a.py"), InterpreterError)).message).toBe("the pool has been closed");
  });

  test("sees new files, and edits of the same size in the same second", async () => {
    const { cwd, pool } = poolIn(warm, {
      fork,
      preload: ["warm"],
      size: 1,
      env: { PYTHONDONTWRITEBYTECODE: undefined },
    });
    for (const value of [1, 2, 3]) {
      writeFiles(cwd, { "rate.py": `RATE = ${value}`, [`new${value}.py`]: "from rate import RATE" });
      await using run = await pool.runModule(`new${value}`);
      expect(run.globals.RATE).toBe(value);
    }
  });

  test("gives a run its own folder, variables and input, and an orderly end", async () => {
    const source = `import atexit, os, sys
file = open("out", "w")
file.write(os.environ["A"] + sys.stdin.read())
atexit.register(print, "at exit")
def cycle(): return file`;
    const { cwd, pool } = poolIn({ "sub/a.py": source }, { fork, size: 1 });
    const run = await pool.runPath("a.py", { cwd: "sub", env: { A: "a" }, stdin: "b" });
    await run.close();
    expect([run.stdout, readFileSync(join(cwd, "sub/out"), "utf8")]).toEqual(["at exit\n", "ab"]);
  });

  test("tells how a run died, and goes on", async () => {
    const files = {
      "exit.py": "import os\nprint('last')\nos._exit(7)",
      "crash.py": "import os\nos.abort()",
      "loop.py": "while True: pass",
      "a.py": "",
    };
    const { pool } = poolIn(files, { fork, size: 1 });
    expect(await rejection(pool.runPath("exit.py"), InterpreterError)).toMatchObject({
      reason: "exited",
      exitCode: 7,
      stdout: "last\n",
    });
    expect(await rejection(pool.runPath("crash.py"), InterpreterError)).toMatchObject({
      reason: "killed",
      signal: "SIGABRT",
    });
    expect((await rejection(pool.runPath("loop.py", { timeout: 200 }), InterpreterError)).reason).toBe("timeout");
    expect((await pool.runPath("a.py")).exitCode).toBe(0);
  });
});

test("no more than `size` runs execute at once", async () => {
  const source = "import os, time\nos.mkdir('lock')\ntime.sleep(0.02)\nos.rmdir('lock')";
  const { pool } = poolIn({ "a.py": source }, { size: 1 });
  const runs = await Promise.all(Array.from({ length: 5 }, () => pool.runPath("a.py")));
  expect(runs.map(({ exitCode }) => exitCode)).toEqual([0, 0, 0, 0, 0]);
});

test("a preloaded module that starts a thread is not forked", async () => {
  const threaded = `${warm["warm.py"]}\nimport threading, time\nthreading.Thread(target=time.sleep, args=[99], daemon=True).start()`;
  const { pool } = poolIn({ "warm.py": threaded, "a.py": pids }, { preload: ["warm"], size: 1 });
  const { globals } = await pool.runPath("a.py");
  expect(globals.pid).toBe(globals.parent);
});

test("a preload that fails rejects each run, until it is mended", async () => {
  const { cwd, pool } = poolIn({ "a.py": "" }, { preload: ["late"] });
  expect((await rejection(pool.runPath("a.py"), PythonError)).message).toBe("No module named 'late'");
  writeFiles(cwd, { "late.py": "" });
  expect((await pool.runPath("a.py")).exitCode).toBe(0);
});

test("spares that can no longer preload reject the runs that need them", async () => {
  const once = "import os\nos.mkdir('loaded')";
  const { pool } = poolIn({ "once.py": once, "a.py": "" }, { preload: ["once"], fork: false, size: 1 });
  await pool.runPath("a.py");
  expect((await rejection(pool.runPath("a.py"), PythonError)).type).toBe("FileExistsError");
});

test("closing or aborting ends the wait for a preload that hangs", async () => {
  const { pool } = poolIn({ "stuck.py": "import time\ntime.sleep(99)" }, { preload: ["stuck"], size: 2 });
  const waiting = [1, 2, 3].map(() => rejection(pool.runPath("a.py"), InterpreterError));
  expect((await rejection(pool.runPath("a.py", { signal: AbortSignal.timeout(300) }), InterpreterError)).reason).toBe(
    "aborted",
  );
  await pool.close();
  expect((await Promise.all(waiting)).map(({ reason }) => reason)).toEqual(["closed", "closed", "closed"]);
});

test.runIf(hasProc)("if the warm interpreter is killed, its runs end and another takes its place", async () => {
  const { pool } = poolIn({ ...warm, "a.py": pids }, { preload: ["warm"] });
  const { globals } = await pool.runPath("a.py");
  const reading = rejection(globals.os.system("sleep 99"), InterpreterError);
  process.kill(globals.parent, "SIGKILL");
  expect((await reading).reason).toBe("killed");
  await untilEnded(globals.pid);
  expect((await pool.runPath("a.py")).globals.parent).not.toBe(globals.parent);
});
