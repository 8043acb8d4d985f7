// The commands that only read must execute nothing that a checkout brings.
import { chmodSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { execute, mainspring } from "../support/cli.js";
import { makeVenv } from "../support/environment.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython, oldestAndNewest } from "../support/pythons.js";

const COMMANDS = [
  ["explain", "app.py"],
  ["explain", "-m", "shop.cart"],
  ["which", "shop.cart", "--from", "app.py"],
  ["check"],
  ["dis", "-m", "shop.cart"],
  ["dis", "app.py"],
  ["pack", "--compile", "--output", "out.pyz", "app.py"],
];
const SHADOWS = "json dis enum re types linecache marshal py_compile importlib/__init__ opcode".split(" ");
const HOOKS = ["setup", "conftest", "sitecustomize", "usercustomize"];

/** A project in which whatever executes leaves a file in `tripped`. */
function checkout(python: string) {
  const tripped = project();
  const wire = (name: string) => `open(${JSON.stringify(join(tripped, name.replace("/", ".")))}, "w").close()\n`;
  const modules = ["shop/__init__", "shop/cart", ...SHADOWS, ...HOOKS];
  const root = project({
    "pyproject.toml": '[project]\nname = "shop"\n',
    "app.py": `${wire("app")}import shop.cart\n`,
    ...Object.fromEntries(modules.map((name) => [`${name}.py`, wire(name)])),
  });
  const plant = (path: string) => {
    const file = join(root, path);
    rmSync(file, { force: true });
    writeFiles(root, { [path]: `#!/bin/sh\n: > "${tripped}/binary"\nexec "${python}" "$@"\n` });
    chmodSync(file, 0o755);
  };
  const addVenv = () => {
    const venv = makeVenv(python, join(root, ".venv"));
    writeFiles(venv.site, { "wire.pth": `import sys; ${wire("pth")}`, "sitecustomize.py": wire("site") });
  };
  return { root, plant, addVenv, wire, trips: () => readdirSync(tripped).sort() };
}

type Checkout = ReturnType<typeof checkout>;
type Variables = Record<string, string>;

/** Each lays a trap, and gives the variables of a user who would walk into it. */
const TRAPS: Record<string, (place: Checkout, python: string) => Variables | undefined> = {
  "an activated venv with start-up hooks, and the project on PYTHONPATH": ({ root, addVenv }) => {
    addVenv();
    return { VIRTUAL_ENV: join(root, ".venv"), PYTHONPATH: root };
  },
  "a .venv whose interpreter was replaced": ({ addVenv, plant }) => {
    addVenv();
    plant(".venv/bin/python");
  },
  "a .venv whose home is in the project": ({ root, plant }) => {
    writeFiles(root, { ".venv/pyvenv.cfg": `home = ${root}/tools\n` });
    for (const path of [".venv/bin/python", "tools/python"]) plant(path);
  },
  "a link to a true interpreter, among files that it would load": ({ root, wire }, python) => {
    mkdirSync(join(root, ".venv/bin"), { recursive: true });
    symlinkSync(python, join(root, ".venv/bin/python"));
    writeFiles(join(root, ".venv/bin"), {
      "linecache.py": wire("link"),
      "python._pth": ".",
      "encodings.py": wire("link"),
    });
  },
  "folders of the project on PATH": ({ root, plant }, python) => {
    for (const path of ["python", "python3", "git", "bin/python", "bin/python3", "bin/git"]) plant(path);
    return { PATH: [".", join(root, "bin"), dirname(python)].join(delimiter) };
  },
};

function tryAll(place: Checkout, python: string, variables: Variables = {}) {
  // With a new cache, so that the interpreter is really started.
  const env = { PATH: dirname(python), MAINSPRING_CACHE_DIR: project(), ...variables };
  for (const words of COMMANDS) {
    const { status, stderr } = mainspring(words, { cwd: place.root, env });
    // The project's `importlib` breaks runpy, which is a right answer for `explain -m`.
    const wanted = words[0] === "explain" && words[1] === "-m" ? 1 : 0;
    expect({ status, tripped: place.trips() }, `${words.join(" ")}: ${stderr}`).toEqual({
      status: wanted,
      tripped: [],
    });
  }
}

describe("nothing executes", () => {
  test.each(Object.entries(TRAPS))("with %s", (_, lay) => {
    const place = checkout(newestPython.path);
    tryAll(place, newestPython.path, lay(place, newestPython.path));
  });

  test.each(oldestAndNewest)("with the project's own .venv on 3.$minor", ({ path: python }) => {
    const place = checkout(python);
    place.addVenv();
    tryAll(place, python);
  });

  test("when the checkout is examined from outside", () => {
    const { root, plant, trips } = checkout(newestPython.path);
    plant("bin/python");
    const env = { PATH: [join(root, "bin"), dirname(newestPython.path)].join(delimiter) };
    for (const words of [
      ["explain", join(root, "app.py")],
      ["check", root],
    ]) {
      expect(mainspring(words, { cwd: project(), env }).stderr).toContain("passed over");
    }
    expect(trips()).toEqual([]);
  });
});

describe("the wires do trip", () => {
  test("under plain Python", () => {
    const { root, addVenv, trips } = checkout(newestPython.path);
    addVenv();
    execute(join(root, ".venv/bin/python"), ["app.py"], { cwd: root });
    expect(trips()).toEqual(["app", "pth", "shop.__init__", "shop.cart", "site"]);
  });

  test("when the user names the interpreter", () => {
    const { root, plant, trips } = checkout(newestPython.path);
    plant("bin/python");
    expect(mainspring(["which", "--python", "bin/python", "shop"], { cwd: root }).status).toBe(0);
    expect(trips()).toEqual(["binary"]);
  });
});
