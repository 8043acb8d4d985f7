import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { summarize } from "../../src/simulate/outcome.js";
import { simulate } from "../../src/simulate/simulate.js";
import { askPython, launchOf } from "../support/environment.js";
import { type Files, project } from "../support/project.js";
import { oldestAndNewest, type Python } from "../support/pythons.js";

const witness = fileURLToPath(new URL("witness.py", import.meta.url));

/** "== title" begins a scenario, and "-- name" a file of it. */
function scenariosIn(name: string): { title: string; files: Files }[] {
  const sections = (text: string, mark: RegExp) =>
    text
      .split(mark)
      .slice(1)
      .map((section) => [section.slice(0, section.indexOf("\n")), section.slice(section.indexOf("\n") + 1)]);
  const text = readFileSync(new URL(`../fixtures/simulate/${name}`, import.meta.url), "utf8");
  return sections(text, /^== /m).map(([title, body]) => ({
    title,
    files: Object.fromEntries(sections(body, /^-- /m)),
  }));
}

async function predict(python: Python, root: string) {
  const { outcome, executions } = simulate(await launchOf(python.path, ["main.py"], { cwd: root }));
  return {
    outcome: summarize(outcome),
    order: executions.flatMap(({ file }) => (file?.startsWith(root) ? [file] : [])),
  };
}

function observe(python: Python, root: string) {
  return askPython(python.path, [witness], { cwd: root });
}

describe.each(oldestAndNewest)("on 3.$minor", (python) => {
  test.each(scenariosIn("agrees.txt"))("agrees with CPython on $title", async ({ files }) => {
    const root = project(files);
    expect(await predict(python, root)).toEqual(observe(python, root));
  });

  test.each([
    ...scenariosIn("refused.txt").map((scenario) => ({ ...scenario, status: "fails" })),
    ...scenariosIn("allowed.txt").map((scenario) => ({ ...scenario, status: "ok" })),
  ])("says $status, as CPython does, of $title", async ({ files, status }) => {
    const root = project(files);
    const observed = observe(python, root);
    expect(observed.outcome.status).toBe(status);
    expect(await predict(python, root)).toEqual(observed);
  });

  test.each(scenariosIn("abstains.txt"))("says that it cannot know of $title", async ({ files }) => {
    const root = project(files);
    expect((await predict(python, root)).outcome.status).toBe("unknown");
    // To claim a failure would have been a false alarm.
    expect(observe(python, root).outcome).toEqual({ status: "ok" });
  });

  const chain = Object.fromEntries(
    Array.from({ length: 300 }, (_, index) => [`m${index}.py`, `import m${index + 1}\n`]),
  );
  test.each([
    ["an endless loop", { "main.py": "import spin\n", "spin.py": "x = 1\nwhile x:\n    pass\n" }, /no way out/],
    ["an endless recursion", { "main.py": "def again():\n    again()\nagain()\n" }, /still recurses/],
    ["a chain past the recursion limit", { ...chain, "m300.py": "", "main.py": "import m0\n" }, /RecursionError/],
  ])("ends %s as unknown", async (_, files, reason) => {
    const { outcome } = await predict(python, project(files));
    expect(outcome).toMatchObject({ status: "unknown", message: expect.stringMatching(reason) });
  });
});
