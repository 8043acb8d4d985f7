// The third-party packages that are not installed: one finding for those that are declared, and one for each other.

import { parsedModule } from "../../facts/files.js";
import { catchesImportError, importAt } from "../../facts/imports.js";
import { topOf } from "../../importlib/resolve.js";
import { searchPathOf } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import type { Subject } from "../../project/subject.js";
import { chainOf, type Evidence, framesTo, isFile, locate, projectFrame } from "../../rules/compose.js";
import { missingComma } from "../../rules/missing-comma.js";
import { whyMissing } from "../../rules/near-miss.js";
import { failureOf, rootOf } from "../../rules/root-cause.js";
import { deepestFrame } from "../../simulate/outcome.js";
import type { Event, Place, StackFrame } from "../../simulate/result.js";
import { groupBy } from "../../support/collections.js";
import { compareText } from "../../support/text.js";
import type { ProjectSimulator, Verdict } from "../project-simulator.js";
import type { CheckFinding } from "../report.js";
import { AbsentDependencies } from "../ships/absent-dependencies.js";
import { otherImporters } from "../ships/wording.js";
import type { Packages } from "../third-party.js";
import { chainFrom, victimsOf } from "./victims.js";

export interface PackageUse {
  readonly name: string;
  readonly place: Place;
  readonly launch: Launch;
  /** Undefined inside a function that no import calls. */
  readonly stack?: readonly StackFrame[];
  /** What it stops. */
  readonly subject?: Subject;
}

/** Where each subject stops, and the uses that lie behind those. */
export function packageUsesOf(simulator: ProjectSimulator, verdicts: readonly Verdict[]): PackageUse[] {
  const stops = verdicts.flatMap(({ subject, best: { missing, outcome, start } }): PackageUse[] => {
    const failure = failureOf(outcome);
    const place = failure && (projectFrame(rootOf(failure).stack) ?? deepestFrame(rootOf(failure)));
    if (!failure || !place || missing === undefined) return [];
    const stop = {
      name: missing,
      place,
      launch: simulator.exact.workOn(start).launch,
      stack: rootOf(failure).stack,
      subject,
    };
    const isOfAnother = (event: Event) => isAssumedImport(simulator, event) && topOf(event.name) !== missing;
    if (subject.role === "module" || !simulator.assuming.mayLog(start, isOfAnother)) return [stop];
    const later = assumedUses(simulator, simulator.assuming.simulate(start)).filter(({ name }) => name !== missing);
    return [stop, ...later.map((use) => ({ ...use, subject }))];
  });
  const behind = simulator.assuming.allWork().flatMap((work) => assumedUses(simulator, work));
  return [...stops, ...behind];
}

function isAssumedImport({ assumed }: ProjectSimulator, event: Event): event is Extract<Event, { kind: "import" }> {
  return event.kind === "import" && event.module.file === undefined && assumed.has(topOf(event.name));
}

function assumedUses(simulator: ProjectSimulator, { launch, events }: Evidence): PackageUse[] {
  return events.flatMap((event) => {
    // What an application's own steps lack is reported at the setting that names it.
    if (!isAssumedImport(simulator, event) || !isFile(event.at.source.path) || isGuarded(launch, event.at)) return [];
    const frames = framesTo(event.at);
    const place = projectFrame(frames) ?? event.at;
    return [{ name: topOf(event.name), place, launch, stack: frames.slice(frames.indexOf(place)) }];
  });
}

/** By the syntax alone, since whether the module had been loaded hangs on the order of the shared work. */
function isGuarded({ environment }: Launch, place: Place): boolean {
  const module = parsedModule(environment.sources, place.source.path);
  const guards = (module && importAt(module, place)?.guards) ?? [];
  return guards.some((guard) => guard.kind === "test" || catchesImportError(guard));
}

/** `isIgnored` is asked of each use, so that a comment on one import does not hide the others. */
export function missingPackages(
  packages: Packages,
  uses: readonly PackageUse[],
  isIgnored: (place: Place) => boolean,
  cwd: string,
): CheckFinding[] {
  const absent = new AbsentDependencies(packages, cwd);
  return [...groupBy(uses, (use) => absent.ownerOf(use) ?? use.name).values()].map((all) => {
    const [first = all[0], ...rest] = all.filter(({ place }) => !isIgnored(place)).sort(byUrgency);
    return absent.reworded(findingOf(packages, first, [first, ...rest]), [first, ...rest]);
  });
}

function byUrgency(a: PackageUse, b: PackageUse): number {
  const rankOf = ({ subject, stack }: PackageUse) => (subject?.role === "entry-point" ? 0 : stack ? 1 : 2);
  return (
    rankOf(a) - rankOf(b) ||
    compareText(a.place.source.path, b.place.source.path) ||
    a.place.start - b.place.start ||
    (a.stack?.length ?? 0) - (b.stack?.length ?? 0)
  );
}

function findingOf(
  packages: Packages,
  { name, place, launch, stack, subject }: PackageUse,
  uses: readonly PackageUse[],
): CheckFinding {
  const victims = victimsOf(uses.flatMap(({ subject }) => subject ?? []));
  const importer = stack?.at(-1)?.execution ?? { name: "", file: place.source.path, ownership: "project" };
  return {
    rule: "module-not-found",
    severity: victims.entryPoints.length > 0 ? "error" : "warning",
    ...locate(place),
    message: `No module named '${name}'`,
    chain: subject ? chainFrom(subject, chainOf(stack ?? [])) : [],
    ...whyMissing(launch, { name, searched: searchPathOf(launch), importer, isThirdParty: !packages.isRootName(name) }),
    ...missingComma(launch, stack ?? []),
    notes: [
      ...(stack ? [] : ["it is imported only lazily, or inside functions"]),
      ...otherImporters(uses.filter((use) => use.name === name)),
    ],
    ...victims,
    package: name,
  };
}
