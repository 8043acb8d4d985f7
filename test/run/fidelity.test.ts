// The program must not be able to tell: each launch is run by plain python and by `run`, and must look the same.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { cliPath, type ExecuteOptions, execute, mainspring } from "../support/cli.js";
import { inTerminal, isPosix } from "../support/processes.js";
import { project } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";

const LOOK = `import sys
modules = sorted(sys.modules)
names = {name: type(value).__name__ if name[2:-2] in ("loader", "spec", "builtins") else value
         for name, value in sorted(globals().items()) if name.startswith("__")}
import os
print(modules, names, sys.path, sys.argv, getattr(sys, "orig_argv", None), sys.flags, sep="\\n")
print(sorted(os.environ.items()), os.open(os.devnull, os.O_RDONLY), sys.excepthook is sys.__excepthook__)
print(sys.modules["__main__"].__dict__ is globals(), sys.pycache_prefix, sys.dont_write_bytecode)
`;
const STACK = "import traceback, warnings\ntraceback.print_stack()\nwarnings.warn('up', stacklevel=2)\n";

const files = {
  "look.py": LOOK,
  "batch.py": `@echo off\n${LOOK}`,
  "stack.py": STACK,
  "crash.py": "def divide():\n    return 1 / 0\ndivide()\n",
  "broken.py": "def (:\n",
  "kit/__init__.py": "",
  "kit/__main__.py": LOOK,
  "app/__main__.py": LOOK,
  "app.zip": zipSync({ "__main__.py": Buffer.from(LOOK) }),
};

describe.each(oldestAndNewest)("3.$minor", ({ path: python }) => {
  function expectSame(launch: string[], options: ExecuteOptions, own = ["--quiet"]) {
    const plain = execute(python, launch, options);
    expect(mainspring(["run", ...own, "--python", python, ...launch], options)).toEqual(plain);
    return plain;
  }

  test.each([
    "look.py one --two",
    "-m look one",
    "-m kit",
    "app",
    "app.zip",
    "-E look.py",
    "-E -x batch.py",
    "-S -m kit",
    "-I app.zip",
    "-OO -X utf8 -W error look.py",
  ])("%s sees what it sees under python", (launch) => {
    expect(expectSame(launch.split(" "), { cwd: project(files) }).status).toBe(0);
  });

  test("so do -c and standard input", () => {
    expect(expectSame(["-c", LOOK, "one"], { cwd: project() }).status).toBe(0);
    expect(expectSame(["-", "one"], { cwd: project(), input: LOOK }).status).toBe(0);
  });

  test.each(["stack.py", "-m stack"])("%s has no frame of ours below it", (launch) => {
    expect(expectSame(launch.split(" "), { cwd: project(files) }).stderr).toContain("UserWarning: up");
  });

  test.each(["crash.py", "-E crash.py", "-E -m crash", "-E broken.py", "absent.py", "-m absent", "-E -m absent"])(
    "%s fails in Python's words",
    (launch) => {
      expect(expectSame(launch.split(" "), { cwd: project(files) }).status).not.toBe(0);
    },
  );

  test("the user's PYTHONPATH and sitecustomize are kept", () => {
    const cwd = project({ ...files, "extra/sitecustomize.py": "import sys\nprint('customised', sys.path)\n" });
    expect(expectSame(["look.py"], { cwd, env: { PYTHONPATH: join(cwd, "extra") } }).stdout).toContain("customised");
    expectSame(["look.py"], { cwd, env: { PYTHONPATH: "" } });
  });

  test.each([[[]], [["-E"]]])("no file of the user's is hidden or taken for ours, with flags %j", (flags) => {
    const names = ["enum", "json", "token", "types", "typing", "__future__", "mainspring", "_mainspring"];
    const shadows = Object.fromEntries(names.map((name) => [`${name}.py`, `print("my ${name}")\n`]));
    const cwd = project({ ...shadows, "main.py": `import ${names.join(", ")}\n` });
    expect(expectSame([...flags, "main.py"], { cwd, env: { PYTHONPATH: cwd } }).stdout).toContain("my json");
  });

  test.each([[[]], [["-E"]]])("threads, exit handlers and the exit code, with flags %j", (flags) => {
    const main = `import atexit, sys, threading
atexit.register(lambda: print("at exit", sys.stdin.read()))
threading.Timer(0.05, print, ["late thread"]).start()
sys.exit(7)`;
    const plain = expectSame([...flags, "main.py"], { cwd: project({ "main.py": main }), input: "typed" }, []);
    expect(plain).toMatchObject({ status: 7, stdout: "late thread\nat exit typed\n" });
  });

  test.each([[[]], [["-E"]]])("-i goes on in main's globals after an exception, with flags %j", (flags) => {
    const input = "import sys; print(divide.__name__, sys.last_traceback.tb_lineno)\n";
    expect(expectSame([...flags, "-i", "crash.py"], { cwd: project(files), input }).stdout).toBe("divide 3\n");
  });

  test.runIf(process.platform === "linux")(
    "both ends of a pipe that the parent keeps, as make's job server does",
    () => {
      const parent = "import os, subprocess, sys; subprocess.run(sys.argv[1:], pass_fds=os.pipe())";
      const child = "import os; os.write(4, b'job'); print(os.read(3, 3), os.open(os.devnull, 0))";
      const words = ["-c", parent, process.execPath, cliPath, "run", "--python", python, "-c", child];
      expect(execute(python, words).stdout).toBe("b'job' 5\n");
    },
  );

  test.runIf(isPosix)("a working folder that has been deleted", () => {
    const cwd = project({ "main.py": "print('ran')" });
    const words = [process.execPath, cliPath, "run", "--python", python, join(cwd, "main.py")];
    const line = 'mkdir gone && cd gone && rmdir ../gone && exec "$@"';
    expect(execute("/bin/sh", ["-c", line, "sh", ...words], { cwd }).stdout).toBe("ran\n");
  });

  test.runIf(isPosix)("its pipes stay blocking", () => {
    const main = "import os, time\ntime.sleep(0.5)\nprint([os.get_blocking(n) for n in range(3)])";
    expect(expectSame(["main.py"], { cwd: project({ "main.py": main }) }).stdout).toBe("[True, True, True]\n");
  });

  test.runIf(isPosix)("a script behind a link", () => {
    const cwd = project(files);
    symlinkSync("kit/__main__.py", join(cwd, "link"));
    expect(expectSame(["link"], { cwd }).status).toBe(0);
  });

  test.runIf(isPosix)("a script on descriptor 9, with descriptors 3 and 4 open", () => {
    const cwd = project({
      "main.py": "import os\nos.write(4, os.read(3, 9))\nprint(os.open(os.devnull, 0))",
      data: "three ",
    });
    const shell = (...words: string[]) =>
      execute("/bin/sh", ["-c", 'cat main.py | "$@" /dev/fd/9 9<&0 3<data 4>&1 </dev/null', "sh", ...words], { cwd });
    const ours = shell(process.execPath, cliPath, "run", "--python", python);
    expect(ours).toEqual(shell(python));
    expect(ours.stdout).toBe("three 5\n");
  });

  test.runIf(process.platform === "linux")("bytes that are not UTF-8, in an argument and a variable", () => {
    const code = "import os, sys; print(os.fsencode(sys.argv[1]), os.environb[b'ODD'])";
    const line = `ODD="$(printf '\\376')" "$@" "$(printf 'a\\377')"`;
    const { stdout } = execute("/bin/sh", [
      "-c",
      line,
      "sh",
      process.execPath,
      cliPath,
      "run",
      "--python",
      python,
      "-c",
      code,
    ]);
    expect(stdout).toBe("b'a\\xff' b'\\xfe'\n");
  });

  test.runIf(isPosix)("the REPL has the terminal", () => {
    const steps: [string, string][] = [
      [">>> ", "import os; print('tty:', [os.isatty(n) for n in range(3)])\n"],
      ["tty: [True, True, True]", "raise SystemExit(5)\n"],
    ];
    expect(inTerminal(["run", "--python", python], steps, { cwd: project() }).status).toBe(5);
  });
});
