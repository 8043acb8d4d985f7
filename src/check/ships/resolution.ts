// What installing some requirements brings with it, as far as the installed metadata tells.
import type { Distribution, Distributions } from "../../environment/distributions.js";
import type { Interpreter } from "../../environment/environment.js";
import { allowsMinor, type MarkerValues, markerValuesFor, markerValuesOf, mayHold } from "../../environment/markers.js";
import type { Requirement } from "../../environment/requirements.js";
import type { Dependency } from "../../project/dependencies/dependency-file.js";

/** Whether an installer would take it for this version, on the interpreter's platform or, without one, on any. */
export function appliesTo({ marker, pythonRange }: Dependency, minor: number, interpreter?: Interpreter): boolean {
  const onPlatform = interpreter && markerValuesOf(interpreter);
  const values = { ...onPlatform, ...(minor === interpreter?.minor ? {} : markerValuesFor(minor)) };
  return mayHold(marker, values) && (pythonRange === undefined || allowsMinor(pythonRange, minor) !== false);
}

/** How a distribution comes to be installed. */
export interface Route {
  readonly root: Dependency;
  /** From that of `root` to the distribution itself. */
  readonly chain: readonly Distribution[];
}

/** Each distribution that the dependencies lead to, by a shortest route. Earlier dependencies are preferred. */
export function routesFrom(
  installed: Distributions,
  dependencies: readonly Dependency[],
  interpreter: Interpreter,
): Map<Distribution, Route> {
  const values = markerValuesOf(interpreter);
  const routes = new Map<Distribution, Route>();
  const expanded = new Set<string>();
  const queue = dependencies
    .filter((dependency) => appliesTo(dependency, interpreter.minor, interpreter))
    .map((root): [Requirement, Route] => [root, { root, chain: [] }]);
  for (const [{ key, extras }, before] of queue) {
    const distribution = installed.named(key);
    if (!distribution) continue;
    const route = { ...before, chain: [...before.chain, distribution] };
    if (!routes.has(distribution)) routes.set(distribution, route);
    for (const extra of ["", ...extras].filter((name) => !expanded.has(`${key}[${name}]`))) {
      expanded.add(`${key}[${extra}]`);
      for (const requirement of requirementsOf(distribution, extra, values)) queue.push([requirement, route]);
    }
  }
  return routes;
}

/** The keys of what a dependency stands for: itself, the extras that it asks for, and all of a package that has no code. */
export function namesGivenBy(installed: Distributions, { key, extras }: Dependency): string[] {
  const distribution = installed.named(key);
  if (!distribution) return [key];
  const plain = requirementsOf(distribution, "", {}).map((it) => it.key);
  const asked = extras.flatMap((extra) => requirementsOf(distribution, extra, {}).map((it) => it.key));
  const isEmpty = distribution.hasRecord && installed.isInstalled(distribution) && !distribution.rootModules.length;
  return [key, ...asked.filter((name) => !plain.includes(name)), ...(isEmpty ? plain : [])];
}

function requirementsOf(distribution: Distribution, extra: string, values: MarkerValues): Requirement[] {
  return distribution.requirements.filter(({ marker }) => mayHold(marker, { ...values, extra }));
}
