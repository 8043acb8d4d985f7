import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { execute } from "../support/cli.js";
import { isPosix, startMainspring } from "../support/processes.js";
import { project } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";
import { appOf, checkWords, executed } from "./support.js";

const NO_CORE = "import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))";

describe.runIf(isPosix)("a module that misbehaves", () => {
  test.each(oldestAndNewest)(
    "gets an outcome that says so, and the rest is checked, on 3.$minor",
    ({ path: python }) => {
      const cwd = appOf({
        crashes: `${NO_CORE}\nimport signal\nsignal.raise_signal(signal.SIGSEGV)\n`,
        ends: "import os\nos._exit(0)\n",
        exits: "import sys\nsys.exit(3)\n",
        asks: "input()\n",
        reads: "import sys\nsys.stdin.read()\n",
        floods: "print('x' * 20_000_000)\n",
        forks: "import os, time\nif os.fork() == 0:\n    time.sleep(600)\n",
        returns_twice: "import os\nos.fork()\n",
        threads: "import threading, time\nthreading.Thread(target=time.sleep, args=[600]).start()\n",
        sound: "",
      });
      const { outcomes, report, errors } = executed(cwd, [], { python });
      expect(outcomes).toEqual({
        app: "ok",
        "app.crashes": "the interpreter crashed with SIGSEGV at app/crashes.py:3",
        "app.ends": "the import ended the process, with exit code 0 at app/ends.py:2",
        "app.exits": "SystemExit at app/exits.py:2",
        "app.asks": "EOFError at app/asks.py:1",
        "app.reads": "ok",
        "app.floods": "ok",
        "app.forks": "ok",
        "app.returns_twice": "ok",
        "app.threads": "ok",
        "app.sound": "ok",
      });
      expect(report.execution?.conduct.map(({ name, remark }) => `${name} ${remark.split(" ")[0]}`)).toEqual([
        "app.asks reads",
        "app.floods writes",
        "app.forks forks",
        "app.reads reads",
        "app.returns_twice forks",
        "app.threads leaves",
      ]);
      expect(errors).toEqual(
        expect.arrayContaining(["raises-on-import app/crashes.py:3", "raises-on-import app/ends.py:2"]),
      );
    },
  );

  test("by hanging is one finding for all who import it", () => {
    const importer = "import app.hangs\n";
    const cwd = appOf({ hangs: "import time\ntime.sleep(600)\n", a: importer, b: importer, sound: "" });
    const { outcomes, errors } = executed(cwd, ["--timeout", "1.5"]);
    const late = "the import did not finish within 1.5 s at app/hangs.py:2";
    expect(outcomes).toEqual({ app: "ok", "app.hangs": late, "app.a": late, "app.b": late, "app.sound": "ok" });
    expect(errors).toEqual(["raises-on-import app/hangs.py:2"]);
  });

  test.each(["SIGINT", "SIGKILL"] as const)("does not outlive a check that is ended by %s", async (signal) => {
    const hangs = `import json, os, subprocess, time
child = subprocess.Popen(["sleep", "600"])
open("draft", "w").write(f"{os.getppid()} {os.getpid()} {child.pid}")
os.rename("draft", "pids")
time.sleep(600)
`;
    const cwd = appOf({ hangs, a: "import json\n", b: "import json\n" });
    const temporary = project();
    const { child, closed } = startMainspring(checkWords(), { cwd, env: { TMPDIR: temporary } });
    await vi.waitUntil(() => existsSync(join(cwd, "pids")), { timeout: 60_000 });
    child.kill(signal);
    await closed;
    const pids = readFileSync(join(cwd, "pids"), "utf8").split(" ");
    await vi.waitFor(() => expect([...pids.filter(isRunning), ...readdirSync(temporary)]).toEqual([]), 10_000);
  });
});

/** An orphan stays as a zombie where nobody reaps it. */
function isRunning(pid: string): boolean {
  return /^[^Z]/.test(execute("ps", ["-o", "stat=", "-p", pid]).stdout.trim());
}
