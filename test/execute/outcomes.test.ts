import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check } from "../../dist/index.js";
import { cleanEnv, mainspring } from "../support/cli.js";
import { project } from "../support/project.js";
import { newestPython, oldestAndNewest, pythons } from "../support/pythons.js";
import { appOf, checkWords, executed } from "./support.js";

/** True, though no prediction can know it. */
const UNFORESEEN = "__import__('os').getpid() > 0";
const touch = (name: string) => `open(${JSON.stringify(name)}, "w").close()\n`;

describe.each(oldestAndNewest)("3.$minor", ({ path: python }) => {
  test("what could not be predicted becomes a finding of the usual rule, once for each cause", () => {
    const cwd = appOf({
      cart: `if ${UNFORESEEN}:\n    from app.tax import RATE\nclass Cart: pass\n`,
      tax: `RATE = 7\nif ${UNFORESEEN}:\n    from app.cart import Cart\n`,
      lost: `import importlib, os\nimportlib.import_module("app.gone" + str(os.getpid())[:0])\n`,
      price: `import decimal\ndecimal.Decimal("seven")\n`,
      first: "import json, app.price\n",
      second: "import json, app.price\n",
      sound: "import json\n",
    });
    const { status, outcomes, errors, predicted, report } = executed(cwd, [], { python });
    expect(outcomes).toEqual({
      app: "ok",
      "app.cart": "ImportError at app/tax.py:3",
      "app.tax": "ok",
      "app.lost": "ModuleNotFoundError at app/lost.py:2",
      "app.price": "InvalidOperation at app/price.py:2",
      "app.first": "InvalidOperation at app/price.py:2",
      "app.second": "InvalidOperation at app/price.py:2",
      "app.sound": "ok",
    });
    expect(errors.toSorted()).toEqual([
      "circular-import app/tax.py:3",
      "module-not-found app/lost.py:2",
      "raises-on-import app/price.py:2",
    ]);
    expect(report.findings.find(({ rule }) => rule === "raises-on-import")?.modules).toHaveLength(3);
    expect({ status, predicted }).toEqual({ status: 1, predicted: [] });
  });
});

describe("an outcome is that of a new interpreter", () => {
  test("where a module works only after another", () => {
    const cwd = appOf({
      setup: "import decimal\ndecimal.getcontext().traps[decimal.InvalidOperation] = False\n",
      model: 'import decimal\ndecimal.Decimal("seven")\n',
      right1: "import app.setup, app.model\n",
      right2: "import app.setup, app.model\n",
      wrong: "import app.model, app.setup\n",
    });
    expect(executed(cwd).outcomes).toMatchObject({
      "app.model": "InvalidOperation at app/model.py:2",
      "app.right1": "ok",
      "app.right2": "ok",
      "app.wrong": "InvalidOperation at app/model.py:2",
    });
  });

  test("where a module fails only in a fork", () => {
    const cwd = appOf({
      __init__: "import os\nPID = os.getpid()\n",
      a: "import app, os\nassert app.PID == os.getpid()\n",
      b: "",
      c: "",
    });
    expect(executed(cwd)).toMatchObject({ status: 0, outcomes: { "app.a": "ok" } });
  });

  test("where a package starts a thread that its modules need", () => {
    const __init__ =
      "import threading, time\nWORKER = threading.Thread(target=time.sleep, args=[60], daemon=True)\nWORKER.start()\n";
    const needsIt = "import app\nassert app.WORKER.is_alive()\n";
    expect(executed(appOf({ __init__, a: needsIt, b: needsIt, c: needsIt })).status).toBe(0);
  });

  test("after an edit that keeps the size and the time, and no bytecode is left in the project", () => {
    const cwd = appOf({ a: 'import decimal\ndecimal.Decimal("1")\n', b: "", c: "" });
    const env = { PYTHONDONTWRITEBYTECODE: undefined };
    const file = join(cwd, "app", "a.py");
    expect(executed(cwd, [], { env }).status).toBe(0);
    const { atime, mtime } = statSync(file);
    writeFileSync(file, 'import decimal\ndecimal.Decimal("x")\n');
    utimesSync(file, atime, mtime);
    expect(executed(cwd, [], { env }).status).toBe(1);
    expect(readdirSync(cwd, { recursive: true }).filter((name) => !/\.(py|toml)$/.test(String(name)))).toEqual(["app"]);
  });
});

describe("what is executed", () => {
  const others = {
    "pyproject.toml":
      '[project]\nname = "app"\n[project.scripts]\ntill = "app.cli:main"\n[tool.mainspring]\nnever-execute = ["app.risky"]\n',
    "setup.py": touch("setup.ran"),
    "wipe.py": touch("wipe.ran"),
    "helper.py": touch("helper.ran"),
    "guarded.py": `import helper\n${touch("guarded.ran")}if __name__ == "__main__":\n    ${touch("main.ran")}`,
  };
  const modules = {
    __main__: touch("dunder.ran"),
    risky: touch("risky.ran"),
    cli: `${touch("cli.ran")}def main():\n    ${touch("till.ran")}`,
  };
  const ran = (cwd: string) => readdirSync(cwd).filter((name) => name.endsWith(".ran"));

  test("is modules, and never a program, a main or an exempt module", () => {
    const cwd = appOf(modules, others);
    expect(executed(cwd).predicted.toSorted()).toEqual(["-m app", "app.__main__", "app.risky", "setup", "wipe"]);
    expect(ran(cwd)).toEqual(["cli.ran", "guarded.ran", "helper.ran"]);
  });

  test("is nothing without the flag, whatever the settings say", () => {
    for (const setting of ["", "execute = true\n"]) {
      const cwd = appOf(modules, { ...others, "pyproject.toml": others["pyproject.toml"] + setting });
      mainspring(["check", "--python", newestPython.path], { cwd, env: { MAINSPRING_EXECUTE: "1" } });
      expect(ran(cwd)).toEqual([]);
    }
  });

  test("leaves the prediction standing for what lies under the guard", () => {
    const cwd = appOf({}, { "tool.py": 'if __name__ == "__main__":\n    from app import gone\n' });
    expect(executed(cwd)).toMatchObject({ status: 1, predicted: ["tool.py"] });
  });
});

test("a missing variable is named as the cause, and --env-file supplies it", () => {
  const cwd = appOf(
    { settings: 'import os\nKEY = os.environ["APP_KEY"]\nassert KEY == "a b"\n' },
    { ci: '  # keys\r\nPEM="one\ntwo"\nEMPTY=\nexport APP_KEY = a b # spaced\n' },
  );
  const { status, report } = executed(cwd);
  expect({ status, cause: report.findings[0]?.cause }).toEqual({
    status: 1,
    cause: expect.stringContaining("APP_KEY"),
  });
  expect(executed(cwd, ["--env-file", "ci"]).status).toBe(0);
});

test.each([
  ["--jobs 0", "--jobs takes a whole number"],
  ["--timeout soon", "--timeout takes a number of seconds"],
  ["--env-file app/a.py", "app/a.py:1: expected NAME=value"],
])("%s is refused before anything executes", (flags, message) => {
  const cwd = appOf({ a: touch("a.ran") });
  const { status, stderr } = mainspring([...checkWords(), ...flags.split(" ")], { cwd });
  expect({ status, stderr, ran: existsSync(join(cwd, "a.ran")) }).toEqual({
    status: 2,
    stderr: expect.stringContaining(message),
    ran: false,
  });
});

test("--verbose lists the slowest imports, and the wrong predictions", () => {
  const cwd = appOf({ slow: "import time\ntime.sleep(1)\n", price: 'import decimal\ndecimal.Decimal("seven")\n' });
  const { stdout } = mainspring([...checkWords(), "--verbose"], { cwd });
  expect(stdout).toMatch(/Slowest to import first:\n +\d+\.\d\d s {2}app\.slow\n/);
  expect(stdout).toContain("  app.price\n    predicted: ok\n    observed:  fails at app/price.py:2: InvalidOperation");
});

test("a package that its build renames is imported by its real name", () => {
  const settings = '[project]\nname = "ed"\n[tool.setuptools]\npackage-dir = { ed = "lib" }\npackages = ["ed"]\n';
  const cwd = project({
    "pyproject.toml": settings,
    "lib/__init__.py": "",
    "lib/a.py": "import ed.b\n",
    "lib/b.py": "",
  });
  expect(executed(cwd)).toMatchObject({ outcomes: { ed: "ok", "ed.a": "ok", "ed.b": "ok" }, predicted: [] });
});

test("the Node API offers it", async () => {
  const cwd = appOf({ price: 'import decimal\ndecimal.Decimal("seven")\n' });
  const { modules } = await check([], { cwd, python: newestPython.path, env: cleanEnv(), execute: true, jobs: 1 });
  expect(modules.at(-1)).toMatchObject({ basis: "observed", outcome: { exception: "InvalidOperation" } });
});

test.each(pythons.filter(({ minor }) => minor >= 15))("lazy imports are resolved, on 3.$minor", ({ path: python }) => {
  const cwd = appOf({
    a: "lazy import decimal\nlazy from app.b import VALUE\n",
    b: `if not ${UNFORESEEN}:\n    VALUE = 1\n`,
    c: "lazy import app.gone\n",
  });
  const { outcomes, errors } = executed(cwd, [], { python });
  expect(outcomes).toMatchObject({ "app.a": "ok", "app.b": "ok", "app.c": "ok" });
  expect(errors).toEqual(["name-not-found app/a.py:2", "module-not-found app/c.py:1"]);
});

test("a module that only its application's order lets load gets a note", () => {
  const modules = {
    setup: "import decimal\ndecimal.getcontext().traps[decimal.InvalidOperation] = False\n",
    model: 'import decimal\ndecimal.Decimal("seven")\n',
    web: "from app import setup, model\napi = print\n",
  };
  const { status, report } = executed(appOf(modules, { Procfile: "web: gunicorn app.web:api\n" }));
  expect(report.findings).toMatchObject([{ rule: "raises-on-import", severity: "note", modules: ["app.model"] }]);
  expect(status).toBe(0);
});

test.runIf(process.platform === "linux")(
  "programs share what they begin by importing, and fail each for itself",
  () => {
    const program = (line = "") => `import app.heavy\n${line}\nif __name__ == "__main__":\n    pass\n`;
    const programs = ["a", "b", "c", "d", "e", "f"].map((name) => [`${name}.py`, program()]);
    const cwd = appOf(
      { heavy: 'with open("count", "a") as file:\n    file.write("x")\n' },
      { ...Object.fromEntries(programs), "g.py": program('import decimal; decimal.Decimal("seven")') },
    );
    expect(executed(cwd).outcomes).toMatchObject({ "a.py": "ok", "f.py": "ok", "g.py": "InvalidOperation at g.py:2" });
    expect(readFileSync(join(cwd, "count"), "utf8").length).toBeLessThan(programs.length);
  },
);
