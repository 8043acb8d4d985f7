// Holds the CLI against CPython on each scenario. MAINSPRING_TEST_ALL_PYTHONS=1 uses every installed version.
import { existsSync, realpathSync } from "node:fs";
import { relative } from "node:path";
import { describe, expect, test } from "vitest";
import type { Explanation } from "../../src/explain/explanation.js";
import { cases, ending, holdsFor, observe, type Scene, setUp } from "../support/cases.js";
import { cliPath, execute, mainspring } from "../support/cli.js";
import { newestPython, pythons } from "../support/pythons.js";

type Truth = ReturnType<typeof observe>;

const ask = ({ python, launch, place }: Scene, ...words: string[]) =>
  mainspring([...words, "--python", python, ...launch], place);

function expectExplanation(scene: Scene, truth: Truth): void {
  const { stdout, status } = ask(scene, "explain", "--json");
  const { outcome, executions, findings }: Explanation = JSON.parse(stdout);
  expect(status).toBe(outcome.status === "fails" ? 1 : 0);
  const said = findings.flatMap(({ message, cause, notes, remedy, command }) => [
    message,
    cause,
    ...notes,
    remedy,
    command,
  ]);
  for (const phrase of scene.wantedPhrases) expect(said.join("\n")).toContain(phrase);
  if (outcome.status === "unknown" && scene.mayAbstain) return;

  const place = outcome.status === "fails" && outcome.file?.startsWith("/") ? real(outcome.file) : undefined;
  const fault = outcome.status === "ok" ? undefined : outcome;
  expect(ending(scene.root, outcome.status, fault?.exception, place, fault?.line)).toBe(truth.ending);
  const files = executions.flatMap(({ file }) => (file?.startsWith(scene.top) ? relative(scene.root, real(file)) : []));
  expect(files).toEqual(truth.executed);
  const rules = findings.filter(({ severity }) => severity !== "note").map(({ rule }) => rule);
  expect(rules).toEqual(scene.rules.length === 0 ? [] : expect.arrayContaining(scene.rules));
  for (const { command } of findings) if (command !== undefined) expectToWork(scene, command);
}

/** A member of an archive has no real path. */
function real(file: string): string {
  return existsSync(file) ? realpathSync(file) : file;
}

function expectToWork({ place }: Scene, command: string): void {
  const line = command.replace(/^mainspring /, `"${process.execPath}" "${cliPath}" `);
  const { status, stderr } = execute("bash", ["--norc", "-c", line], place);
  expect(status, `${command}\n${stderr}`).toBe(0);
}

function expectRun(scene: Scene, { result, ending }: Truth): void {
  const run = ask(scene, "run");
  if (scene.wantedOutput !== undefined) expect(run).toMatchObject({ status: 0, stdout: scene.wantedOutput });
  else if (ending === "ok") expect(run).toMatchObject({ status: result.status, stdout: result.stdout });
  else {
    expect(run.status).not.toBe(0);
    expect(run.stderr).toContain(scene.rules[0] ?? ending.split(" ")[1]);
  }
}

describe.each(process.env.MAINSPRING_TEST_ALL_PYTHONS ? pythons : [newestPython])("Python 3.$minor", (python) => {
  for (const scenario of cases.filter((each) => holdsFor(each, python))) {
    test(scenario.name, async () => {
      const scene = setUp(scenario, python);
      const truth = observe(scene);
      expect(truth.ending).toBe(scene.plain);
      expectExplanation(scene, truth);
      expect(ask(scene, "run", "--exact")).toEqual(truth.result);
      expectRun(scene, truth);
      // The test runner needs the event loop now and then, to report its progress.
      await new Promise(setImmediate);
    });
  }
});
