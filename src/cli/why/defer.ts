// `why MODULE --diff` and `--fix`.
import { simulateAll } from "../../check/analyze.js";
import { EditedProject } from "../../check/edited-project.js";
import { discover } from "../../check/subjects/discover.js";
import type { DiskEnvironment } from "../../environment/open.js";
import { environmentWith } from "../../fix/edit.js";
import type { FileEdit } from "../../fix/fix.js";
import type { Member } from "../../fix/member.js";
import { projectAround } from "../../fix/project-files.js";
import { describeChange } from "../../fix/remedy.js";
import { shownPlace } from "../../rules/compose.js";
import { UsageError } from "../../support/errors.js";
import { editsFor } from "../../why/edits.js";
import { INTERPRETER } from "../../why/graph.js";
import type { Deferral } from "../../why/judge.js";
import { type Plan, takesEffect } from "../../why/plan.js";
import { type Startup, simulateStartup } from "../../why/startup.js";
import type { WhyFlags } from "../definitions/why.js";
import { printEdits, writeEdits } from "../edits.js";
import { say } from "../say.js";

export async function deferImports(startup: Startup, module: string, plan: Plan, flags: WhyFlags): Promise<void> {
  const { launch } = startup;
  const environment = launch.environment as DiskEnvironment;
  const isAllowed = ({ edit, objection }: Deferral) => edit && (!objection || flags.unsafeFixes);
  const chosen = plan.deferrals.filter(isAllowed);
  const changes = chosen.flatMap(({ edit }) => edit?.change ?? []);
  const edits = editsFor(startup, chosen);
  const after = simulateStartup({ ...launch, environment: environmentWith(environment, edits) });
  if (changes[0]) refuseHarm(startup, after, changes[0].member, edits);

  if (flags.diff) printEdits(edits, launch.cwd);
  else if (edits.length > 0) writeEdits(edits, environment.tree, launch.cwd);
  for (const change of changes) await say(`${flags.diff ? "would defer" : "deferred"}: ${describeChange(change)}`);
  for (const deferral of plan.deferrals) {
    const { site, edit, objection } = deferral;
    const fate = isAllowed(deferral) ? "unsafe" : edit ? "left, but for --unsafe-fixes" : "left";
    if (objection) await say(`${fate}: ${shownPlace(launch, site.at)}: ${objection.reason}`);
  }
  const isKeptOut = edits.length > 0 && !after.graph.loadedBy([INTERPRETER]).has(module);
  const awaitsPython = chosen.length === plan.deferrals.length && chosen.some((it) => !takesEffect(environment, it));
  const verdict = isKeptOut ? "no longer loads at start-up" : "still loads at start-up";
  const proviso = !isKeptOut && awaitsPython ? ", since only Python 3.15 and later honour `__lazy_modules__`" : "";
  await say(`${flags.diff && edits.length > 0 ? "with these edits, " : ""}${module} ${verdict}${proviso}`);
}

/** Each edit has been tried alone, on this launch. Together they change the order of imports for the others too. */
function refuseHarm(before: Startup, after: Startup, member: Member, edits: readonly FileEdit[]): void {
  const environment = before.launch.environment as DiskEnvironment;
  const { root } = projectAround(environment, member);
  const { simulator, verdicts } = simulateAll(environment, discover(environment, [root], root));
  const project = new EditedProject(simulator, verdicts);
  const startsFailing = after.simulation.outcome.status === "fails" && before.simulation.outcome.status !== "fails";
  const victim = startsFailing ? "this launch" : project.after(edits).worseOffThan(project)?.name;
  if (victim !== undefined) throw new UsageError(`deferring these imports may break ${victim}. No file was changed`);
}
