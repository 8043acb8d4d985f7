import { relative } from "node:path";
import type { CheckReport } from "../../src/check/report.js";
import { type ExecuteOptions, mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

export const checkWords = (python = newestPython.path) => ["check", "--execute", "--python", python];

/** A project with one package, `app`, of these modules. */
export function appOf(modules: Record<string, string>, others: Files = {}): string {
  const files = Object.entries({ __init__: "", ...modules }).map(([name, text]) => [`app/${name}.py`, text]);
  return project({ "pyproject.toml": "", ...Object.fromEntries(files), ...others });
}

export function executed(cwd: string, flags: string[] = [], options: ExecuteOptions & { python?: string } = {}) {
  const { stdout, stderr, status } = mainspring([...checkWords(options.python), "--json", ...flags], {
    ...options,
    cwd,
  });
  if (stderr !== "") throw new Error(stderr);
  const report: CheckReport = JSON.parse(stdout);
  const subjects = [...report.modules, ...report.entryPoints];
  const place = ({ file, line }) => (file === null ? "" : `${relative(cwd, file)}:${line}`);
  const describe = (outcome) =>
    outcome.status === "fails" ? `${outcome.exception ?? outcome.message} at ${place(outcome)}` : outcome.status;
  return {
    status,
    report,
    /** By name: "ok", or as in "KeyError at app/a.py:1". */
    outcomes: Object.fromEntries(subjects.map(({ name, outcome }) => [name, describe(outcome)])),
    predicted: subjects.filter(({ basis }) => basis === "predicted").map(({ name }) => name),
    errors: report.findings.filter(({ severity }) => severity === "error").map((it) => `${it.rule} ${place(it)}`),
  };
}
