import type { Launch } from "../launch/launch.js";
import type { Failure, Simulation, SimulationOptions } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { type Cycle, cycleOf, edgesOf, importNameOf } from "./cycle.js";
import { deferImport } from "./defer.js";
import { importAttribute, importFromDefiningModule } from "./defining-module.js";
import type { FileEdit, Fix } from "./fix.js";
import { closeGaps } from "./layout.js";
import { environmentWith, mergeEdits } from "./overlay.js";
import { Reexports } from "./reexports.js";
import type { Remedy } from "./remedy.js";
import { moveDefinitionUp, moveImportDown } from "./reorder.js";
import { spliceBytes, spliceText } from "./splice.js";

/** Each trial is a whole simulation. */
const MAX_TRIALS = 48;
/** Mending one edge may only uncover a second way round the same cycle. */
const MAX_STEPS = 4;
/** A reordering leaves the cycle in place, so it ranks as if it changed this many more lines. */
const REORDER_PENALTY = 40;

/** The smallest remedy that gets the launch past the cycle that it crashes in. */
export function proposeFix(launch: Launch, failure: Failure, options?: SimulationOptions): Fix | undefined {
  for (const fix of candidateFixes(launch, failure, options)) return fix;
  return undefined;
}

/** All such remedies, smallest first. Each is tried on an in-memory copy only when it is asked for. */
export function* candidateFixes(launch: Launch, failure: Failure, options: SimulationOptions = {}): Generator<Fix> {
  const cycle = cycleOf(failure);
  if (cycle !== undefined) yield* new Search(launch, cycle, options).fixes();
}

interface Step {
  readonly remedy: Remedy;
  readonly edit: FileEdit;
}

/** The launch after some steps, and the cycle that it still crashes in. */
interface State {
  readonly steps: readonly Step[];
  readonly launch: Launch;
  readonly cycle: Cycle;
}

class Search {
  private readonly reexports: Reexports;
  private trials = 0;

  constructor(
    private readonly launch: Launch,
    private readonly cycle: Cycle,
    private readonly options: SimulationOptions,
  ) {
    this.reexports = new Reexports(launch);
  }

  *fixes(): Generator<Fix> {
    const queue: State[] = [{ steps: [], launch: this.launch, cycle: this.cycle }];
    const seen = new Set([signatureOf(this.cycle)]);
    for (const state of queue) {
      for (const step of this.stepsFrom(state)) {
        if (++this.trials > MAX_TRIALS) return;
        const steps = [...state.steps, step];
        const launch = { ...state.launch, environment: environmentWith(state.launch.environment, [step.edit]) };
        const trial = simulate(launch, this.options);
        if (this.isPastCycle(trial)) {
          if (this.isSound(launch, steps)) yield fixOf(steps, step);
          continue;
        }
        const cycle = trial.outcome.status === "fails" ? cycleOf(trial.outcome.failure) : undefined;
        if (cycle === undefined || steps.length >= MAX_STEPS || seen.has(signatureOf(cycle))) continue;
        seen.add(signatureOf(cycle));
        queue.push({ steps, launch, cycle });
      }
    }
  }

  private *stepsFrom({ launch, cycle }: State): Generator<Step> {
    for (const remedy of remediesFor(launch, cycle)) {
      if (remedy.lostNames?.some((name) => this.reexports.isReexported(remedy.member, name))) continue;
      const edit = editOf(launch, remedy);
      if (edit !== undefined) yield { remedy, edit };
    }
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

  /** A deferred import must work when its time comes, and a new order must not break another way into the cycle. */
  private isSound(launch: Launch, steps: readonly Step[]): boolean {
    return steps.every(({ remedy }) => {
      if (remedy.deferredImport !== undefined) {
        const code = `${importCodeOf(remedy.member)}\n${remedy.deferredImport}`;
        const failure = this.failureOfCode(launch, code);
        return failure?.stack.length !== 1 || this.failureOfCode(launch, importCodeOf(remedy.member)) !== undefined;
      }
      if (remedy.kind !== "reorder") return true;
      const entries = new Set(this.cycle.frames.filter(({ execution }) => execution.spec).map(importCodeOf));
      return [...entries].every((code) => !this.failureOfCode(launch, code) || this.failureOfCode(this.launch, code));
    });
  }

  private failureOfCode(launch: Launch, code: string): Failure | undefined {
    const { outcome } = simulate({ ...launch, main: { kind: "code", code, filename: "<string>" } }, this.options);
    return outcome.status === "fails" ? outcome.failure : undefined;
  }
}

function importCodeOf({ execution }: Pick<Remedy["member"], "execution">): string {
  return `__import__(${JSON.stringify(importNameOf(execution))})`;
}

function signatureOf({ cause, frames }: Cycle): string {
  return [
    cause.name,
    ...frames.map(({ source, start, end }) => `${source.path}:${source.text.slice(start, end)}`),
  ].join("\n");
}

function remediesFor(launch: Launch, cycle: Cycle): Remedy[] {
  const edges = edgesOf(launch, cycle);
  const remedies = [
    importAttribute(launch, cycle),
    ...edges.map((edge) => importFromDefiningModule(launch, edge)),
    ...edges.map((edge) => deferImport(edge, launch.environment.interpreter.minor)),
    ...edges.flatMap((edge) => moveImportDown(edge, cycle)),
    moveDefinitionUp(launch, cycle),
  ];
  const sizeOf = ({ splices, kind }: Remedy) =>
    splices.length + splices.filter(({ text }) => text !== "").length + (kind === "reorder" ? REORDER_PENALTY : 0);
  return remedies.filter((remedy) => remedy !== undefined).sort((a, b) => sizeOf(a) - sizeOf(b));
}

/** Undefined unless the new bytes read back as the text that was meant, and compile. */
function editOf({ environment }: Launch, remedy: Remedy): FileEdit | undefined {
  const { source } = remedy.member.module;
  const splices = closeGaps(source.text, remedy.splices);
  const contents = environment.tree.read(source.path);
  if (contents.kind !== "bytes") return undefined;
  const edit = { path: source.path, before: contents.bytes, after: spliceBytes(contents.bytes, source, splices) };
  const result = environmentWith(environment, [edit]).sources.load(source.path);
  if (result.kind !== "parsed" || result.module.validate() !== undefined) return undefined;
  return result.module.source.text.trimEnd() === spliceText(source.text, splices).trimEnd() ? edit : undefined;
}

function fixOf(steps: readonly Step[], last: Step): Fix {
  return {
    kind: (steps[0] ?? last).remedy.kind,
    description: steps
      .map(({ remedy }) => `in ${importNameOf(remedy.member.execution)}, ${remedy.instruction}`)
      .join("; then "),
    edits: mergeEdits(steps.map(({ edit }) => edit)),
  };
}
