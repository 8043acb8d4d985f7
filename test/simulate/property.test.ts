import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { openEnvironment } from "../../src/environment/open.js";
import { parseCommand } from "../../src/launch/command-line.js";
import { createLaunch } from "../../src/launch/create.js";
import { FirstImports } from "../../src/simulate/first-imports/first-imports.js";
import { summarize } from "../../src/simulate/outcome.js";
import { cleanEnv, execute } from "../support/cli.js";
import { project, writeFiles } from "../support/project.js";
import { oldestAndNewest, pythons } from "../support/pythons.js";
import { randomPackage } from "./random-package.js";

const PROJECTS = Number(process.env.MAINSPRING_TEST_PROJECTS ?? 300);
const BATCH = 100;
const judge = fileURLToPath(new URL("first_imports.py", import.meta.url));
const judges = [...new Set([...pythons.filter(({ minor }) => minor >= 15), ...oldestAndNewest])];
const batches = Array.from({ length: Math.ceil(PROJECTS / BATCH) }, (_, index) => ({
  first: index * BATCH,
  python: judges[index % judges.length],
}));

test.each(batches)("random packages from seed $first on 3.$python.minor", async ({ first, python }) => {
  const top = project();
  const imports = Array.from({ length: BATCH }, (_, index) => first + index).flatMap((seed) => {
    const { files, modules } = randomPackage(seed, python.minor >= 15);
    const root = join(top, `seed${seed}`);
    writeFiles(root, files);
    return modules.map((module) => ({ root, module, modules }));
  });
  const input = JSON.stringify(imports.map(({ root, module }) => [root, module]));
  const truths = JSON.parse(execute(python.path, [judge], { input }).stdout);
  const environment = await openEnvironment({ python: python.path, cwd: top, variables: cleanEnv() });

  let shared = new Map();
  imports.forEach(({ root, module, modules }, index) => {
    const work = new FirstImports(createLaunch(environment, parseCommand(["-c", ""]), root));
    if (module === modules[0]) shared = work.outcomesOf(modules);
    const alone = work.simulate(module);
    const label = `import ${module} in ${root}`;
    expect(summarize(alone.outcome), label).toMatchObject(truths[index].outcome);
    expect(
      alone.executions.flatMap(({ file }) => (file?.startsWith(root) ? [file] : [])),
      label,
    ).toEqual(truths[index].order);
    expect(summarize(shared.get(module)), `${label}, sharing the work`).toMatchObject(truths[index].outcome);
  });
  const failures = truths.filter(({ outcome }) => outcome.status === "fails").length;
  expect(failures / truths.length).toBeGreaterThan(0.15);
  expect(failures / truths.length).toBeLessThan(0.85);
});
