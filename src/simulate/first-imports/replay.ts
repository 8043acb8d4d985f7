// Goes through an import again from the traces alone, in the order that one first import would take.
import { parentName } from "../../importlib/resolve.js";
import { tooDeep } from "../imports/loader.js";
import { Halt, Raised, Terminated } from "../state/unwinding.js";
import type { Components } from "./settled.js";
import { placedIn } from "./stacks.js";
import { answersAt, type ImportStep, type ReadStep, type StateStep, type Trace, type Traces } from "./trace.js";

/** Thrown where no trace of the module fits. `isUnrecorded` tells that none has been contradicted, either. */
export class TraceMismatch {
  constructor(
    readonly module: string,
    readonly isUnrecorded: boolean,
  ) {}
}

interface Progress {
  trace: Trace;
  position: number;
  state: "running" | "finished" | "failed";
}

/** How far one variant of a module has been followed. */
interface Cursor {
  readonly trace: Trace;
  position: number;
  /** What an import raised this time, where the trace ends by raising that again. */
  raisedAgain?: Raised;
}

/** Undefined for success. */
type Result = Raised | "missing" | undefined;

export class Replay {
  readonly doubts: Raised[];
  private readonly progress = new Map<string, Progress>();
  private depth = 0;

  /** Goes on from where `base` ended, and leaves it as it is. */
  constructor(
    private readonly traces: Traces,
    private readonly components: Components,
    private readonly depthLimit: number,
    private readonly base?: Replay,
  ) {
    this.doubts = [...(base?.doubts ?? [])];
  }

  /** Throws what the import would throw. */
  importFirst(name: string): void {
    const result = this.import(name);
    if (result) throw result === "missing" ? new TraceMismatch(name, false) : result;
  }

  /** Whether the import ends just as its trace does. */
  fits(name: string): boolean {
    try {
      const ending = this.traces.byName.get(name)?.[0]?.ending;
      const result = this.import(name);
      if (result instanceof Raised && ending instanceof Raised) return result.failure.cause === ending.failure.cause;
      return result === undefined && ending === "finished";
    } catch (thrown) {
      if (thrown instanceof TraceMismatch || thrown instanceof Halt || thrown instanceof Terminated) return false;
      throw thrown;
    }
  }

  private progressOf(name: string): Progress | undefined {
    return this.progress.get(name) ?? this.base?.progressOf(name);
  }

  private isLoaded(name: string): boolean {
    const state = this.progressOf(name)?.state;
    return state === "running" || state === "finished";
  }

  private import(name: string): Result {
    if (this.isLoaded(name)) return undefined;
    const parent = parentName(name);
    const parentResult = parent ? this.import(parent) : undefined;
    if (parentResult || this.isLoaded(name)) return parentResult;
    const variants = this.traces.byName.get(name);
    if (variants) return this.execute(name, variants);
    if (this.traces.untraced.has(name)) return undefined;
    if (this.traces.missing.has(name)) return "missing";
    throw new TraceMismatch(name, true);
  }

  private execute(name: string, variants: readonly Trace[]): Result {
    const component = this.components.of(name);
    const isSkipped = component?.isSettled && this.depth + component.height < this.depthLimit;
    if (this.depth >= this.depthLimit) throw new Halt(tooDeep(this.depth), undefined);
    const trace = variants[0] as Trace;
    const progress: Progress = { trace, position: 0, state: "running" };
    this.progress.set(name, progress);
    this.depth++;
    const result = isSkipped ? endingOf(trace) : this.follow(progress, variants);
    this.depth--;
    progress.position = Number.POSITIVE_INFINITY;
    progress.state = result ? "failed" : "finished";
    return result;
  }

  /** The variants go side by side, and each drops out at its first wrong answer, so no import is replayed twice. */
  private follow(progress: Progress, variants: readonly Trace[]): Raised | undefined {
    const { name } = progress.trace;
    let cursors = variants.map((trace): Cursor => ({ trace, position: 0 }));
    for (;;) {
      cursors = cursors.filter((cursor) => this.advanceToImport(cursor));
      const lead = cursors.find((cursor) => importAt(cursor) || cursor.trace.ending !== "cut");
      if (!lead) throw new TraceMismatch(name, cursors.length > 0);
      progress.trace = lead.trace;
      progress.position = lead.position;
      const step = importAt(lead);
      if (!step) {
        this.doubts.push(...lead.trace.doubts);
        return lead.raisedAgain ?? endingOf(lead.trace);
      }
      const result = this.take(step);
      if (result instanceof Raised && step.shelter === "none") return result;
      // A trace that ended at this import has nothing to say of what follows it.
      const isUnrecorded = !result && cursors.every((cursor) => importAt(cursor)?.isFatal);
      // Variants also differ in imports that change nothing, as when `from a import b` finds b loaded.
      cursors = cursors.filter((cursor) => importAt(cursor)?.module !== step.module || this.passImport(cursor, result));
      if (cursors.length === 0) throw new TraceMismatch(name, isUnrecorded);
    }
  }

  /** Whether every answer on the way is the recorded one. */
  private advanceToImport(cursor: Cursor): boolean {
    const { steps } = cursor.trace;
    for (let step = steps[cursor.position]; step && step.kind !== "import"; step = steps[++cursor.position]) {
      if (!this.holds(step)) return false;
    }
    return true;
  }

  private passImport(cursor: Cursor, result: Result): boolean {
    const step = importAt(cursor) as ImportStep;
    if (result instanceof Raised && step.isFatal) cursor.raisedAgain = result;
    cursor.position++;
    return isSameResult(step, result) || this.wasAssumedSince(step);
  }

  private take(step: ImportStep): Result {
    const known = this.doubts.length;
    const result = this.import(step.module);
    const doubts = this.doubts.splice(known);
    if (step.shelter !== "handler") for (const doubt of doubts) this.doubts.push(placedIn(step, doubt));
    return result instanceof Raised ? placedIn(step, result) : result;
  }

  /** A module that is taken to be installed where it is needed is still missing where it is only tried. */
  private wasAssumedSince({ raised }: ImportStep): boolean {
    const cause = raised?.failure.cause;
    return (
      cause?.kind === "module-missing" && this.traces.untraced.has(cause.name) && this.traces.missing.has(cause.name)
    );
  }

  private holds(step: ReadStep | StateStep): boolean {
    const { module } = step;
    const progress = this.progressOf(module);
    if (step.kind === "read")
      return answersAt(step, progress?.trace ?? this.traces.byName.get(module)?.[0], progress?.position);
    if (progress)
      return step.answer === (progress.state === "finished" || (step.kind === "begun" && progress.state === "running"));
    const isWhole = this.components.of(module)?.isSettled && this.traces.byName.get(module)?.[0]?.ending === "finished";
    return (
      step.answer ===
      Boolean(isWhole && this.components.isBroughtIn(module, (name) => this.progressOf(name) !== undefined))
    );
  }
}

function isSameResult({ raised }: ImportStep, result: Result): boolean {
  if (!raised || !result) return !raised && !result;
  const { exception } = raised.failure;
  return exception === (result === "missing" ? "ModuleNotFoundError" : result.failure.exception);
}

function importAt({ trace, position }: Cursor): ImportStep | undefined {
  const step = trace.steps[position];
  return step?.kind === "import" ? step : undefined;
}

/** Of a trace that was not cut. */
function endingOf({ ending }: Trace): Raised | undefined {
  if (ending === "finished") return undefined;
  if (ending instanceof Raised) return ending;
  throw ending;
}
