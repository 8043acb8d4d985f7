import type { Environment } from "../environment/environment.js";
import { topOf } from "../importlib/resolve.js";
import type { Start, Subject } from "../project/subject.js";
import { failureOf, keysOf, rootOf } from "../rules/root-cause.js";
import { afterEdits } from "../simulate/first-imports/history.js";
import type { ModuleRecord } from "../simulate/first-imports/trace.js";
import type { Failure, Outcome, SimulationOptions } from "../simulate/result.js";
import { type Histories, SimulationPool } from "./simulation-pool.js";
import type { Packages } from "./third-party.js";

export interface Attempt {
  readonly start: Start;
  /** What CPython would do. */
  readonly outcome: Outcome;
  /** The third-party package that it stops at. */
  readonly missing: string | undefined;
  /** What it would do with every third-party package installed. */
  readonly assumedOutcome: Outcome;
  /** The failure of that, unless a missing package still is to blame. */
  readonly fault: Failure | undefined;
  /** Whether CPython was asked. */
  readonly isObserved?: true;
}

export interface Verdict {
  readonly subject: Subject;
  /** Of the subject's own start. */
  readonly first: Attempt;
  /** The same, unless another start gets further. */
  readonly best: Attempt;
}

export type OnProgress = (done: number, total: number) => void;

/** What a check has simulated, for the next one. */
export interface Memory {
  readonly exact: Histories;
  readonly assuming: Histories;
  /** For each missing name that came up, whether it was taken for a third-party package. */
  readonly thirdParty: ReadonlyMap<string, boolean>;
}

export interface EarlierWork {
  readonly memory: Memory;
  /** Nothing else has changed. */
  readonly edited: readonly string[];
}

/** Tries each subject as it is, then with its missing packages assumed, then by its other starts. */
export class ProjectSimulator {
  readonly exact: SimulationPool;
  readonly assuming: SimulationPool;
  readonly assumed = new Set<string>();
  private readonly thirdParty = new Map<string, boolean>();
  private readonly unmendedByConftests = new Set<string>();

  constructor(
    environment: Environment,
    readonly packages: Packages,
    options: SimulationOptions = {},
    earlier?: EarlierWork,
  ) {
    const { exact, assuming, thirdParty } = earlier?.memory ?? {};
    const edited = new Set(earlier?.edited);
    const stillTrue = (histories?: Histories) =>
      new Map([...(histories ?? [])].map(([key, data]) => [key, afterEdits(data, edited)]));
    const assumesAlike = [...(thirdParty ?? [])].every(([name, answer]) => packages.isThirdParty(name) === answer);
    const assumeInstalled = (name: string) => {
      const answer = packages.isThirdParty(name);
      this.thirdParty.set(name, answer);
      if (answer) this.assumed.add(name);
      return answer;
    };
    this.exact = new SimulationPool(environment, options, { histories: stillTrue(exact) });
    this.assuming = new SimulationPool(
      environment,
      { ...options, assumeInstalled },
      thirdParty && assumesAlike
        ? { histories: stillTrue(assuming), onReach: (record) => this.assumeAgain(record, thirdParty) }
        : {},
    );
  }

  get memory(): Memory {
    return { exact: this.exact.histories, assuming: this.assuming.histories, thirdParty: this.thirdParty };
  }

  /** For an environment that differs from this one's in the `edited` files only. */
  after(environment: Environment, edited: readonly string[]): ProjectSimulator {
    return new ProjectSimulator(environment, this.packages, this.exact.options, { memory: this.memory, edited });
  }

  /** A module that is not simulated again still makes the assumptions that it made then. */
  private assumeAgain({ imports, events }: ModuleRecord, earlier: ReadonlyMap<string, boolean>): void {
    for (const name of imports) if (earlier.has(name)) this.thirdParty.set(name, earlier.get(name) === true);
    for (const event of events) {
      if (event.kind === "import" && !event.module.spec && earlier.get(topOf(event.name)))
        this.assumed.add(topOf(event.name));
    }
  }

  verdictsOn(subjects: readonly Subject[], onProgress?: OnProgress): Verdict[] {
    const starts = subjects.map(({ start }) => start);
    const attempts = this.attempt(starts, onProgress);
    return subjects.map((subject, index) => {
      const first = this.asPytestWould(subject, attempts[index] as Attempt);
      return { subject, first, best: this.bestOf(subject, first) };
    });
  }

  /** The pool whose work gave this attempt's `fault`. */
  poolOf({ missing }: Attempt): SimulationPool {
    return missing === undefined ? this.exact : this.assuming;
  }

  /** A `conftest.py` may enter a cycle by the way that works. If it does not for one test, it does not for the next. */
  private asPytestWould(subject: Subject, alone: Attempt): Attempt {
    if (subject.role !== "module" || !subject.afterConftests || !alone.fault) return alone;
    const { preamble, start } = subject.afterConftests;
    const keyOf = ({ fault }: Attempt) => `${preamble}\0${fault && keysOf(rootOf(fault))}`;
    if (this.unmendedByConftests.has(keyOf(alone))) return alone;
    const [after = alone] = this.attempt([start]);
    if (keyOf(after) !== keyOf(alone)) return after;
    this.unmendedByConftests.add(keyOf(alone));
    return alone;
  }

  private bestOf(subject: Subject, first: Attempt): Attempt {
    if (!isMisplaced(first)) return first;
    for (const start of subject.otherStarts()) {
      const [other] = this.attempt([start]);
      if (other && !isMisplaced(other)) return other;
    }
    return first;
  }

  private attempt(starts: readonly Start[], onProgress?: OnProgress): Attempt[] {
    const total = starts.length;
    const outcomes = this.exact.outcomesOf(starts, onProgress && ((done) => onProgress(done, total)));
    const attempts = starts.map((start) => {
      const outcome = outcomes.get(start) as Outcome;
      const fault = failureOf(outcome);
      return {
        start,
        outcome,
        assumedOutcome: outcome,
        fault,
        missing: fault && isInFile(fault) ? this.packages.missingIn(fault) : undefined,
      };
    });
    const blocked = attempts.filter(({ missing }) => missing !== undefined).map(({ start }) => start);
    const goOn = onProgress && ((done: number) => onProgress(total + done, total + blocked.length));
    const behind = this.assuming.outcomesOf(blocked, goOn);
    return attempts.map((attempt) => {
      const outcome = behind.get(attempt.start);
      if (!outcome) return attempt;
      const fault = failureOf(outcome);
      return {
        ...attempt,
        assumedOutcome: outcome,
        fault: fault && this.packages.missingIn(fault) === undefined ? fault : undefined,
      };
    });
  }
}

/** If not, it is the target itself that is missing. */
function isInFile(failure: Failure): boolean {
  return rootOf(failure).stack.some(({ execution }) => execution.file !== undefined);
}

/** Whether it fails for want of the right `sys.path` or the right package, which another start may give it. */
export function isMisplaced({ fault }: Attempt): boolean {
  const cause = fault && rootOf(fault).cause;
  if (cause?.kind === "module-missing") return cause.parent === undefined;
  return cause?.kind === "relative-import" || cause?.kind === "not-a-package";
}
