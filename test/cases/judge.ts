// Holds the CLI against CPython on one case.
import { existsSync, realpathSync } from "node:fs";
import { relative } from "node:path";
import { expect, test } from "vitest";
import type { CheckReport } from "../../src/check/report.js";
import type { Explanation } from "../../src/explain/explanation.js";
import { type Case, canInstall, ending, observe, type Scene, setUp } from "../support/cases.js";
import { cliPath, execute, mainspring } from "../support/cli.js";
import type { Python } from "../support/pythons.js";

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
  if (!scene.hasRequirements) expect(files).toEqual(truth.executed);
  const rules = findings.filter(({ severity }) => severity !== "note").map(({ rule }) => rule);
  if (scene.rules.length > 0) expect(rules).toEqual(expect.arrayContaining(scene.rules));
  else expect(rules.filter((rule) => rule !== "raises-on-import" || truth.ending === "ok")).toEqual([]);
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

function expectCheck({ python, root, place }: Scene, wanted: string, ...flags: string[]): void {
  const { status, stdout } = mainspring(["check", "--json", ...flags, "--python", python], {
    cwd: root,
    env: place.env,
  });
  const { findings }: CheckReport = JSON.parse(stdout);
  const found = findings.flatMap(({ severity, file }) =>
    severity === "note" ? [] : `${severity} in ${relative(root, file ?? root)}`,
  );
  expect(found).toEqual(wanted === "clean" ? [] : expect.arrayContaining([wanted]));
  expect(status).toBe(wanted === "clean" ? 0 : 1);
}

export const ALL_STEPS = ["explain", "exact", "run", "check", "execute"];

export function testCase(scenario: Case, python: Python, steps: readonly string[]): void {
  test.skipIf(!canInstall(scenario))(`${scenario.name} on 3.${python.minor}`, async () => {
    const scene = setUp(scenario, python);
    const truth = observe(scene);
    const has = (step: string) => steps.includes(step) && scene.steps.includes(step);
    const placeless = scene.hasRequirements ? [truth.ending.split(" at ")[0]] : [];
    expect([truth.ending, `exits ${truth.result.status}`, ...placeless]).toContain(scene.plain);
    if (has("explain")) expectExplanation(scene, truth);
    if (has("exact")) expect(ask(scene, "run", "--exact")).toEqual(truth.result);
    if (has("run")) expectRun(scene, truth);
    if (steps.includes("check") && scene.check) expectCheck(scene, scene.check);
    if (steps.includes("execute") && scene.execute) expectCheck(scene, scene.execute, "--execute");
    // The test runner needs the event loop now and then, to report its progress.
    await new Promise(setImmediate);
  });
}
