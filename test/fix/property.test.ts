import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { analyze } from "../../src/check/analyze.js";
import { fixCycles } from "../../src/check/fixes.js";
import { openEnvironment } from "../../src/environment/open.js";
import { applyEdits } from "../../src/fix/apply.js";
import { mergeEdits } from "../../src/fix/edit.js";
import { cleanEnv, execute } from "../support/cli.js";
import { project, writeFiles } from "../support/project.js";
import { randomCycle } from "./random-cycle.js";
import { python } from "./support.js";

const PROJECTS = Number(process.env.MAINSPRING_TEST_PROJECTS ?? 50);
const BATCH = 25;
const judge = fileURLToPath(new URL("orders.py", import.meta.url));
const firstSeeds = Array.from({ length: Math.ceil(PROJECTS / BATCH) }, (_, index) => index * BATCH);

/** Each module alone, and each before all the others. */
function ordersOf(modules: readonly string[]): string[][] {
  return modules.flatMap((first) => [[first], [first, ...modules.filter((it) => it !== first)]]);
}

test.each(firstSeeds)("from seed %i, every order of import that worked prints the same after --fix", async (first) => {
  const top = project();
  const projects = Array.from({ length: BATCH }, (_, index) => {
    const { files, modules } = randomCycle(first + index);
    const root = join(top, `seed${first + index}`);
    writeFiles(root, { ...files, "pyproject.toml": "" });
    return { root, modules };
  });
  const runs = projects.flatMap(({ root, modules }) => ordersOf(modules).map((order) => [root, order] as const));
  const play = (): (string | null)[] =>
    JSON.parse(execute(python, ["-S", judge], { input: JSON.stringify(runs) }).stdout);
  const before = play();
  const environment = await openEnvironment({ python, cwd: top, variables: cleanEnv() });
  for (const { root } of projects) {
    const { fixes } = fixCycles(analyze(environment, [root], root), root);
    applyEdits(mergeEdits(fixes.flatMap(({ edits }) => edits)));
    // The test runner gives up on a worker that is busy for too long at a stretch.
    await setImmediate();
  }
  const after = play();

  const changed = runs.flatMap((run, index) =>
    before[index] === null || before[index] === after[index] ? [] : { run, before: before[index], after: after[index] },
  );
  expect(changed).toEqual([]);
  const mended = new Set(
    runs.filter((_, index) => before[index] === null && after[index] !== null).map(([root]) => root),
  );
  expect(mended.size).toBeGreaterThan(BATCH / 4);
  expect(before.filter((output) => output !== null).length).toBeGreaterThan(runs.length / 5);
});
