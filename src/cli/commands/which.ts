import { isDottedName } from "../../environment/pyproject.js";
import type { Launch } from "../../launch/launch.js";
import { findSpec } from "../../launch/which.js";
import { colorsFor, printableJson } from "../../report/terminal.js";
import { renderSpecReport } from "../../report/which-text.js";
import type { Finding } from "../../rules/finding.js";
import { UsageError } from "../../support/errors.js";
import type { Action } from "../command.js";
import { launchFrom, launchWords } from "../launch-from.js";

interface Options {
  readonly from?: readonly string[];
  readonly json?: boolean;
}

export const action: Action<Options> = async ({ options, words }) => {
  const from = [...(options.from ?? [])];
  // In `which --from app.py NAME`, the launch has swallowed the name.
  const name = words[0] ?? (from.length > 1 ? from.pop() : undefined);
  if (name === undefined || words.length > 1) throw new UsageError("which takes one module's name, as in 'pkg.mod'");
  const launch = await launchFrom({ options, words: launchWords(from) });
  if (launch.main.kind === "refused") throw new UsageError(launch.main.message);
  const report = findSpec(launch, name);
  if (options.json) {
    process.stdout.write(`${printableJson(report)}\n`);
  } else {
    const finding = report.status === "missing" ? await whyMissing(launch, name) : undefined;
    process.stdout.write(renderSpecReport(report, launch.cwd, colorsFor(process.stdout), finding));
  }
  return report.status === "missing" ? 1 : 0;
};

/** What `explain` would say of that import: where the module really is, or the near miss. */
async function whyMissing(launch: Launch, name: string): Promise<Finding | undefined> {
  if (!isDottedName(name)) return undefined;
  const { simulate } = await import("../../simulate/simulate.js");
  const { findingsOf } = await import("../../rules/diagnose.js");
  const simulation = simulate({ ...launch, main: { kind: "code", code: `import ${name}`, filename: "<string>" } });
  const findings = findingsOf(simulation, { tryLaunches: false });
  return findings.find(({ rule }) => rule === "module-not-found" || rule === "shadowed-module");
}
