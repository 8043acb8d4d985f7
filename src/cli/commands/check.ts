import { writeBaseline } from "../../check/baseline.js";
import {
  afterBaseline,
  baselineFileOf,
  type CheckOptions,
  type CheckRequest,
  environmentFor,
  requestOf,
  resultFor,
} from "../../check/check.js";
import type { DiskEnvironment } from "../../environment/open.js";
import { progressOn } from "../../report/progress.js";
import { counted } from "../../report/table.js";
import { displayPath } from "../../report/terminal.js";
import { UsageError } from "../../support/errors.js";
import { inlineLess } from "../check/compiler.js";
import { renderReport, wantsGraph, writeHtml } from "../check/output.js";
import type { Action } from "../command.js";
import type { CheckFlags } from "../definitions/check.js";
import { say } from "../say.js";

const EXCLUSIVE: readonly (readonly (keyof CheckFlags)[])[] = [
  ["diff", "fix", "writeBaseline", "watch"],
  ["diff", "json", "format"],
  ["diff", "html"],
];

export const action: Action<CheckFlags> = async ({ options: flags, words }) => {
  refuseConflicts(flags);
  const options: CheckOptions = { ...flags, paths: words };
  const request = requestOf(options, wantsGraph(flags));
  const open = () => environmentFor(request, options);
  if (flags.watch) {
    const { watch } = await import("../check/watch.js");
    return watch(open, (environment) => check(request, environment, { ...flags, cache: false }));
  }
  const environment = await open();
  for (const notice of environment.notices ?? []) await say(notice);
  if (!flags.diff && !flags.fix) return check(request, environment, flags);
  const { applyFixes, printDiff } = await import("../check/fixes.js");
  if (flags.diff) return printDiff(request, environment, options);
  await applyFixes(request, environment);
  return check(request, await open(), flags);
};

async function check(request: CheckRequest, environment: DiskEnvironment, flags: CheckFlags): Promise<number> {
  const progress = progressOn(process.stderr, "Checking");
  const result = await resultFor(
    request,
    environment,
    { ...flags, onProgress: progress?.update },
    flags.watch ? undefined : inlineLess,
  ).finally(progress?.clear);
  const baseline = baselineFileOf(result, request, flags);
  // The watcher follows what the tree has read.
  if (flags.watch && environment.tree.kindOf(baseline)) environment.tree.read(baseline);
  if (flags.writeBaseline) {
    writeBaseline(baseline, result.report.findings);
    await say(`wrote ${counted(result.report.findings.length, "finding")} to ${displayPath(baseline, request.cwd)}`);
  }
  const report = afterBaseline(result, request, flags);
  if (flags.html !== undefined) await writeHtml(flags.html, report, environment, request.cwd);
  process.stdout.write(renderReport(report, result.graph, request.cwd, flags));
  return report.findings.some(({ severity }) => severity === "error") ? 1 : 0;
}

function refuseConflicts(flags: CheckFlags): void {
  const given = { ...flags, json: flags.json && flags.format !== "json" };
  for (const group of EXCLUSIVE) {
    const names = group.filter((name) => given[name]).map((name) => `--${name.replace("B", "-b")}`);
    if (names.length > 1) throw new UsageError(`${names.join(" and ")} cannot be used together`);
  }
}
