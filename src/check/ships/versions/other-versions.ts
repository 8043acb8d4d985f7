// `--python-version`: the project's own code is simulated again for each version, with its libraries left unread.
import type { Environment } from "../../../environment/environment.js";
import { withVersion } from "../../../environment/other-versions/environment.js";
import { isOldestClass, minorsWith, TABLED_MINORS } from "../../../environment/other-versions/tables.js";
import type { SimulationOptions } from "../../../simulate/result.js";
import { groupBy, memoize } from "../../../support/collections.js";
import type { Sources } from "../../../syntax/sources.js";
import type { MinorVersion } from "../../../syntax/version.js";
import type { CheckFinding } from "../../report.js";
import type { Inventory } from "../../subjects/discover.js";
import type { Packages } from "../../third-party.js";
import { onVersions, type VersionSelection } from "./selection.js";

/** A whole check, before comments and settings have their say. */
export type Check = (environment: Environment, inventory: Inventory, simulation: SimulationOptions) => CheckFinding[];

interface Failure {
  readonly minor: MinorVersion;
  readonly finding: CheckFinding;
}

/** `found` are the findings for the interpreter itself. Those that not every version shares say which do. */
export function withOtherVersions(
  found: readonly CheckFinding[],
  { environment, inventory }: Packages,
  selection: VersionSelection,
  check: Check,
): CheckFinding[] {
  const own = environment.interpreter.minor;
  const sourcesFor = sharedSources(environment, selection.minors);
  const findingsOn = (minor: MinorVersion, isWanted: (file: string | undefined) => boolean): Failure[] => {
    const standardNames = { has: (name: string) => minorsWith(name)?.includes(minor), isClass: isOldestClass };
    const other = withVersion(environment, minor, sourcesFor(minor));
    const all = check(other, restricted(inventory, isWanted), { skipLibraries: true, standardNames });
    return all.filter(isAboutCode).map((finding) => ({ minor, finding }));
  };
  const failures = selection.minors
    .filter((minor) => minor !== own)
    .flatMap((minor) => findingsOn(minor, (file) => selection.of(file).includes(minor)));
  const known = new Set(found.map(placeOf));
  const isFresh = ({ finding }: Failure) => !known.has(placeOf(finding));
  const control = failures.some(isFresh) && TABLED_MINORS.includes(own) ? findingsOn(own, () => true) : [];
  const byPlace = groupBy([...failures, ...control], ({ finding }) => placeOf(finding));
  const minorsAt = (finding: CheckFinding) => byPlace.get(placeOf(finding))?.map(({ minor }) => minor) ?? [];
  // What the interpreter's own version shows only in this way comes of the unread libraries, unless a version escapes it.
  const isReal = (finding: CheckFinding) =>
    !minorsAt(finding).includes(own) ||
    selection
      .of(finding.file ?? undefined)
      .some((minor) => minor !== own && !failures.some((it) => it.minor === minor && it.finding.file === finding.file));
  const fresh = [...byPlace.values()].flatMap(([first]) =>
    isFresh(first) && first.minor !== own ? first.finding : [],
  );
  return [
    ...found.map((it) => (isAboutCode(it) && it.severity === "error" ? onVersions(it, [own, ...minorsAt(it)]) : it)),
    ...fresh.filter(isReal).map((it) => onVersions(withoutLaunch(it), minorsAt(it))),
  ];
}

/** Which packages another version needs is a matter for `undeclared-dependency`. */
function isAboutCode({ rule, package: missing, packages }: CheckFinding): boolean {
  return rule !== "unchecked-file" && missing === undefined && packages === undefined;
}

/** Versions word one syntax error differently, and point at different columns. */
function placeOf({ rule, file, line }: CheckFinding): string {
  return JSON.stringify([rule, file, line]);
}

/** A launch or an edit that was tried on a version which is not there cannot be offered. */
function withoutLaunch({ command, unconfirmedCommand, fix, ...finding }: CheckFinding): CheckFinding {
  return finding;
}

function restricted(inventory: Inventory, isWanted: (file: string | undefined) => boolean): Inventory {
  return {
    ...inventory,
    files: inventory.files.filter(isWanted),
    modules: inventory.modules.filter(({ file }) => isWanted(file)),
    entryPoints: inventory.entryPoints.filter(({ file }) => isWanted(file)),
  };
}

/** A file that the oldest and the newest version both compile has one syntax tree, which serves all between them. */
function sharedSources({ sources, tree, interpreter }: Environment, minors: readonly MinorVersion[]) {
  const parsedBy = memoize((minor: MinorVersion) =>
    minor === interpreter.minor ? sources : sources.withTree(tree, () => true, minor),
  );
  const compiles = (file: string, minor: MinorVersion) => {
    const result = parsedBy(minor).load(file);
    return result.kind === "parsed" && result.module.validate() === undefined;
  };
  const bounds = [interpreter.minor, Math.min(interpreter.minor, ...minors), Math.max(interpreter.minor, ...minors)];
  const differs = memoize((file: string) => !bounds.every((minor) => compiles(file, minor)));
  return (minor: MinorVersion): Sources => sources.withTree(tree, differs, minor);
}
