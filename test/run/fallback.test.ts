import { writeSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { action } from "../../src/cli/commands/run.js";
import { launchFrom } from "../../src/cli/launch-from.js";
import { planFor, runPlan } from "../../src/cli/running.js";
import { createLaunch } from "../../src/launch/create.js";
import { cleanEnv } from "../support/cli.js";
import { project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

vi.mock("node:fs", async (original) => ({ ...(await original<object>()), writeSync: vi.fn() }));
vi.mock("../../src/launch/create.js", { spy: true });
vi.stubEnv("MAINSPRING_CACHE_DIR", cleanEnv().MAINSPRING_CACHE_DIR);

test("a fault in the analysis is reported, and the program runs as typed", async () => {
  const script = join(project({ "main.py": "raise SystemExit(6)" }), "main.py");
  const launch = await launchFrom({ options: { python: newestPython.path }, words: [script] });
  vi.spyOn(launch.environment.sources, "load").mockImplementation(() => {
    throw new TypeError("a fault");
  });

  const plan = await planFor(launch, {});

  expect(writeSync).toHaveBeenCalledWith(2, expect.stringMatching(/runs as typed \(a fault\)/));
  expect(await runPlan(plan, {})).toMatchObject({ code: 6 });
});

test("so is a fault in working out the launch itself", async () => {
  const script = join(project({ "main.py": "raise SystemExit(7)" }), "main.py");
  vi.mocked(createLaunch).mockImplementationOnce(() => {
    throw new TypeError("an early fault");
  });

  expect(await action({ options: { python: newestPython.path }, words: [script] })).toBe(7);
  expect(writeSync).toHaveBeenCalledWith(2, expect.stringMatching(/runs as typed \(an early fault\)/));
});
