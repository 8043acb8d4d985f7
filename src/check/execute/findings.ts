// What only an execution can add to the findings that the rules have drawn.
import { distinctBy } from "../../rules/compose.js";
import type { Prediction } from "../analyze.js";
import type { Attempt } from "../project-simulator.js";
import type { CheckFinding } from "../report.js";
import type { Sighting } from "./observe.js";

export function reviewed(
  findings: readonly CheckFinding[],
  { verdicts, inventory }: Prediction,
  sightings: ReadonlyMap<Attempt, Sighting>,
): CheckFinding[] {
  const started = verdicts.flatMap(({ subject, first }) => {
    const sighting = subject.role === "entry-point" && inventory.applications.has(subject) && sightings.get(first);
    return typeof sighting === "object" && !sighting.failure ? { name: subject.name, loaded: sighting.loaded } : [];
  });
  const excused = (finding: CheckFinding): CheckFinding => {
    const { rule, modules, entryPoints, notes } = finding;
    const isOfModules = rule === "raises-on-import" && modules.length > 0 && entryPoints.length === 0;
    const application = isOfModules && started.find(({ loaded }) => modules.every((name) => loaded?.has(name)));
    if (!application) return finding;
    const note = `this fails only when it is imported first: '${application.name}' loads it without fault`;
    return { ...finding, severity: "note", notes: [note, ...notes] };
  };
  // A lazy import may be both predicted and seen to fail.
  return distinctBy(findings, ({ rule, file, line, message }) => [rule, file, line, message].join("\0")).map(excused);
}
