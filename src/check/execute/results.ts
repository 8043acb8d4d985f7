// The results so far, and what follows from them without executing anything.
import { groupBy } from "../../support/collections.js";
import { packagesAbove } from "./prerequisites.js";
import type { Setting, Trial, TrialResult } from "./trial.js";

/** What a process has imported, on top of what its parent had. */
export class Loaded {
  private readonly names: ReadonlySet<string>;

  constructor(
    names: readonly string[],
    readonly parent?: Loaded,
  ) {
    this.names = new Set(names);
  }

  has(name: string): boolean {
    return this.names.has(name) || this.parent?.has(name) === true;
  }
}

export interface Recorded extends TrialResult {
  /** Whether it is known to be what a new interpreter gives. A failure in a fork is not, until it is confirmed. */
  readonly isSure: boolean;
  readonly loaded?: Loaded;
  /** What was loaded beforehand, perhaps in another order than the trial's own. */
  readonly preloaded?: Loaded | undefined;
}

export const IMPORTED: Recorded = { failure: null, conduct: [], isSure: true };

export class Results {
  readonly byTrial = new Map<Trial, Recorded>();
  private readonly imports: Map<Setting, Map<string | undefined, Trial>>;
  private readonly hung = new Set<Trial>();

  constructor(
    private readonly trials: readonly Trial[],
    private readonly onProgress: ((done: number, total: number) => void) | undefined,
  ) {
    const groups = [...groupBy(trials, ({ setting }) => setting)];
    this.imports = new Map(groups.map(([setting, group]) => [setting, new Map(group.map((it) => [it.module, it]))]));
  }

  set(trial: Trial, result: Recorded): void {
    this.byTrial.set(trial, result);
    if (result.conduct.includes("hangs")) this.hung.add(trial);
    else this.hung.delete(trial);
    this.onProgress?.(this.byTrial.size, this.trials.length);
  }

  confirm(trial: Trial): void {
    const result = this.byTrial.get(trial);
    if (result) this.set(trial, { ...result, isSure: true });
  }

  /** Whether the trial has a result, or can be given one now. */
  settle(trial: Trial): boolean {
    const result = this.byTrial.has(trial) ? undefined : (this.fromPackage(trial) ?? this.fromHang(trial));
    if (result) this.set(trial, result);
    return this.byTrial.has(trial);
  }

  /**
   * Forgets each success that a preloaded module may have bought. One that fails when it is imported first did load
   * here, so the order of imports matters around it.
   */
  forgetDoubtful(): void {
    const failed = this.trials.filter((trial) => this.byTrial.get(trial)?.failure);
    for (const [trial, { failure, preloaded }] of this.byTrial) {
      const isPreloaded = ({ setting, module = "" }: Trial) => setting === trial.setting && preloaded?.has(module);
      if (!failure && failed.some(isPreloaded)) this.byTrial.delete(trial);
    }
  }

  /** `import a.b` begins with `import a`, so it fails with that, and has nothing more to do if that loads `a.b`. */
  private fromPackage({ setting, module = "" }: Trial): Recorded | undefined {
    for (const name of packagesAbove(module)) {
      const trial = this.imports.get(setting)?.get(name);
      const result = trial && this.byTrial.get(trial);
      if (result?.failure) return result.isSure ? { ...IMPORTED, failure: result.failure } : undefined;
      if (result?.loaded?.has(module)) return { ...IMPORTED, preloaded: result.preloaded };
    }
    return undefined;
  }

  /** One module that hangs must not cost a whole timeout for each of its importers. */
  private fromHang({ setting, module }: Trial): Recorded | undefined {
    if (module === undefined || this.hung.size === 0) return undefined;
    const loaded = setting.prerequisites.loadedBy(module);
    const culprit = [...this.hung].find((other) => other.setting === setting && loaded.has(other.module ?? ""));
    const result = culprit && this.byTrial.get(culprit);
    return result && { failure: result.failure, conduct: ["hangs"], isSure: result.isSure };
  }
}
