// `--python-version`: the project's own code is simulated again for each version, with its libraries left unread.
import type { Environment } from "../../../environment/environment.js";
import { withVersion } from "../../../environment/other-versions/environment.js";
import { isOldestClass, minorsWith, TABLED_MINORS } from "../../../environment/other-versions/tables.js";
import type { Subject } from "../../../project/subject.js";
import type { SimulationOptions } from "../../../simulate/result.js";
import { groupBy } from "../../../support/collections.js";
import type { MinorVersion } from "../../../syntax/version.js";
import type { CheckFinding } from "../../report.js";
import type { Inventory } from "../../subjects/discover.js";
import type { Packages } from "../../third-party.js";
import { VersionDifferences } from "./differences.js";
import { onVersions, VERSION_REMEDY, type VersionSelection } from "./selection.js";

/** A whole check, before comments and settings have their say. */
export type Check = (environment: Environment, inventory: Inventory, simulation: SimulationOptions) => CheckFinding[];

/** `found` are the findings for the interpreter itself. Its errors come back saying which versions share them. */
export function withOtherVersions(
  found: readonly CheckFinding[],
  packages: Packages,
  selection: VersionSelection,
  check: Check,
): CheckFinding[] {
  const own = packages.environment.interpreter.minor;
  const known = found.filter(isAboutCode);
  const versions = new OtherVersions(packages, selection, check);
  const byMinor = versions.findingsFrom(known);
  const minorsAt = (finding: CheckFinding) =>
    [...byMinor].flatMap(([minor, all]) => (isAmong(all, finding) ? minor : []));
  const all = [...groupBy([...byMinor.values()].flat(), placeOf).values()].map(([nearest]) => nearest);
  const fresh = all.filter((finding) => !isAmong(known, finding));

  // What the interpreter's own version shows only in this way comes of the unread libraries, unless a version escapes it.
  const control = TABLED_MINORS.includes(own) ? versions.findingsIn(new Set(fresh.flatMap(filesOf)), own) : [];
  const reported = fresh.flatMap((finding) => {
    if (!isAmong(control, finding)) return onVersions(forAbsentVersion(finding), minorsAt(finding));
    const isEscaped = [...byMinor].some(
      ([minor, findings]) =>
        versions.judges(minor, finding.file) && !findings.some(({ file }) => file === finding.file),
    );
    return isEscaped ? onVersions(forAbsentVersion(finding), [own, ...minorsAt(finding)]) : [];
  });
  const labelled = found.map((it) =>
    known.includes(it) && it.severity === "error" ? onVersions(it, [own, ...minorsAt(it)]) : it,
  );
  return [...labelled, ...reported];
}

class OtherVersions {
  private readonly differences: VersionDifferences;

  constructor(
    private readonly packages: Packages,
    private readonly selection: VersionSelection,
    private readonly check: Check,
  ) {
    this.differences = new VersionDifferences(packages, selection.minors);
  }

  judges(minor: MinorVersion, file: string | null | undefined): boolean {
    return this.selection.of(file ?? undefined).includes(minor);
  }

  /** Steps away from the interpreter's version, down and up, each step starting from the findings of the last. */
  findingsFrom(known: readonly CheckFinding[]): Map<MinorVersion, readonly CheckFinding[]> {
    const own = this.packages.environment.interpreter.minor;
    const { minors } = this.selection;
    const byMinor = new Map<MinorVersion, readonly CheckFinding[]>();
    for (const steps of [minors.filter((it) => it < own).reverse(), minors.filter((it) => it > own)]) {
      let [last, findings] = [own, known];
      for (const minor of steps) {
        findings = this.step(last, findings, minor);
        byMinor.set(
          minor,
          findings.filter(({ file }) => this.judges(minor, file)),
        );
        last = minor;
      }
    }
    return byMinor;
  }

  /**
   * Only the files that can tell the two versions apart are simulated, unless that shows a change: then all are, to learn
   * what it breaks. On rich, in the `ships` benchmark, this takes `all` from 3.7 times a plain check to 1.3.
   */
  private step(last: MinorVersion, before: readonly CheckFinding[], minor: MinorVersion): readonly CheckFinding[] {
    const suspects = this.differences.filesTelling(last, minor, before.flatMap(filesOf));
    const { files } = this.packages.inventory;
    if (suspects.size > files.length / 2) return this.findingsIn(new Set(files), minor);
    const shown = this.findingsIn(suspects, minor);
    const isNew = shown.some((finding) => !isAmong(before, finding));
    const isGone = before.some(
      (finding) => filesOf(finding).some((file) => suspects.has(file)) && !isAmong(shown, finding),
    );
    return isNew || isGone ? this.findingsIn(new Set(files), minor) : before;
  }

  /** Frameworks are libraries, and are not started. */
  findingsIn(files: ReadonlySet<string>, minor: MinorVersion): CheckFinding[] {
    if (files.size === 0) return [];
    const { environment, inventory } = this.packages;
    const isWanted = ({ file }: Subject) => file !== undefined && files.has(file);
    const part: Inventory = {
      ...inventory,
      modules: inventory.modules.filter(isWanted),
      entryPoints: inventory.entryPoints.filter(isWanted),
      applications: new Map(),
    };
    const other = withVersion(environment, minor, this.differences.sourcesFor(minor));
    const standardNames = { has: (name: string) => minorsWith(name)?.includes(minor), isClass: isOldestClass };
    return this.check(other, part, { skipLibraries: true, standardNames }).filter(isAboutCode);
  }
}

function filesOf({ file, chain }: CheckFinding): string[] {
  return [file ?? [], chain.map((link) => link.file)].flat();
}

function isAmong(findings: readonly CheckFinding[], finding: CheckFinding): boolean {
  return findings.some((it) => it.line === finding.line && placeOf(it) === placeOf(finding));
}

/** Which packages another version needs is a matter for `undeclared-dependency`. */
function isAboutCode({ rule, package: missing, packages }: CheckFinding): boolean {
  return rule !== "unchecked-file" && rule !== "unwanted-import" && missing === undefined && packages === undefined;
}

/** Versions word one syntax error differently, and point at different columns. */
function placeOf({ rule, file, line }: CheckFinding): string {
  return JSON.stringify([rule, file, line]);
}

/** A launch or an edit that was tried on a version which is not there cannot be offered, nor can its files be named. */
function forAbsentVersion({ command, unconfirmedCommand, fix, ...finding }: CheckFinding): CheckFinding {
  const message = finding.message.replace(/ \([^()]*[\\/]python3\.\d+[\\/][^()]*\)$/, "");
  return { ...finding, message, ...(finding.cause.includes("standard library") && { remedy: VERSION_REMEDY }) };
}
