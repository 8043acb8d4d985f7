import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { FirstImports } from "../../src/simulate/first-imports/first-imports.js";
import { summarize } from "../../src/simulate/outcome.js";
import { execute } from "../support/cli.js";
import { launchOf } from "../support/environment.js";
import { project } from "../support/project.js";
import { pythons } from "../support/pythons.js";

/** Test suites, and programs that start when they are imported. */
const LEFT_OUT = /(^|\.)(tests?|idlelib|turtledemo|__main__|antigravity)(\.|$)|-/;

test.each(pythons)("each alarm in the standard library of 3.$minor is CPython's own", async (python) => {
  const cwd = project();
  const launch = await launchOf(python.path, ["-c", ""], { cwd });
  const names = readdirSync(launch.environment.interpreter.stdlib, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".py"))
    .map((file) => file.replace(/([\\/]__init__)?\.py$/, "").replace(/[\\/]/g, "."))
    .filter((name) => !LEFT_OUT.test(name));
  const alarms = [...new FirstImports(launch).outcomesOf(names)].filter(([, { status }]) => status !== "ok");
  expect(names.length).toBeGreaterThan(400);
  expect(alarms.map(([name]) => name)).toContain(process.platform === "win32" ? "pty" : "asyncio.windows_events");
  for (const [name, outcome] of alarms) {
    const { stderr } = execute(python.path, ["-c", `import ${name}`], { cwd });
    const said = summarize(outcome);
    expect
      .soft(stderr.trim().split("\n").at(-1), `${name}: ${JSON.stringify(said)}`)
      .toMatch(new RegExp(`^${said.exception}`));
  }
});
