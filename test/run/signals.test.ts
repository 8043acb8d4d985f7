import { describe, expect, test } from "vitest";
import { mainspring } from "../support/cli.js";
import { inTerminal, isPosix, startMainspring } from "../support/processes.js";
import { project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const run = ["run", "--python", newestPython.path];

/** The wake-up descriptor gets a byte for each delivery, even where Python would run the handler once for two. */
const COUNTER = `import os, signal, sys, time
reader, writer = os.pipe()
os.set_blocking(writer, False)
signal.set_wakeup_fd(writer)
signal.signal(getattr(signal, sys.argv[1]), lambda *_: None)
print("ready", flush=True)
os.read(reader, 1)
time.sleep(0.5)
os.write(writer, b".")
print("delivered", len(os.read(reader, 99)))
`;
const SLEEPER = "import time\nprint('ready', flush=True)\ntime.sleep(600)\n";

describe.runIf(isPosix)("signals", () => {
  test("Ctrl-C at a terminal is delivered once", () => {
    const { screen, status } = inTerminal([...run, "-c", COUNTER, "SIGINT"], [["ready", "\x03"]], { cwd: project() });
    expect(screen).toContain("delivered 1");
    expect(status).toBe(0);
  });

  test.each([
    ["SIGINT", "process"],
    ["SIGINT", "group"],
    ["SIGTERM", "process"],
    ["SIGTERM", "group"],
    ["SIGHUP", "process"],
    ["SIGUSR1", "process"],
  ] as const)("%s sent to the %s is delivered once", async (signal, receiver) => {
    const { pid, shows, closed, output } = startMainspring([...run, "-c", COUNTER, signal], { cwd: project() });
    await shows("ready");
    process.kill(receiver === "group" ? -pid : pid, signal);
    expect(await closed).toEqual({ status: 0, signal: null });
    expect(output()).toBe("ready\ndelivered 1\n");
  });

  test.each([[[]], [["-E"]]])("an uncaught Ctrl-C ends in death by SIGINT, with flags %j", (flags) => {
    const cwd = project({ "main.py": SLEEPER });
    const { screen, status } = inTerminal([...run, ...flags, "main.py"], [["ready", "\x03"]], { cwd });
    expect(screen.match(/File /g)).toHaveLength(1);
    expect(screen).toContain("KeyboardInterrupt");
    expect(status).toBe(-2);
  });

  test.each(["SIGTERM", "SIGKILL", "SIGPIPE", "SIGUSR1", "SIGSEGV"])("death by %s is passed on", (signal) => {
    const code = `import resource, signal
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
signal.raise_signal(signal.${signal})`;
    expect(mainspring([...run, "-c", code], { cwd: project() })).toEqual({
      status: null,
      signal,
      stdout: "",
      stderr: "",
    });
  });

  test.each([
    ["SIGTERM", []],
    ["SIGKILL", []],
    ["SIGKILL", ["--exact", "-I"]],
  ] as const)("no Python outlives a mainspring ended by %s %j", async (signal, flags) => {
    const { child, shows, closed } = startMainspring([...run, ...flags, "-c", SLEEPER], { cwd: project() });
    await shows("ready");
    child.kill(signal);
    expect(await closed).toEqual({ status: null, signal });
  });
});
