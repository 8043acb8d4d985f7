import { type CheckOptions, type CheckRequest, environmentFor, requestOf, resultFor } from "../../check/check.js";
import { acceptFindings, baselineFileOf, finalReport, hasErrors, ignoredRules } from "../../check/final-report.js";
import type { DiskEnvironment } from "../../environment/open.js";
import { progressOn } from "../../report/progress.js";
import { counted } from "../../report/table.js";
import { displayPath } from "../../report/terminal.js";
import { inlineLess } from "../check/compiler.js";
import { refuseConflicts } from "../check/conflicts.js";
import { printReport } from "../check/output.js";
import type { Action } from "../command.js";
import type { CheckFlags } from "../definitions/check.js";
import { checkPictureFlags, drawProject, wantsPicture } from "../pictures.js";
import { say } from "../say.js";

export const action: Action<CheckFlags> = async ({ options: flags, words }) => {
  refuseConflicts(flags);
  ignoredRules(flags);
  checkPictureFlags(flags);
  const options: CheckOptions = { ...flags, paths: words };
  const request = requestOf(options, wantsPicture(flags));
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
  const finished = { request, options: flags, environment, result };
  const baseline = baselineFileOf(finished);
  // The watcher follows what the tree has read.
  if (flags.watch && environment.tree.kindOf(baseline)) environment.tree.read(baseline);
  if (flags.writeBaseline) {
    await say(`wrote ${counted(acceptFindings(finished), "finding")} to ${displayPath(baseline, request.cwd)}`);
  }
  const report = finalReport(finished);
  const { sources } = environment;
  if (wantsPicture(flags)) await drawProject(report, result.graph, { sources, cwd: request.cwd }, flags);
  await printReport(report, request.cwd, flags);
  return hasErrors(report) ? 1 : 0;
}
