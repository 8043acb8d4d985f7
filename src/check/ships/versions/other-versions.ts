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

/** `found` are the findings for the interpreter itself. Those that not every version shares say which do. */
export function withOtherVersions(
  found: readonly CheckFinding[],
  { environment, inventory }: Packages,
  selection: VersionSelection,
  check: Check,
): CheckFinding[] {
  const own = environment.interpreter.minor;
  const sourcesFor = sharedSources(environment, selection.minors);
  const findingsOn = (minor: MinorVersion, isWanted: (file: string | undefined) => boolean) => {
    const standardNames = { has: (name: string) => minorsWith(name)?.includes(minor), isClass: isOldestClass };
    const other = withVersion(environment, minor, sourcesFor(minor));
    const all = check(other, restricted(inventory, isWanted), { skipLibraries: true, standardNames });
    return all.filter(isAboutCode).map((finding) => ({ minor, finding }));
  };
  const failures = selection.minors
    .filter((minor) => minor !== own)
    .flatMap((minor) => findingsOn(minor, (file) => selection.of(file).includes(minor)));
  const byPlace = groupBy(failures, ({ finding }) => placeOf(finding));
  const minorsAt = (finding: CheckFinding) => byPlace.get(placeOf(finding))?.map(({ minor }) => minor) ?? [];

  const known = new Set(found.map(placeOf));
  const fresh = [...byPlace].flatMap(([place, [{ finding }]]) => (known.has(place) ? [] : finding));
  // What the interpreter's own version shows too, when it is judged in this way, comes of the unread libraries.
  const control = fresh.length > 0 && TABLED_MINORS.includes(own) ? findingsOn(own, () => true) : [];
  const spurious = new Set(control.map(({ finding }) => placeOf(finding)));
  return [
    ...found.map((it) => (isAboutCode(it) && it.severity === "error" ? onVersions(it, [own, ...minorsAt(it)]) : it)),
    ...fresh.filter((it) => !spurious.has(placeOf(it))).map((it) => onVersions(withoutLaunch(it), minorsAt(it))),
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
function withoutLaunch({ command: _, fix: __, ...finding }: CheckFinding): CheckFinding {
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
