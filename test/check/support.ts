import { join, relative } from "node:path";
import { expect } from "vitest";
import { type CheckOptions, checkProject } from "../../src/check/check.js";
import type { CheckReport } from "../../src/check/report.js";
import { makeBareVenv } from "../support/cases.js";
import { cleanEnv, type ExecuteOptions, execute, mainspring } from "../support/cli.js";
import { type Files, project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

export const GUARD = 'if __name__ == "__main__":\n    pass\n';
export const PACKAGING = '[project]\nname = "shop"\nversion = "1"\n';

export const UNDECIDED = "import random\nif random.random() > 0.5:\n    from os import nope\n";

/** `import shop.cart` crashes, and `import shop.tax` works. */
export const CYCLE = {
  "shop/__init__.py": "",
  "shop/cart.py": "import shop.tax\n\n\nclass Cart:\n    pass\n",
  "shop/tax.py": "from shop.cart import Cart\n\n\ndef total():\n    return Cart()\n",
};

export function checkIn(cwd: string, options: CheckOptions = {}): Promise<CheckReport> {
  return checkProject({ cwd, python: newestPython.path, env: cleanEnv(), ...options });
}

/** The report on a new project, and its findings as "severity rule file:line". */
export async function checked(files: Files, options: CheckOptions = {}) {
  const root = project(files);
  const report = await checkIn(root, options);
  return { root, report, found: briefly(report, root), names: report.modules.map(({ name }) => name) };
}

/** A project with an environment of its own, in which `site` is installed. */
export function projectWithSite(files: Files, site: Files) {
  const root = project(files);
  const venv = makeBareVenv(newestPython, join(root, ".venv"));
  writeFiles(venv.site, site);
  return { root, python: venv.executable, site: venv.site };
}

/** The files of a distribution, with its metadata. */
export function release(name: string, version: string, files: Record<string, string>): Files {
  const folder = `${name}-${version}.dist-info`;
  const record = Object.keys(files).map((file) => `${file},,\n`);
  return {
    ...files,
    [`${folder}/METADATA`]: `Name: ${name}\nVersion: ${version}\n`,
    [`${folder}/RECORD`]: record.join(""),
  };
}

export function briefly({ findings }: CheckReport, root: string): string[] {
  return findings.map(
    ({ severity, rule, file, line }) => `${severity} ${rule} ${relative(root, file ?? root)}:${line}`,
  );
}

export function check(cwd: string, words: readonly string[] = [], options: ExecuteOptions = {}) {
  return mainspring(["check", "--python", newestPython.path, ...words], { cwd, ...options });
}

export function importsUnderPython(cwd: string, name: string): boolean {
  return execute(newestPython.path, ["-c", `__import__("${name}")`], { cwd }).status === 0;
}

export function expectOutcomesOfPython(report: CheckReport, root: string): void {
  const ours = report.modules.map(({ name, outcome }) => [name, outcome.status]);
  expect(ours).toEqual(report.modules.map(({ name }) => [name, importsUnderPython(root, name) ? "ok" : "fails"]));
}
