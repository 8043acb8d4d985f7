// The search for edits that get a launch past a crashing cycle.
import type { Launch } from "../launch/launch.js";
import type { Failure, Simulation, SimulationOptions } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { memoize } from "../support/collections.js";
import { type Cycle, cycleOf, edgesOf, modulesInCycleWith } from "./cycle.js";
import { deferImport } from "./defer.js";
import { importAttribute, importFromDefiningModule } from "./defining-module.js";
import { editOf, environmentWith, mergeEdits } from "./edit.js";
import type { FileEdit, Fix, FixKind } from "./fix.js";
import { importNameOf } from "./member.js";
import { projectAround } from "./project-files.js";
import { oldestPythonOf } from "./python-versions.js";
import { describeChange, type Remedy } from "./remedy.js";
import { moveDefinitionUp, moveImportDown } from "./reorder.js";
import { differencesBetween } from "./safety/import-order.js";
import { gravest, type Objection } from "./safety/objection.js";
import { type Observation, observe } from "./safety/side-effects.js";
import { failsLater, importingFirst } from "./trial.js";

/** Each trial is a whole simulation. */
const MAX_TRIALS = 48;
/** Mending one edge may only uncover a second way round the same cycle. */
const MAX_STEPS = 4;
/** Those that leave the module all its names come first, since no code that we cannot see will miss one. */
const RANKS: Readonly<Record<FixKind, number>> = {
  "defining-module": 0,
  reorder: 1,
  "into-functions": 2,
  "type-checking": 2,
};

/** The best remedy that gets the launch past the cycle that it crashes in. */
export function proposeFix(launch: Launch, failure: Failure, options?: SimulationOptions): Fix | undefined {
  for (const fix of candidateFixes(launch, failure, options)) return fix;
  return undefined;
}

/** All such remedies, the safe ones first. Each is tried on an in-memory copy only when it is asked for. */
export function* candidateFixes(launch: Launch, failure: Failure, options: SimulationOptions = {}): Generator<Fix> {
  const cycle = cycleOf(failure);
  if (cycle !== undefined) yield* new Search(launch, cycle, options).fixes();
}

interface Step {
  readonly remedy: Remedy;
  readonly edit: FileEdit;
  readonly objection: Objection | undefined;
}

/** The launch after some steps. */
interface Way {
  readonly steps: readonly Step[];
  readonly launch: Launch;
}

/** A way that still crashes in a cycle. */
interface State extends Way {
  readonly cycle: Cycle;
}

class Search {
  /** The modules by which the cycle can be entered. */
  private readonly entries: readonly string[];
  private trials = 0;

  constructor(
    private readonly launch: Launch,
    private readonly cycle: Cycle,
    private options: SimulationOptions,
  ) {
    const members = cycle.frames.filter(({ execution }) => execution.spec && execution.ownership === "project");
    this.entries = [...new Set(members.map(({ execution }) => importNameOf(execution)))];
  }

  *fixes(): Generator<Fix> {
    const partial: Fix[] = [];
    const doubted: Way[] = [];
    for (const way of this.ways()) {
      const { fix, isComplete } = isDoubted(way.steps) ? {} : this.assess(way);
      if (isDoubted(way.steps) || fix?.unsafeBecause !== undefined) doubted.push(way);
      else if (fix && isComplete) yield fix;
      else if (fix) partial.push(fix);
    }
    yield* partial;
    for (const way of doubted) {
      const { fix } = this.assess(way);
      if (fix) yield fix;
    }
  }

  /** Tries every entry of the cycle. There is no fix if the edits surely break something. */
  private readonly assess = memoize(({ steps, launch }: Way): { fix?: Fix; isComplete?: boolean } => {
    if (steps.some(({ remedy }) => failsLater(launch, remedy, this.options))) return {};
    const orders = this.entries.map((entry) => ({ entry, after: this.observeEntry(launch, entry) }));
    const objection = gravest(this.objectionsTo(steps, orders));
    if (objection?.isCertain) return {};
    const trials = orders.map(({ after }) => after.simulation);
    // A new order leaves the cycle in place, and holds only for the entries that were tried.
    const reordered = steps.flatMap(({ remedy }) =>
      remedy.kind === "reorder" ? importNameOf(remedy.member.execution) : [],
    );
    const members = reordered.flatMap((module) => trials.flatMap((trial) => modulesInCycleWith(trial, module)));
    const isComplete = !trials.some(crashingCycleOf) && members.every((module) => this.entries.includes(module));
    return { fix: fixOf(steps, objection), isComplete };
  });

  /** Breadth first, so that fewer steps come before more. */
  private *ways(): Generator<Way> {
    const queue: State[] = [{ steps: [], launch: this.launch, cycle: this.cycle }];
    const seen = new Set<string>();
    for (const state of queue) {
      for (const { cycle, ...way } of this.successorsOf(state)) {
        if (cycle === undefined) {
          yield way;
          continue;
        }
        // A safer or a better remedy may lead to the same cycle as one that was tried before it.
        const key = [way.steps.at(-1)?.remedy.kind, isDoubted(way.steps), signatureOf(cycle)].join();
        if (!seen.has(key) && way.steps.length < MAX_STEPS) queue.push({ ...way, cycle });
        seen.add(key);
      }
    }
  }

  /** Each remedy that gets past the state's cycle, with the next one that the launch then crashes in. */
  private *successorsOf(state: State): Generator<Way & { cycle: Cycle | undefined }> {
    const { environment } = state.launch;
    for (const remedy of this.trials < MAX_TRIALS ? remediesFor(state.launch, state.cycle) : []) {
      const edit = editOf(environment, remedy);
      if (edit === undefined) continue;
      if (++this.trials > MAX_TRIALS) return;
      const launch = { ...state.launch, environment: environmentWith(environment, [edit]) };
      const trial = this.tryLaunch(launch);
      const isPast = this.isPastCycle(trial);
      const cycle = isPast ? undefined : crashingCycleOf(trial);
      if (!isPast && (cycle === undefined || signatureOf(cycle) === signatureOf(state.cycle))) continue;
      const objection = gravest(remedy.objections?.(projectAround(environment, remedy.member)) ?? []);
      if (!objection?.isCertain) yield { steps: [...state.steps, { remedy, edit, objection }], launch, cycle };
    }
  }

  /** An error of the program's own may only come of the libraries being skipped, so from then on they are read. */
  private tryLaunch(launch: Launch): Simulation {
    const trial = simulate(launch, this.options);
    const { outcome } = trial;
    if (!this.options.skipLibraries || outcome.status !== "fails" || outcome.failure.cause.kind !== "raised")
      return trial;
    this.options = { ...this.options, skipLibraries: false };
    return simulate(launch, this.options);
  }

  /** The launch may still fail further on, or be in doubt, for a reason of its own. */
  private isPastCycle({ outcome, executions }: Simulation): boolean {
    if (outcome.status === "ok") return true;
    const { failure } = outcome;
    const files = new Set(this.cycle.frames.map(({ execution }) => execution.file));
    const isMissingName = failure?.cause.kind === "name-missing";
    if (outcome.status === "unknown") return !isMissingName || !files.has(failure.stack.at(-1)?.execution.file);
    if (isMissingName && cycleOf(failure) === undefined) return false;
    const members = executions.filter(({ file }) => files.has(file));
    return members.length > 0 && members.every(({ state }) => state === "finished");
  }

  private *objectionsTo(steps: readonly Step[], orders: readonly { entry: string; after: Observation }[]) {
    yield* steps.flatMap(({ objection }) => objection ?? []);
    const project = projectAround(this.launch.environment, (steps[0] as Step).remedy.member);
    for (const { entry, after } of orders)
      yield* differencesBetween(project, entry, this.before(entry), after, this.options);
  }

  private readonly before = memoize((entry: string) => this.observeEntry(this.launch, entry));

  private observeEntry(launch: Launch, entry: string): Observation {
    return observe(importingFirst(launch, entry), { ...this.options, readGlobals: this.entries });
  }
}

function isDoubted(steps: readonly Step[]): boolean {
  return steps.some(({ objection }) => objection !== undefined);
}

function crashingCycleOf({ outcome }: Simulation): Cycle | undefined {
  return outcome.status === "fails" ? cycleOf(outcome.failure) : undefined;
}

/** No offsets, since an edit moves them. */
function signatureOf({ cause, frames }: Cycle): string {
  const lines = frames.map(({ source, start }) => `${source.path}:${source.lineText(source.positionOf(start).line)}`);
  return [cause.name, ...lines].join("\n");
}

function remediesFor(launch: Launch, cycle: Cycle): Remedy[] {
  const edges = edgesOf(launch, cycle);
  const remedies = [
    importAttribute(launch, cycle),
    ...edges.map((edge) => importFromDefiningModule(launch, edge)),
    ...edges.map((edge) => deferImport(edge, oldestPythonOf(launch.environment, edge))),
    ...edges.flatMap((edge) => moveImportDown(edge, cycle)),
    moveDefinitionUp(launch, cycle),
  ].filter((remedy) => remedy !== undefined && "kind" in remedy);
  const sizeOf = ({ splices }: Remedy) => splices.length + splices.filter(({ text }) => text !== "").length;
  return remedies.sort((a, b) => RANKS[a.kind] - RANKS[b.kind] || sizeOf(a) - sizeOf(b));
}

function fixOf(steps: readonly Step[], objection: Objection | undefined): Fix {
  return {
    kind: (steps[0] as Step).remedy.kind,
    description: steps.map(({ remedy }) => describeChange(remedy)).join("; then "),
    edits: mergeEdits(steps.map(({ edit }) => edit)),
    ...(objection && { unsafeBecause: objection.reason }),
  };
}
