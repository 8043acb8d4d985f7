import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Launch } from "../../src/launch/launch.js";
import { quoteWord, shellCommand, splitWords } from "../../src/launch/shell.js";
import { execute } from "../support/cli.js";
import { launchOf, makeVenv } from "../support/environment.js";
import { project } from "../support/project.js";
import { newestPython, oldestAndNewest } from "../support/pythons.js";

const PRINTABLE = ["plain", "", "a b", "it's", `'"$x\`!\\`, "*", "~", "#", "=x", "größe 日本", "{a,b}", "a;b&c"];

test("a quoted word comes out of the shell as it went in, and holds no control character", () => {
  const words = [...PRINTABLE, "line\nend", "\x1b[2J'\\", "\u202e1"];
  const line = words.map((word) => quoteWord(word, "posix")).join(" ");
  expect(line).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  expect(
    execute("bash", ["-c", `printf '%s\\0' ${line}`])
      .stdout.split("\0")
      .slice(0, -1),
  ).toEqual(words);
});

test("a launch in one string is split as a shell would", () => {
  expect(splitWords(PRINTABLE.map((word) => quoteWord(word, "posix")).join("  "), "posix")).toEqual(PRINTABLE);
  expect(splitWords('-c "print(\\"a\\")" b\\ c', "posix")).toEqual(["-c", 'print("a")', "b c"]);
  expect(splitWords('"D:\\My App\\a.py" src\\b', "powershell")).toEqual(["D:\\My App\\a.py", "src\\b"]);
  expect(splitWords(`${"a".repeat(99)} 'open`, "posix")).toBeUndefined();
});

describe("the plain command", () => {
  const files = {
    "it's src/shop/__init__.py": "",
    "it's src/shop/tax.py": "import sys\ndef main(): print(__name__, sys.argv[1:])\nif __name__ == '__main__': main()",
    "tool.py": "import shop.tax, sys; print(__name__, sys.argv[1:])",
  };

  async function repaired(words: string[], main?: Launch["main"]) {
    const cwd = project(files);
    const launch = await launchOf(newestPython.path, words, { cwd });
    const sysPath = [{ path: join(cwd, "it's src"), origin: "repair" } as const, ...launch.startup.sysPath];
    const command = shellCommand({ ...launch, sysPath, main: main ?? launch.main });
    return { command, ...execute("bash", ["-c", command], { cwd }) };
  }

  test.each([[[]], [["-I"]]])("carries a repaired path, with the flags %j", async (flags) => {
    const asModule = await repaired([...flags, "it's src/shop/tax.py", "a b"], { kind: "module", name: "shop.tax" });
    expect(asModule.stdout).toBe("__main__ ['a b']\n");
    expect(asModule.command.startsWith(`PYTHONPATH="it's src" `)).toBe(flags.length === 0);
    expect((await repaired([...flags, "tool.py", "a b"])).stdout).toBe("__main__ ['a b']\n");
    expect((await repaired([...flags, "shop.tax:main", "a b"])).stdout).toBe("shop.tax ['a b']\n");
  });

  test.each(oldestAndNewest)("keeps a misleading working folder off the path on 3.$minor", async ({ path: python }) => {
    const root = project({
      "craft/colorsys.py": "",
      "craft/tool.py": "import colorsys; print(colorsys.ONE_THIRD > 0)",
    });
    const cwd = join(root, "craft");
    const launch = await launchOf(python, ["tool.py"], { cwd });
    const sysPath = [{ path: root, origin: "repair" } as const, ...launch.startup.sysPath];
    const command = shellCommand({ ...launch, sysPath, main: { kind: "module", name: "craft.tool" } });
    expect(execute("bash", ["-c", command], { cwd }).stdout).toBe("True\n");
  });

  test("says `python` only where that name leads to this interpreter", async () => {
    const cwd = project(files);
    const { python } = makeVenv(newestPython.path, join(cwd, ".venv"));
    const commandWith = async (PATH: string) =>
      shellCommand(await launchOf(python, ["-u", "./tool.py"], { cwd, env: { PATH } }));
    expect(await commandWith(dirname(python))).toBe("python -u ./tool.py");
    expect(await commandWith(dirname(newestPython.path))).toBe(".venv/bin/python -u ./tool.py");
  });
});
