import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test, vi } from "vitest";
import { InterpreterError } from "../../src/index.js";
import { hasProc, libraryUrl, poolIn, python, rejection, runSource, startIn, untilEnded } from "../support/api.js";
import { type Files, project } from "../support/project.js";

describe("a process that ends", () => {
  test("killed in the middle of a call, it rejects every pending call with the cause", async () => {
    const onStdout = () => process.kill(lasting.pid, "SIGKILL");
    const { lasting } = await startIn({ "slow.py": "import time\nprint('in')\ntime.sleep(99)" }, { onStdout });
    const calls = [lasting.runPath("slow.py"), lasting.modules(), lasting.importModule("os")];
    for (const error of await Promise.all(calls.map((call) => rejection(call, InterpreterError)))) {
      expect(error).toMatchObject({ reason: "killed", signal: "SIGKILL", message: "Python was killed by SIGKILL" });
    }
    expect((await rejection(lasting.modules(), InterpreterError)).signal).toBe("SIGKILL");
  });

  test("os._exit is noticed although a detached grandchild holds the pipes", async () => {
    const source = `import os, subprocess, sys
print(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"], start_new_session=True).pid)
os._exit(5)`;
    const error = await rejection(runSource(source), InterpreterError);
    process.kill(Number(error.stdout));
    expect([error.reason, error.exitCode]).toEqual(["exited", 5]);
  });

  test("an interpreter that cannot start is quoted", async () => {
    const error = await rejection(runSource("", { env: { PYTHONHOME: project() } }), InterpreterError);
    expect(error.message).toContain("Fatal Python error");
  });

  test("an abort takes the script's subprocesses with it", async () => {
    const source =
      "import subprocess, sys\nsubprocess.run([sys.executable, '-uc', 'import os, time; print(os.getpid()); time.sleep(99)'])";
    const controller = new AbortController();
    const options = { signal: controller.signal, onStdout: () => controller.abort("enough") };
    const error = await rejection(runSource(source, options), InterpreterError);
    expect([error.reason, error.cause]).toEqual(["aborted", "enough"]);
    await untilEnded(Number(error.stdout));
  });

  test("a time-out ends a loop that never lets the interpreter run", async () => {
    const error = await rejection(runSource("sum(range(10**15))", { timeout: 500 }), InterpreterError);
    expect(error).toMatchObject({ reason: "timeout", message: "Python timed out after 500 ms" });
  });

  test("a script that closes every descriptor does not hang its caller", async () => {
    await rejection(runSource("import os, time\nos.closerange(3, 1024)\ntime.sleep(99)"), InterpreterError);
  });

  test("a signal handler that raises between calls does not hang the next", async () => {
    const run = await runSource(`import os, signal, threading
def fail(*_):
    print("raising")
    raise RuntimeError
signal.signal(signal.SIGTERM, fail)
threading.Thread(target=threading.Event().wait).start()
pid = os.getpid()`);
    process.kill(run.globals.pid, "SIGTERM");
    await vi.waitUntil(() => run.stdout, { timeout: 20_000 });
    await rejection(run.globals.os.getpid(), InterpreterError);
  });

  test("close() ends a thread that never does", async () => {
    const run = await runSource(
      "import os, threading\npid = os.getpid()\nthreading.Thread(target=threading.Event().wait).start()",
      { timeout: 3000 },
    );
    await run.close();
    await untilEnded(run.globals.pid);
  });
});

describe("the channel", () => {
  test.runIf(hasProc)("is out of reach of what a script prints, forks or spawns", async () => {
    const run = await runSource(`import os, subprocess, sys
os.write(1, bytes(range(256)))
for descriptor in range(3, 20):
    try: os.write(descriptor, b"noise")
    except OSError: pass
inherited = subprocess.run("ls -l /proc/self/fd", shell=True, close_fds=False, capture_output=True, text=True).stdout
child = os.fork()
if child == 0:
    sys.exit(9)
status = os.waitstatus_to_exitcode(os.wait()[1])
sys.stdout = None`);
    expect([run.globals.status, run.stdoutBytes.length]).toEqual([9, 256]);
    expect(run.globals.inherited).toContain("pipe:");
    expect(run.globals.inherited).not.toContain("socket:");
    expect(await run.globals.os.getpid()).toBeGreaterThan(0);
  });

  test("100 MB of output all arrives, before the result", async () => {
    let streamed = 0;
    const onStdout = (chunk: string) => (streamed += chunk.length);
    const run = await runSource("for _ in range(1000): print('é' * 49_999 + 'x')", { onStdout });
    expect([streamed, run.stdout.length, run.stdoutBytes.length]).toEqual([50_001_000, 50_001_000, 100_000_000]);
  });

  test("200 calls at once each get their own answer and output", async () => {
    const files = { "a.py": "print(n)\nsquare = n * n" };
    const numbers = Array.from({ length: 200 }, (_, n) => n);
    const { signal } = new AbortController();
    for (const runner of [(await startIn(files)).lasting, poolIn(files, { size: 4 }).pool]) {
      const answers = numbers.map(async (n) => {
        await using run = await runner.runPath("a.py", { initGlobals: { n }, signal });
        return [run.stdout, run.globals.square];
      });
      expect(await Promise.all(answers)).toEqual(numbers.map((n) => [`${n}\n`, n * n]));
    }
  });
});

/** Starts a Node program that has the built library as `api`, and the interpreter's path as `python`. */
function startNode(program: string, files: Files) {
  const prelude = `import * as api from ${JSON.stringify(libraryUrl)};\nconst python = ${JSON.stringify(python)};\n`;
  const cwd = project({ ...files, "program.mjs": prelude + program });
  return {
    cwd,
    node: spawn(process.execPath, ["--expose-gc", "program.mjs"], { cwd, stdio: ["ignore", "pipe", "inherit"] }),
  };
}

describe("Node's end", () => {
  test("nothing that is left open keeps Node alive, and each ends in good order", async () => {
    const { cwd, node } = startNode(
      `const runners = [api, api.createPool({ python }), await api.startPython({ python })];
      globalThis.runs = await Promise.all(runners.map((it, n) => it.runPath("a.py", { initGlobals: { n }, ...(n ? {} : { python, stdin: "x".repeat(1e7) }) })));
      console.log(JSON.stringify(runs.map((run) => run.globals.pid)));`,
      { "a.py": "import os\npid = os.getpid()\nfile = open(str(n), 'w')\nfile.write('kept')" },
    );
    const [output, [exitCode]] = await Promise.all([text(node.stdout), once(node, "exit")]);
    expect(exitCode).toBe(0);
    await untilEnded(...JSON.parse(output));
    expect(["0", "1", "2"].map((name) => readFileSync(join(cwd, name), "utf8"))).toEqual(["kept", "kept", "kept"]);
  });

  test.each(["process.kill(process.pid, 'SIGKILL')", "process.exit()"])("no Python outlives %s", async (ending) => {
    const { cwd, node } = startNode(
      `let seen = "";
      process.env.TMPDIR = process.cwd();
      const onStdout = (line) => (seen += line).split("\\n").length > 3 && process.stdout.write(seen, () => ${ending});
      api.runPath("a.py", { python, onStdout });
      api.createPool({ python }).runPath("a.py", { onStdout });
      (await api.startPython({ python })).runPath("a.py", { onStdout });`,
      { "a.py": "import os\nos.write(1, b'%d %d\\n' % (os.getpid(), os.getppid()))\nsum(range(10**15))" },
    );
    const pids = (await text(node.stdout)).trim().split(/\s+/).map(Number);
    expect(pids).toHaveLength(6);
    await untilEnded(...pids);
    expect(readdirSync(cwd).sort()).toEqual(["a.py", "program.mjs"]);
  });
});

describe.runIf(hasProc)("nothing grows", () => {
  const census = `import { readdirSync, readFileSync } from "node:fs";
    const read = (path) => { try { return readFileSync(path, "utf8"); } catch { return ""; } };
    const family = (pid) => [pid, ...read(\`/proc/\${pid}/task/\${pid}/children\`).split(" ").filter(Boolean).flatMap(family)];
    async function census() {
      for (const _ of [1, 2, 3]) { gc(); await new Promise((resolve) => setTimeout(resolve, 200)); }
      const all = family(process.pid);
      const pages = all.slice(1).map((pid) => Number(read(\`/proc/\${pid}/statm\`).split(" ")[1]));
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      const descriptors = all.flatMap((pid) => readdirSync(\`/proc/\${pid}/fd\`)).length;
      return { processes: all.length, descriptors, node: heapUsed + arrayBuffers, python: 4096 * pages.reduce((a, b) => a + b, 0) };
    }`;

  test.each(["api.createPool({ python })", "await api.startPython({ python })"])(
    "over 1,000 runs on %s",
    async (runner) => {
      const { node } = startNode(
        `${census}
      const runner = ${runner};
      const repeat = async (count) => { while (count--) await (await runner.runPath("a.py")).close(); };
      await repeat(100);
      const before = await census();
      await repeat(1000);
      console.log(JSON.stringify([before, await census()]));`,
        { "a.py": "data = b'x' * 100_000\nprint('x' * 5000)\ndef cycle(): return data" },
      );
      const [before, after] = JSON.parse(await text(node.stdout));
      expect([after.processes, after.descriptors]).toEqual([before.processes, before.descriptors]);
      // A run that leaked would hold 100 kB.
      expect(after.node - before.node).toBeLessThan(2e6);
      expect(after.python - before.python).toBeLessThan(2e6);
    },
  );

  test("when the results of an interpreter that lasts are forgotten", async () => {
    const { node } = startNode(
      `${census}
      const lasting = await api.startPython({ python });
      const { count } = await lasting.importModule("tracker");
      const forget = async () => void (await lasting.runPath("a.py"));
      for (let run = 0; run < 20; run++) await forget();
      await census();
      console.log(await count());`,
      {
        "tracker.py":
          "import gc, weakref\nalive = weakref.WeakSet()\ndef count(): return [gc.collect(), len(alive)][1]",
        "a.py": "import tracker\ndef f(): pass\ntracker.alive.add(f)",
      },
    );
    expect(await text(node.stdout)).toBe("0\n");
  });

  test("when results are forgotten, and errors are kept", async () => {
    const { node } = startNode(
      `${census}
      const pool = api.createPool({ python });
      const errors = [];
      let most = 0;
      for (let count = 0; count < 150; count++) {
        await pool.runPath("a.py");
        if (count < 40) await pool.runPath("bad.py").catch((error) => errors.push(error));
        most = Math.max(most, family(process.pid).length);
      }
      console.log(JSON.stringify([most, (await census()).processes, errors[0].globals.x]));`,
      { "a.py": "def f(): pass", "bad.py": "x = 1\nx / 0" },
    );
    const [most, left, kept] = JSON.parse(await text(node.stdout));
    expect(most).toBeLessThan(100);
    // Node, the warm interpreter, its two spares and the latest errors.
    expect([left, kept]).toEqual([4 + 16, 1]);
  });
});
