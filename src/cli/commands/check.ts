import { writeBaseline } from "../../check/baseline.js";
import {
  afterBaseline,
  answerTo,
  baselineFileOf,
  type CheckOptions,
  environmentFor,
  type Question,
  questionOf,
} from "../../check/check.js";
import type { DiskEnvironment } from "../../environment/open.js";
import { progressOn } from "../../report/progress.js";
import { counted } from "../../report/table.js";
import { displayPath } from "../../report/terminal.js";
import { UsageError } from "../../support/errors.js";
import { inlineLess } from "../check/compiler.js";
import { type CheckFlags, renderReport, wantsGraph, writeHtml } from "../check/output.js";
import type { Action } from "../command.js";
import { say } from "../say.js";

const EXCLUSIVE: readonly (readonly (keyof CheckFlags)[])[] = [
  ["diff", "fix", "writeBaseline", "watch"],
  ["diff", "json", "format"],
  ["diff", "html"],
];

export const action: Action<CheckFlags> = async ({ options: flags, words }) => {
  refuseConflicts(flags);
  const options: CheckOptions = { ...flags, paths: words };
  const question = questionOf(options, wantsGraph(flags));
  const open = () => environmentFor(question, options);
  if (flags.watch) {
    const { watch } = await import("../check/watch.js");
    return watch(open, (environment) => check(question, environment, { ...flags, cache: false }));
  }
  const environment = await open();
  for (const notice of environment.notices ?? []) await say(notice);
  if (!flags.diff && !flags.fix) return check(question, environment, flags);
  const { applyFixes, printDiff } = await import("../check/fixes.js");
  if (flags.diff) return printDiff(question, environment, options);
  await applyFixes(question, environment);
  return check(question, await open(), flags);
};

async function check(question: Question, environment: DiskEnvironment, flags: CheckFlags): Promise<number> {
  const progress = progressOn(process.stderr, "Checking");
  const answer = await answerTo(
    question,
    environment,
    { ...flags, onProgress: progress?.update },
    flags.watch ? undefined : inlineLess,
  ).finally(progress?.clear);
  const baseline = baselineFileOf(answer, question, flags);
  // The watcher follows what the tree has read.
  if (flags.watch && environment.tree.kindOf(baseline)) environment.tree.read(baseline);
  if (flags.writeBaseline) {
    writeBaseline(baseline, answer.report.findings);
    await say(`wrote ${counted(answer.report.findings.length, "finding")} to ${displayPath(baseline, question.cwd)}`);
  }
  const report = afterBaseline(answer, question, flags);
  if (flags.html !== undefined) await writeHtml(flags.html, report, environment, question.cwd);
  process.stdout.write(renderReport(report, answer.graph, question.cwd, flags));
  return report.findings.some(({ severity }) => severity === "error") ? 1 : 0;
}

function refuseConflicts(flags: CheckFlags): void {
  const given = { ...flags, json: flags.json && flags.format !== "json" };
  for (const group of EXCLUSIVE) {
    const names = group.filter((name) => given[name]).map((name) => `--${name.replace("B", "-b")}`);
    if (names.length > 1) throw new UsageError(`${names.join(" and ")} cannot be used together`);
  }
}
