// Goes through an import again from the traces alone, in the order that one first import would take.
import { parentName } from "../../importlib/resolve.js";
import { tooDeep } from "../imports/loader.js";
import { Halt, Raised, Terminated } from "../state/unwinding.js";
import type { Components } from "./settled.js";
import { answersAt, type ImportStep, type ReadStep, type StateStep, type Trace, type Traces } from "./trace.js";

/** Thrown where no trace of the module fits. `isUnrecorded` tells that none has been contradicted, either. */
export class TraceMismatch {
  constructor(
    readonly module: string,
    readonly isUnrecorded: boolean,
  ) {}
}

interface Progress {
  readonly trace: Trace;
  position: number;
  state: "running" | "finished" | "failed";
}

/** Undefined for success. */
type Result = Raised | "missing" | undefined;

/** Trying one variant after another can repeat work, so a replay gives up after this many attempts at any module. */
const MOST_RETRIES = 200;

export class Replay {
  readonly doubts: Raised[];
  private readonly progress = new Map<string, Progress>();
  private readonly log: string[] = [];
  private depth = 0;
  private retries = 0;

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
      return (this.import(name) ?? "finished") === ending;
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
    const [logged, doubts] = [this.log.length, this.doubts.length];
    for (const trace of variants) {
      const progress: Progress = { trace, position: 0, state: "running" };
      this.progress.set(name, progress);
      this.log.push(name);
      this.depth++;
      const result = isSkipped ? endingOf(trace) : this.follow(progress);
      this.depth--;
      if (result !== "mismatch") {
        progress.position = Number.POSITIVE_INFINITY;
        progress.state = result ? "failed" : "finished";
        return result;
      }
      for (const begun of this.log.splice(logged)) this.progress.delete(begun);
      this.doubts.length = doubts;
      if (++this.retries > MOST_RETRIES) break;
    }
    throw new TraceMismatch(
      name,
      variants.every(({ ending }) => ending === "cut"),
    );
  }

  private follow(progress: Progress): Raised | "mismatch" | undefined {
    const { trace } = progress;
    const { steps } = trace;
    let raisedAgain: Raised | undefined;
    for (; progress.position < steps.length; progress.position++) {
      const step = steps[progress.position] as (typeof steps)[number];
      if (step.kind !== "import") {
        if (!this.holds(step)) return "mismatch";
        continue;
      }
      const doubts = this.doubts.length;
      const result = this.import(step.module);
      if (step.shelter === "handler") this.doubts.length = doubts;
      if (result instanceof Raised && step.shelter === "none") return result;
      if (!isSameResult(step, result) && !this.wasAssumedSince(step)) return "mismatch";
      if (result instanceof Raised && step.raised === trace.ending) raisedAgain = result;
    }
    this.doubts.push(...trace.doubts);
    return raisedAgain ?? endingOf(trace);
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

function endingOf({ ending }: Trace): Raised | "mismatch" | undefined {
  if (ending === "finished") return undefined;
  if (ending === "cut") return "mismatch";
  if (ending instanceof Raised) return ending;
  throw ending;
}
