import { relative } from "node:path";
import { expect } from "vitest";
import { type CheckOptions, checkProject } from "../../src/check/check.js";
import type { CheckReport } from "../../src/check/report.js";
import { cleanEnv, type ExecuteOptions, execute, mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

export const GUARD = 'if __name__ == "__main__":\n    pass\n';
export const PACKAGING = '[project]\nname = "shop"\nversion = "1"\n';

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
