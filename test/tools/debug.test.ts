import { describe, expect, test } from "vitest";
import { mainspring } from "../support/cli.js";
import { inTerminal, isPosix } from "../support/processes.js";
import { project } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";

const files = {
  "cmd.py": "OWNER = 'user'\n",
  "shop/__init__.py": "",
  "shop/tax.py": "def tax(price):\n    return 700 // price\n",
  "shop/report.py": `import sys, cmd
from .tax import tax
TITLE = "yearly"
def main():
    print("tax is", tax(int(sys.argv[1])), cmd.OWNER)
if __name__ == "__main__":
    main()
`,
  // Unbuffered, since pdb's handler of Ctrl-C prints, and fails if it interrupts a `print`.
  "spin.py": "import os, time\nos.write(1, b'spinning\\n')\nwhile True:\n    time.sleep(0.01)\n",
};

describe.each(oldestAndNewest)("3.$minor", ({ path: python }) => {
  const debug = ["debug", "--quiet", "--python", python];
  const typing = (...commands: string[]) => commands.map((command): [string, string] => ["(Pdb) ", `${command}\n`]);

  test.runIf(isPosix)("steps, keeps breakpoints over a restart, and sees edits", () => {
    const edit = `!open("shop/tax.py", "w").write("def tax(price):\\n    return -price\\n")`;
    const steps = typing(
      "next",
      "break shop/tax.py:2",
      "continue",
      "where",
      edit,
      "restart 50",
      "continue",
      "continue",
      "quit",
    );
    const { screen, status } = inTerminal([...debug, "shop/report.py", "100"], steps, { cwd: project(files) });
    expect(screen).toMatch(/^> \S+report\.py\(1\)<module>\(\)\n-> import sys, cmd\n/);
    expect(screen).toMatch(/where\n {2}\S+report\.py\(7\)<module>.*\n.*\n {2}\S+report\.py\(5\)main/);
    expect(screen).toMatch(/-> return -price\n.*continue\ntax is -50 user\n/);
    expect(status).toBe(0);
  });

  test.runIf(isPosix)("Ctrl-C breaks into the running program", () => {
    const steps: [string, string][] = [...typing("continue"), ["spinning", "\x03"], ...typing("quit")];
    const { screen, status } = inTerminal([...debug, "spin.py"], steps, { cwd: project(files) });
    expect(screen.match(/Program interrupted/g)).toHaveLength(1);
    expect(status).toBe(0);
  });

  test.runIf(isPosix)("--post-mortem stops at the exception, with main's globals intact", () => {
    const steps = typing("p price", "up", "p TITLE, [name for name in globals() if 'pdb' in name]", "continue");
    const words = [...debug, "--post-mortem", "shop/report.py", "0"];
    const { screen, status } = inTerminal(words, steps, { cwd: project(files) });
    expect(screen.match(/File ".*/g)).toHaveLength(3);
    expect(screen).toMatch(/ZeroDivisionError.*\n0\n.*\('yearly', \[\]\)\n/s);
    expect(status).toBe(1);
  });

  test("--post-mortem does not stop a program that works", () => {
    const result = mainspring([...debug, "--post-mortem", "shop/report.py", "100"], { cwd: project(files) });
    expect(result).toMatchObject({ status: 0, stdout: "tax is 7 user\n", stderr: "" });
  });

  test("an entry point is stopped at the first line of its function", () => {
    const { stdout } = mainspring([...debug, "shop.report:main"], { cwd: project(files), input: "quit\n" });
    expect(stdout).toMatch(/^> \S+report\.py\(5\)main\(\)/);
  });

  test("a file that does not compile gets Python's message, and no session", () => {
    const result = mainspring([...debug, "bad.py"], { cwd: project({ "bad.py": "def (" }) });
    expect(result).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(/^ {2}File ".*bad\.py"/) });
  });
});
