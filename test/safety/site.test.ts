// Learning about an interpreter must execute nothing in its site folders, whatever its `site` module does.
import { copyFileSync, mkdirSync, readdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { execute, mainspring } from "../support/cli.js";
import { makeVenv } from "../support/environment.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython, type Python, pythons } from "../support/pythons.js";

/** A second installation of an interpreter, with a site-packages of its own. */
function install({ path, minor }: Python) {
  const real = realpathSync(path);
  const prefix = project();
  const linkAllBut = (folder: string, own: string) => {
    const from = join(dirname(dirname(real)), folder);
    mkdirSync(join(prefix, folder, own), { recursive: true });
    for (const name of readdirSync(from)) if (name !== own) symlinkSync(join(from, name), join(prefix, folder, name));
  };
  linkAllBut("lib", `python3.${minor}`);
  linkAllBut(`lib/python3.${minor}`, "site-packages");
  const python = join(prefix, "bin", basename(real));
  mkdirSync(dirname(python));
  copyFileSync(real, python);
  const site = execute(python, ["-ISc", "import site; print(site.getsitepackages()[0])"]).stdout.trim();
  expect(site.startsWith(prefix), site).toBe(true);
  return { python, site };
}

test.each(pythons)("3.$minor executes no start-up hook, with a venv or without", (version) => {
  const tripped = project();
  const wire = (name: string) => `open(${JSON.stringify(join(tripped, name))}, "w").close()\n`;
  const base = install(version);
  const venv = makeVenv(base.python, join(project(), "venv"), "--system-site-packages");
  for (const site of [base.site, venv.site]) {
    writeFiles(site, {
      "wire.pth": `import sys; ${wire("pth")}`,
      "other.start": "started:main\n",
      "started.py": `${wire("start")}def main(): pass\n`,
      "sitecustomize.py": wire("sitecustomize"),
    });
  }
  writeFiles(base.site, { "installed.py": wire("installed") });
  const cwd = project({ "app.py": "import installed\n" });
  for (const python of [base.python, venv.python]) {
    // With a new cache, so that the interpreter is really started.
    const env = { MAINSPRING_CACHE_DIR: project() };
    const { status, stdout } = mainspring(["explain", "--python", python, "app.py"], { cwd, env });
    expect({ status, tripped: readdirSync(tripped) }, stdout).toEqual({ status: 0, tripped: [] });
  }
  execute(base.python, ["app.py"], { cwd });
  const wires = ["installed", "pth", "sitecustomize", ...(version.minor >= 15 ? ["start"] : [])];
  expect(readdirSync(tripped).sort()).toEqual(wires);
});

test("a Python newer than the newest known gets one line", () => {
  const cwd = project({ "app.py": "" });
  const python = join(cwd, "python");
  const rewrite = `s/"minor":${newestPython.minor},/"minor":99,/`;
  const answer = `echo "cpython 99 ${Buffer.from(python).toString("hex")}"`;
  const script = `#!/bin/sh\nif [ "$3" = -c ]; then ${answer}; else "${newestPython.path}" "$@" | sed '${rewrite}'; fi\n`;
  writeFileSync(python, script, { mode: 0o755 });
  const { status, stderr } = mainspring(["explain", "--python", python, "app.py"], { cwd });
  expect(status).toBe(0);
  expect(stderr).toMatch(/^mainspring: Python 3\.99 is newer than this mainspring knows.*\n$/);
});
