import { expect } from "vitest";
import { briefly, checkIn } from "../check/support.js";
import { execute } from "../support/cli.js";
import { type Files, project } from "../support/project.js";

/** An interpreter that has requirements.txt. Without one, the tests that need a framework are skipped. */
export const python = process.env.MAINSPRING_TEST_FRAMEWORKS ?? "";
export const lacksFrameworks = python === "";

/** The places of the errors and warnings of a check, each as "file:line". */
export async function placesIn(root: string, options: Parameters<typeof checkIn>[1] = {}): Promise<string[]> {
  const report = await checkIn(root, { ...(python && { python }), ...options });
  const findings = briefly(report, root).filter((finding) => !finding.startsWith("note"));
  return findings.map((finding) => finding.replace(/^error \S+ /, ""));
}

/** `start` is the framework's own way to load the project: it must fail exactly when there is a finding. */
export async function expectPlaces(files: Files, start: readonly string[], places: readonly string[]): Promise<void> {
  const root = project({ "pyproject.toml": "", ...files });
  const { status, stderr } = execute(python, ["-B", ...start], { cwd: root });
  expect(status === 0, stderr).toBe(places.length === 0);
  expect(await placesIn(root)).toEqual(places);
}
