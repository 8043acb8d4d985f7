// The modules and entry points whose outcome only running them would tell, by reason.
import type { Launch } from "../../launch/launch.js";
import { chainOf, isFile, locate, projectFrame, shownPlace } from "../../rules/compose.js";
import type { Outcome } from "../../simulate/result.js";
import { groupBy } from "../../support/collections.js";
import { compareFindings } from "../order.js";
import type { ProjectSimulator, Verdict } from "../project-simulator.js";
import { type CheckFinding, plainFinding } from "../report.js";
import { chainFrom, victimsOf } from "./victims.js";

type Unknown = Extract<Outcome, { status: "unknown" }>;

/** One note for each reason, the commonest first. */
export function undecidedOf(simulator: ProjectSimulator, verdicts: readonly Verdict[]): CheckFinding[] {
  const doubts = verdicts.flatMap(({ subject, first, best }) => {
    const { outcome, start } = subject.role === "module" || subject.isStartMeant ? first : best;
    return outcome.status === "unknown" ? { subject, outcome, start } : [];
  });
  const groups = groupBy(doubts, ({ outcome: { reason, place } }) => [reason, place?.source.path, place?.start].join());
  const notes = [...groups.values()].map((group) => {
    const depthOf = ({ outcome }: (typeof group)[number]) => stackOf(outcome).length;
    const [{ subject, outcome, start }] = group.sort((a, b) => depthOf(a) - depthOf(b));
    const place = projectFrame(stackOf(outcome));
    const declaredAt = subject.role === "entry-point" ? subject.declaredAt : undefined;
    return plainFinding({
      rule: "undecided",
      severity: "note",
      ...(place ? locate(place) : (declaredAt ?? { file: subject.file ?? null, line: 1 })),
      message: reasonOf(simulator.exact.launchOf(start), outcome, place?.source.path),
      chain: chainFrom(subject, chainOf(stackOf(outcome))),
      remedy: "--execute lets CPython decide",
      ...victimsOf(group.map((doubt) => doubt.subject)),
    });
  });
  const sizeOf = ({ modules, entryPoints }: CheckFinding) => modules.length + entryPoints.length;
  return notes.sort((a, b) => sizeOf(b) - sizeOf(a) || compareFindings(a, b));
}

function stackOf(outcome: Unknown) {
  return outcome.failure?.stack ?? [];
}

function reasonOf(launch: Launch, { reason, place, failure }: Unknown, shownFile: string | undefined): string {
  const isElsewhere = place !== undefined && place.source.path !== shownFile && isFile(place.source.path);
  const risk = failure?.exception ? `could not tell whether this raises ${failure.exception}: ` : "";
  return `${risk}${reason}${isElsewhere ? ` (${shownPlace(launch, place)})` : ""}`;
}
