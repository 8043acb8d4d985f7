import { type CheckOptions, currentResult, openSession, requestOf } from "../../check/check.js";
import { acceptFindings, baselineFileOf, finalReport, hasErrors, ignoredRules } from "../../check/final-report.js";
import type { Session } from "../../check/session/session.js";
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
  const open = () =>
    flags.watch ? openSession(request, { ...options, cache: false }) : openSession(request, options, inlineLess);
  const session = await open();
  if (flags.watch) return (await import("../check/watch.js")).keepChecking(session, () => check(session, flags));
  const { environment } = session;
  for (const notice of environment.notices ?? []) await say(notice);
  if (!flags.diff && !flags.fix) return check(session, flags);
  const { applyFixes, printDiff } = await import("../check/fixes.js");
  if (flags.diff) return printDiff(request, environment, options);
  await applyFixes(request, environment, flags);
  return check(await open(), flags);
};

async function check(session: Session, flags: CheckFlags): Promise<number> {
  const progress = progressOn(process.stderr, "Checking");
  const result = await currentResult(session, { ...flags, onProgress: progress?.update }).finally(progress?.clear);
  const { request, environment } = session;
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
