import { existsSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { getModuleRunner, getPathRunner, PythonError, runModule, UsageError } from "../../src/index.js";
import { python, rejection, startIn } from "../support/api.js";
import { project } from "../support/project.js";

test("the spec, file and source are known before even a parent package runs", async () => {
  const cwd = project({ "pkg/__init__.py": "open('ran', 'w').close()", "pkg/__main__.py": "name = __name__\n" });
  const runner = await getModuleRunner("pkg", { python, cwd });
  expect(runner).toMatchObject({
    spec: { name: "pkg.__main__" },
    file: join(cwd, "pkg/__main__.py"),
    source: "name = __name__\n",
  });
  expect(existsSync(join(cwd, "ran"))).toBe(false);
  for (const runName of [undefined, "__main__"]) {
    await using run = await runner.run({ runName });
    expect(run.globals.name).toBe(runName ?? "pkg.__main__");
  }
  expect(existsSync(join(cwd, "ran"))).toBe(true);
});

test("a script has no spec, and an archive's source is read from inside it", async () => {
  const cwd = project({ "a.py": "x = 1\n", "app.zip": zipSync({ "__main__.py": strToU8("x = 2\n") }) });
  expect(await getPathRunner("a.py", { python, cwd })).toMatchObject({
    spec: undefined,
    file: join(cwd, "a.py"),
    source: "x = 1\n",
  });
  expect(await getPathRunner("app.zip", { python, cwd })).toMatchObject({
    spec: { archive: join(cwd, "app.zip") },
    source: "x = 2\n",
  });
});

test("a target that is not there fails as it would in one stage", async () => {
  const options = { python, cwd: project({ "pkg/__init__.py": "" }) };
  const { type, message } = await rejection(runModule("pkg", options), PythonError);
  expect(await rejection(getModuleRunner("pkg", options), PythonError)).toMatchObject({ type, message });
  expect((await rejection(getPathRunner("absent.py", options), PythonError)).type).toBe("FileNotFoundError");
});

const counting = {
  "count.py": "count += step\nseen = globals().setdefault('seen', [])\nseen.append(count)\ndef current(): return count",
};

test("runs that are given one namespace share it, and see the caller's assignments", async () => {
  const runner = await getPathRunner("count.py", { python, cwd: project(counting) });
  const namespace: Record<string, unknown> = { count: 0, step: 1, extra: 1 };
  const first = await runner.run({ namespace });
  const { current } = first.globals;
  namespace.step = 10;
  delete namespace.extra;
  const second = await runner.run({ namespace });
  expect([namespace.seen, "extra" in namespace, await current()]).toEqual([[1, 11], false, 11]);
  await first.close();
  expect(await second.globals.current()).toBe(11);
  await second.close();
  await rejection(runner.run({ namespace }), UsageError);
});

test("the namespace may be a module of an interpreter that lasts", async () => {
  const { cwd, lasting } = await startIn({ ...counting, "state.py": "count, step = 5, 2" });
  const state = await lasting.importModule("state");
  await using _ = await (await getPathRunner("count.py", { python, cwd })).run({ namespace: state });
  expect(await state.count).toBe(7);
});
