import { describe, expect, test } from "vitest";
import { pythons } from "../support/pythons.js";
import { HEAVY, USES_HEAVY, why } from "./support.js";

const requiring = (range: string) => ({ "pyproject.toml": `[project]\nname = "x"\nrequires-python = "${range}"\n` });
const CALL = ["-c", "import app; print(app.report())"];

test("only the names that lead to the module are moved", async () => {
  const app = "import os, heavy\ndef report():\n    return heavy.work()\n";
  const { fix, read, run } = await why("heavy", { ...HEAVY, "app.py": app });
  fix();
  expect(read("app.py")).toBe("import os\ndef report():\n    import heavy\n\n    return heavy.work()\n");
  expect([run().stdout, run(...CALL).stdout]).toEqual(["", "heavy loads\n1\n"]);
});

test("two submodules of one package go into one function", async () => {
  const files = {
    "app.py": "import p.a\nimport p.b\ndef report():\n    return p.a.X + p.b.X\n",
    "p/__init__.py": "",
    "p/a.py": "X = 1\n",
    "p/b.py": "X = 2\n",
  };
  const { fix, run } = await why("p", files);
  fix();
  expect(run("-c", "import app, sys; print('p' in sys.modules, app.report())").stdout).toBe("False 3\n");
});

test("in a function that start-up calls, the import goes just before its use", async () => {
  const main = (first: string, second: string) => `def main():
    if len(sys.argv) == 1:
        return
    elif sys.argv[1] == "a":
${first}        # Why.
        print(heavy.work())
    else:
${second}        for _ in "ab":
            print(heavy.work())
main()
`;
  const { fix, read, run } = await why("heavy", { ...HEAVY, "app.py": `import sys\nimport heavy\n${main("", "")}` });
  fix();
  expect(read("app.py")).toBe(`import sys\n${main("        import heavy\n\n", "        import heavy\n\n")}`);
  expect([run().stdout, run("app.py", "a").stdout]).toEqual(["", "heavy loads\n1\n"]);
});

test("an import that only a later Python would defer is moved", async () => {
  const { fix, run } = await why("heavy", { ...HEAVY, "app.py": `__lazy_modules__ = ["heavy"]\n${USES_HEAVY}` });
  fix();
  expect([run().stdout, run(...CALL).stdout]).toEqual(["", "heavy loads\n1\n"]);
});

describe("where a move would take the name from another file", () => {
  const files = { ...HEAVY, "app.py": `"""Doc."""\n${USES_HEAVY}`, "test_app.py": "from app import heavy\n" };

  test("the module is listed in __lazy_modules__", async () => {
    const { fix, read, deferrals } = await why("heavy", { ...files, ...requiring(">=3.9") });
    fix();
    expect(deferrals).toEqual(["app.py:2 lazy-modules"]);
    expect(read("app.py")).toBe(`"""Doc."""\n__lazy_modules__ = ["heavy"]\n\n${USES_HEAVY}`);
  });

  test("a list that is there grows", async () => {
    const { fix, read } = await why("heavy", { ...files, "app.py": `__lazy_modules__ = ("json",)\n${USES_HEAVY}` });
    fix();
    expect(read("app.py")).toBe(`__lazy_modules__ = ("json", "heavy",)\n${USES_HEAVY}`);
  });

  test("nothing serves if no Python that honours the list is allowed", async () => {
    const { deferrals } = await why("heavy", { ...files, ...requiring(">=3.9,<3.15") });
    expect(deferrals).toEqual(["app.py:2 test_app.py imports `heavy` from app"]);
  });
});

describe.each(pythons.filter(({ minor }) => minor >= 15))("on Python 3.$minor", ({ path: python }) => {
  test.each([
    [">=3.15", "import os, heavy\n", "import os\nlazy import heavy\n"],
    [">=3.15", "import heavy  # slow\n", "lazy import heavy  # slow\n"],
    [">=3.9", "import heavy\n", '__lazy_modules__ = ["heavy"]\n\nimport heavy\n'],
  ])("with %s, %j becomes %j", async (range, before, after) => {
    const rest = "report = lambda: heavy.work()\n";
    const { fix, read, run } = await why(
      "heavy",
      { ...HEAVY, ...requiring(range), "app.py": before + rest },
      { python },
    );
    fix();
    expect(read("app.py")).toBe(after + rest);
    expect([run().stdout, run(...CALL).stdout]).toEqual(["", "heavy loads\n1\n"]);
  });

  test("a lazy import loads where start-up uses its name, and nowhere else", async () => {
    const app = `lazy ${USES_HEAVY}`;
    expect((await why("heavy", { ...HEAVY, "app.py": app }, { python })).chains).toEqual([]);
    const used = await why("heavy", { ...HEAVY, "app.py": `${app}report()\n` }, { python });
    expect(used.chains).toEqual(["app.py:4 call, app.py:3 lazy"]);
  });
});
