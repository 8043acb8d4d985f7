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
  /** Whether prerequisites were loaded beforehand, perhaps in another order than the trial's own. */
  readonly isReordered?: boolean | undefined;
}

export const IMPORTED: Recorded = { failure: null, conduct: [], isSure: true };
const LOADED_BY_REORDERED: Recorded = { ...IMPORTED, isReordered: true };

export class Results {
  readonly byTrial = new Map<Trial, Recorded>();
  private readonly imports: Map<Setting, Map<string | undefined, Trial>>;
  private readonly doubted = new Set<Trial>();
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

  /** Forgets each result that the order of its preloads may have decided, and says whether there was any. */
  forgetDoubtful(): boolean {
    const doubtful = [...this.byTrial].filter(([trial, result]) => this.isDoubtful(trial, result));
    for (const [trial] of doubtful) this.doubted.add(trial);
    const derived = doubtful.length > 0 ? [...this.byTrial].filter(([, result]) => result === LOADED_BY_REORDERED) : [];
    for (const [trial] of [...doubtful, ...derived]) this.byTrial.delete(trial);
    return doubtful.length > 0;
  }

  /**
   * A success is doubtful if a failure was predicted, or if the trial's own order leads straight to a module that fails
   * when imported first. Behind a prerequisite that works first, such a module is that prerequisite's affair.
   */
  private isDoubtful(
    { setting, module = "", imports, prediction }: Trial,
    { failure, isReordered }: Recorded,
  ): boolean {
    if (failure || !isReordered) return false;
    if (prediction === "fails") return true;
    const { prerequisites } = setting;
    const reached = new Set(imports?.flatMap((name) => [...packagesAbove(name), name]) ?? [module]);
    for (const name of reached) {
      const result = this.resultOfImport(setting, name);
      if (result?.failure) return true;
      const isCleared = result !== undefined && !prerequisites.loadedBy(name).has(module);
      if (!isCleared) for (const next of prerequisites.directlyOf(name)) reached.add(next);
    }
    return false;
  }

  private resultOfImport(setting: Setting, name: string): Recorded | undefined {
    const trial = this.imports.get(setting)?.get(name);
    return trial && this.byTrial.get(trial);
  }

  /** `import a.b` begins with `import a`, so it fails with that, and has nothing more to do if that loads `a.b`. */
  private fromPackage(trial: Trial): Recorded | undefined {
    const { setting, module = "" } = trial;
    for (const name of packagesAbove(module)) {
      const result = this.resultOfImport(setting, name);
      if (result?.failure) return result.isSure ? { ...IMPORTED, failure: result.failure } : undefined;
      if (!result?.loaded?.has(module)) continue;
      if (!result.isReordered) return IMPORTED;
      return this.doubted.has(trial) ? undefined : LOADED_BY_REORDERED;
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
