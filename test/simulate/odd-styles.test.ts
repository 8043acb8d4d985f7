// Programs that work get no false alarm, whatever their style, and a plain crash after them is still seen.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { openEnvironment } from "../../src/environment/open.js";
import { parseCommand } from "../../src/launch/command-line.js";
import { createLaunch } from "../../src/launch/create.js";
import { summarize } from "../../src/simulate/outcome.js";
import { simulate } from "../../src/simulate/simulate.js";
import { cleanEnv, execute } from "../support/cli.js";
import { project, writeFiles } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";
import { randomProgram } from "./random-program.js";

const PROGRAMS = Number(process.env.MAINSPRING_TEST_PROJECTS ?? 200);
const BATCH = 100;
const judge = fileURLToPath(new URL("first_imports.py", import.meta.url));
const batches = Array.from({ length: Math.ceil(PROGRAMS / BATCH) }, (_, index) => ({
  first: index * BATCH,
  python: oldestAndNewest[index % oldestAndNewest.length],
}));

test.each(batches)("random programs from seed $first on 3.$python.minor", async ({ first, python }) => {
  const top = project();
  const programs = Array.from({ length: BATCH }, (_, index) => {
    const program = { ...randomProgram(first + index), root: join(top, `seed${first + index}`) };
    writeFiles(program.root, program.files);
    return program;
  });
  const input = JSON.stringify(programs.map(({ root }) => [root, "main"]));
  const truths = JSON.parse(execute(python.path, [judge], { input }).stdout);
  const environment = await openEnvironment({ python: python.path, cwd: top, variables: cleanEnv() });

  programs.forEach(({ root, files, crashes }, index) => {
    const said = summarize(simulate(createLaunch(environment, parseCommand(["-c", "import main"]), root)).outcome);
    const label = `${JSON.stringify(said)}\n${files["main/__init__.py"]}`;
    expect(truths[index].outcome.exception, label).toBe(crashes ? "NameError" : undefined);
    if (crashes) expect.soft(said, label).toMatchObject(truths[index].outcome);
    else expect.soft(said.status, label).not.toBe("fails");
  });
});
