import { execFile } from "node:child_process";
import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { cleanEnv, cliPath } from "../support/cli.js";
import { makeVenv } from "../support/environment.js";
import { type Files, project, writeFiles } from "../support/project.js";
import { newestPython, oldestAndNewest } from "../support/pythons.js";
import { check } from "./support.js";

function cachedProject(files: Files) {
  const [root, cache] = [project(files), project()];
  const run = (words: string[] = [], env = {}) =>
    check(root, ["--json", ...words], { env: { MAINSPRING_CACHE_DIR: cache, ...env } }).stdout;
  const entry = () => join(cache, "checks", readdirSync(join(cache, "checks"))[0] ?? "");
  const statuses = (words?: string[], env?: object) => JSON.parse(run(words, env)).modules[0].outcome.status;
  return { root, cache, run, entry, statuses };
}

it("is reused while nothing changes, and not touched under --no-cache", () => {
  const { run, entry, cache } = cachedProject({ "a.py": "from b import nope\n", "b.py": "" });
  const uncached = run(["--no-cache"]);
  expect(readdirSync(cache)).toEqual([]);
  expect(run()).toBe(uncached);
  const written = statSync(entry()).ino;
  expect(run()).toBe(uncached);
  expect(statSync(entry()).ino).toBe(written);
});

it("sees an edit that keeps the size and the time", () => {
  const { root, statuses } = cachedProject({ "a.py": "from b import x\n", "b.py": "x = 1\n" });
  utimesSync(join(root, "b.py"), 1000, 1000);
  expect(statuses()).toBe("ok");
  writeFiles(root, { "b.py": "y = 1\n" });
  utimesSync(join(root, "b.py"), 1000, 1000);
  expect(statuses()).toBe("fails");
});

it("sees files come and go, in the project and in site-packages", () => {
  const { root, statuses } = cachedProject({ "a.py": "import thing\n" });
  const { python, site } = makeVenv(newestPython.path, project());
  const status = () => statuses(["--python", python]);
  expect(status()).toBe("fails");
  writeFiles(root, { "thing.py": "" });
  expect(status()).toBe("ok");
  rmSync(join(root, "thing.py"));
  expect(status()).toBe("fails");
  writeFiles(site, { "thing.py": "" });
  expect(status()).toBe("ok");
});

it("sees the variables that were read, and keeps none of their values", () => {
  const { run, statuses, entry } = cachedProject({
    "a.py": "import os\nif os.environ.get('SHOP_MODE'):\n    from os import nope\nimport thing\n",
  });
  const PYTHONPATH = project({ "thing.py": "" });
  for (const env of [{}, { PYTHONPATH }, { PYTHONPATH, SHOP_MODE: "hunter2" }])
    expect(run([], env)).toBe(run(["--no-cache"], env));
  expect(readFileSync(entry(), "utf8")).not.toContain("hunter2");
  expect(statuses([], { PYTHONPATH })).not.toBe(statuses());
});

it("tells interpreters apart", () => {
  const { statuses } = cachedProject({ "a.py": "import tomllib\n" });
  for (const { path, minor } of oldestAndNewest)
    expect(statuses(["--python", path])).toBe(minor >= 11 ? "ok" : "fails");
});

it("rebuilds an entry that is damaged, even into other valid JSON", () => {
  const { run, entry } = cachedProject({ "a.py": "" });
  const expected = run();
  for (const damage of [(text: string) => text.slice(0, 200), (text: string) => text.replace('"ok"', '"no"')]) {
    writeFileSync(entry(), damage(readFileSync(entry(), "utf8")));
    expect(run()).toBe(expected);
  }
});

it("works where it cannot be written", () => {
  const { run, root } = cachedProject({ "a.py": "" });
  expect(run([], { MAINSPRING_CACHE_DIR: join(root, "a.py", "below") })).toBe(run(["--no-cache"]));
});

it("is safe under several runs at once", async () => {
  const { root, cache, run } = cachedProject({ "a.py": "import b\n", "b.py": "" });
  const words = [cliPath, "check", "--json", "--python", newestPython.path];
  const start = () =>
    promisify(execFile)(process.execPath, words, { cwd: root, env: cleanEnv({ MAINSPRING_CACHE_DIR: cache }) });
  const outputs = (await Promise.all([start(), start(), start()])).map(({ stdout }) => stdout);
  expect([...outputs, run()]).toEqual(Array(4).fill(run(["--no-cache"])));
});
