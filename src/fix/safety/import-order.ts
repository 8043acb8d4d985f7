// Whether an order of import that worked does the same after an edit.
import { isDeepStrictEqual } from "node:util";
import { importCode } from "../../project/subject.js";
import type { Data, Execution, Simulation, SimulationOptions } from "../../simulate/result.js";
import { simulate } from "../../simulate/simulate.js";
import type { ProjectFiles } from "../project-files.js";
import { importingFirst } from "../trial.js";
import { lossesWithout } from "./lost-modules.js";
import { breaks, mayBreak, type Objection } from "./objection.js";
import type { Observation, SideEffect } from "./side-effects.js";

/** Both observations are of importing `entry` first. */
export function* differencesBetween(
  project: ProjectFiles,
  entry: string,
  before: Observation,
  after: Observation,
  options: SimulationOptions,
): Generator<Objection> {
  if (before.simulation.outcome.status === "fails") return;
  if (after.simulation.outcome.status === "fails") yield breaks(`importing ${entry} first would fail`);
  const remaining = new Set(after.simulation.executions.map(({ name }) => name));
  const lost = new Set<Execution>(before.simulation.executions.filter(({ name }) => !remaining.has(name)));
  for (const { reason } of lossesWithout(project, before, lost, () => true)) {
    yield mayBreak(`importing ${entry} would load fewer modules, and ${reason}`);
  }
  const [earlier = [], later = []] = [before, after].map(({ effects }) =>
    effects.filter(({ at }) => remaining.has(at.execution.name)),
  );
  const moved = earlier.find((effect, index) => keyOf(effect) !== keyOf(later[index]));
  if (moved) {
    const { at, action } = moved;
    yield mayBreak(`${project.placeOf(at, at)} ${action}, and would do so at another moment when ${entry} is imported`);
  }
  const changed = changedGlobal(before.simulation, after.simulation);
  if (changed) yield mayBreak(`\`${changed}\` would have another value when ${entry} is imported first`);
  const late = changedByLoadingLater(entry, before, after, lost, options);
  if (late) yield mayBreak(`\`${late}\` would have another value, since its module would load after ${entry}`);
}

/** A module that no longer loads with the entry may load afterwards, and then finds what the others have registered. */
function changedByLoadingLater(
  entry: string,
  before: Observation,
  after: Observation,
  lost: ReadonlySet<Execution>,
  options: SimulationOptions,
): string | undefined {
  const changed = new Set(before.effects.flatMap(({ owner }) => (owner?.ownership === "project" ? owner : [])));
  const readers = before.simulation.events.flatMap((event) =>
    event.kind === "import" && lost.has(event.at.execution) && changed.has(event.module) ? event.at.execution.name : [],
  );
  if (readers.length === 0) return undefined;
  const readGlobals = [...new Set(readers)];
  const globalsIn = ({ simulation: { launch } }: Observation) =>
    simulate(importingFirst(launch, entry, readGlobals.map(importCode).join("\n")), { ...options, readGlobals });
  return changedGlobal(globalsIn(before), globalsIn(after));
}

/** No line number, since an edit moves lines. */
function keyOf(effect: SideEffect | undefined): string {
  return `${effect?.at.execution.name} ${effect?.action}`;
}

function changedGlobal(before: Simulation, after: Simulation): string | undefined {
  for (const [module, { values }] of before.globals) {
    for (const [name, value] of values) {
      const later = after.globals.get(module)?.values.get(name);
      if (isKnown(value) && isKnown(later) && !isDeepStrictEqual(value, later)) return `${module}.${name}`;
    }
  }
  return undefined;
}

function isKnown(value: Data | undefined): boolean {
  if (typeof value !== "object" || value === null) return value !== undefined;
  if (value.kind === "list") return value.isExact && value.items.every(isKnown);
  return value.kind === "dict" ? value.isExact && value.entries.flat().every(isKnown) : value.kind !== "unknown";
}
