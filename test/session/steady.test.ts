import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { type CheckOptions, openSession, requestOf } from "../../src/check/check.js";
import { ProjectSimulator } from "../../src/check/project-simulator.js";
import type { CheckReport } from "../../src/check/report.js";
import { summarize } from "../../src/simulate/outcome.js";
import { cleanEnv } from "../support/cli.js";
import { makeVenv } from "../support/environment.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";
import { Dice, LIBRARY, type Project, randomChange, randomProject } from "./edits.js";

const PROJECTS = Number(process.env.MAINSPRING_TEST_SESSIONS ?? 6);
const CHANGES = 12;
const seeds = Array.from({ length: PROJECTS }, (_, seed) => seed);
const { python, site } = makeVenv(newestPython.path, project({}, afterAll));

function sessionIn(cwd: string, { env, ...options }: CheckOptions = {}) {
  return openSession(requestOf({ cwd }), { python, cache: false, env: cleanEnv(env), ...options });
}

/** As its JSON gives it. */
async function reportOf(session: ReturnType<typeof sessionIn>): Promise<CheckReport> {
  return JSON.parse(JSON.stringify((await (await session).result()).report));
}

function write(root: string, files: Record<string, string | undefined>): void {
  for (const [name, text] of Object.entries(files)) {
    const [folder, path] = name.startsWith("site/") ? [site, name.slice("site/".length)] : [root, name];
    if (text === undefined) rmSync(join(folder, path), { force: true });
    else writeFiles(folder, { [path]: text });
  }
}

function start(seed: number): { root: string; files: Project } {
  const root = project();
  const files = { ...randomProject(seed), "site/library.py": LIBRARY };
  write(root, { "site/absent_package.py": undefined, ...files });
  return { root, files };
}

it.each(seeds)("after any changes, a session and the cache report what a fresh check does (seed %i)", async (seed) => {
  const { root, files } = start(seed);
  const dice = new Dice(seed);
  const cached = { cache: true, env: { MAINSPRING_CACHE_DIR: project() } };
  const resident = sessionIn(root);
  for (let count = 0; count <= CHANGES; count++) {
    const fresh = await reportOf(sessionIn(root));
    const label = `after ${count} changes: ${JSON.stringify(files, null, 1)}`;
    await (await resident).refresh();
    expect(await reportOf(resident), `a session ${label}`).toEqual(fresh);
    expect(await reportOf(sessionIn(root, cached)), `the cache ${label}`).toEqual(fresh);
    const change = randomChange(dice, files);
    write(root, change);
    for (const [name, text] of Object.entries(change)) {
      if (text === undefined) delete files[name];
      else files[name] = text;
    }
  }
});

/** Line by line, so that only columns move. */
function restyled(text: string): string {
  const comment = "  # the global sys.path, import os; exec(globals())";
  return text
    .replace(/ = /g, "=")
    .replace(/, /g, " ,  ")
    .replace(/(?<=\S)\n/g, `${comment}\n`);
}

/** What does not hang on columns, on the text of a line, or on which modules there are beside the project's own. */
function essenceOf({ modules, entryPoints, findings }: CheckReport) {
  return {
    outcomes: [...modules, ...entryPoints].filter(({ file }) => !file?.includes("unrelated")),
    findings: findings.map(({ rule, severity, file, line, message, modules }) => ({
      rule,
      severity,
      file,
      line,
      message,
      modules,
    })),
  };
}

it.each(Array.from({ length: PROJECTS * 5 }, (_, seed) => seed))(
  "sharing, the order of files, comments, spacing and an unrelated file change no report (seed %i)",
  async (seed) => {
    const { root, files } = start(seed);
    const label = JSON.stringify(files, null, 1);
    const report = await reportOf(sessionIn(root));
    expect(await reportOf(sessionIn(root, { env: { MAINSPRING_NO_SHARING: "1" } })), label).toEqual(report);

    const { simulator, verdicts } = await (await sessionIn(root)).analysis();
    const backwards = new ProjectSimulator(simulator.exact.environment, simulator.packages)
      .verdictsOn(verdicts.map(({ subject }) => subject).reverse())
      .reverse();
    const outcomesIn = (all: typeof verdicts) =>
      all.map(({ subject, first }) => [subject.name, summarize(first.outcome)]);
    expect(outcomesIn(backwards), label).toEqual(outcomesIn(verdicts));

    const sources = Object.entries(files).filter(([name]) => name.endsWith(".py"));
    write(root, Object.fromEntries(sources.map(([name, text]) => [name, restyled(text)])));
    write(root, {
      "a_unrelated.py": 'import state\nstate.start()\nstate.TABLE["key"] = sorted([], key=lambda it: it)\n',
    });
    expect(essenceOf(await reportOf(sessionIn(root))), label).toEqual(essenceOf(report));
  },
);
