// Has CPython execute each subject that may be executed.
import { basename } from "node:path";
import { hasBehaviour } from "../../environment/versions.js";
import { bindingsIn } from "../../facts/bindings.js";
import { parsedModule } from "../../facts/files.js";
import { importsIn } from "../../facts/imports.js";
import { collectorFor } from "../../frameworks/pytest/execution.js";
import { parentName } from "../../importlib/resolve.js";
import { searchPathOf } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import type { SearchPath, Subject } from "../../project/subject.js";
import type { ObservedFailure, Step } from "../../runtime/trials/steps.js";
import type { TrialSettings } from "../../runtime/trials/trial-process.js";
import { groupBy, memoize } from "../../support/collections.js";
import type { Prediction } from "../analyze.js";
import type { Attempt, OnProgress, Verdict } from "../project-simulator.js";
import { collect } from "./collection.js";
import type { Limits } from "./options.js";
import { Prerequisites } from "./prerequisites.js";
import type { SkipReason } from "./report.js";
import { runTrials } from "./schedule.js";
import { Selection } from "./selection.js";
import { Slots } from "./slots.js";
import type { Setting, Trial, TrialResult } from "./trial.js";

export interface ObserveOptions extends Limits {
  readonly bytecodeFolder: string;
  readonly onProgress?: OnProgress | undefined;
}

/** What came of one predicted attempt. */
export type Sighting =
  | SkipReason
  | (TrialResult & {
      readonly step?: Step;
      /** That of the first lazy import which cannot be resolved. */
      readonly lazyFailure?: ObservedFailure | null | undefined;
    });

export function observe(prediction: Prediction, options: ObserveOptions): Promise<Map<Attempt, Sighting>> {
  return new Observer(prediction, options).observe();
}

/** An application has a further verdict for each bad string that it was predicted to get past. */
export function ownVerdicts({ verdicts }: Prediction): Verdict[] {
  return [...groupBy(verdicts, ({ subject }) => subject).values()].map(([verdict]) => verdict);
}

class Observer {
  private readonly sightings = new Map<Attempt, Sighting>();
  private readonly selection: Selection;
  private readonly slots: Slots;

  constructor(
    private readonly prediction: Prediction,
    private readonly options: ObserveOptions,
  ) {
    this.selection = new Selection(prediction);
    this.slots = new Slots(options.jobs);
  }

  async observe(): Promise<Map<Attempt, Sighting>> {
    const byFolder = groupBy(ownVerdicts(this.prediction), ({ subject }) => this.suiteFolderOf(subject));
    await Promise.all(
      [...byFolder].map(([folder, verdicts]) =>
        folder === undefined ? this.importEach(verdicts) : this.collectSuite(folder, verdicts),
      ),
    );
    return this.sightings;
  }

  private async importEach(verdicts: readonly Verdict[]): Promise<void> {
    const trials = new Map<Attempt, Trial>();
    for (const { subject, first, best } of verdicts) {
      for (const attempt of new Set([first, best])) {
        const step = this.selection.stepFor(subject, attempt.start);
        if (typeof step === "string") this.sightings.set(attempt, step);
        else trials.set(attempt, this.trialOf(subject, attempt, step));
      }
    }
    const lazy = new Map(verdicts.flatMap(({ subject, best }) => this.lazyTrialOf(subject, trials.get(best))));
    const results = await runTrials([...trials.values(), ...lazy.values()], this.slots, this.options.onProgress);
    for (const [attempt, trial] of trials) {
      const resolving = lazy.get(trial);
      const lazyFailure = resolving && results.get(resolving)?.failure;
      this.sightings.set(attempt, { ...(results.get(trial) as TrialResult), step: trial.step, lazyFailure });
    }
  }

  /** A trial of its own, since a module's import succeeds whatever becomes of its lazy imports. */
  private lazyTrialOf({ file }: Subject, trial: Trial | undefined): [Trial, Trial][] {
    const { interpreter, sources } = this.prediction.environment;
    const module = hasBehaviour(interpreter.minor, "lazyImports") && parsedModule(sources, file);
    if (trial?.module === undefined || !module) return [];
    const mayBeLazy = this.isAllLazy || bindingsIn(module.body).has("__lazy_modules__");
    const hasLazyImport = importsIn(module).some(({ statement }) => mayBeLazy || statement.isLazy);
    return hasLazyImport
      ? [[trial, { setting: trial.setting, step: { kind: "lazy-names", target: trial.module } }]]
      : [];
  }

  /** Then an import statement is sure to load nothing. */
  private get isAllLazy(): boolean {
    return this.prediction.environment.variables.PYTHON_LAZY_IMPORTS === "all";
  }

  private trialOf(subject: Subject, { start, outcome }: Attempt, step: Step): Trial {
    const setting = this.settingOn(start.path)(subject.role === "module" ? subject.setUp : undefined);
    const prediction = this.isAllLazy || outcome.status === "unknown" ? undefined : outcome.status;
    if (start.kind === "import") return { setting, step, module: start.name, prediction };
    if (subject.file === undefined || (step.kind !== "script" && step.kind !== "module")) return { setting, step };
    const isPackageMain = basename(subject.file) === "__main__.py";
    const home = step.kind === "script" ? "" : isPackageMain ? step.target : parentName(step.target);
    return { setting, step, imports: setting.prerequisites.importsOfProgram(subject.file, home), prediction };
  }

  private suiteFolderOf(subject: Subject): string | undefined {
    if (subject.role !== "module" || subject.collectedFrom === undefined) return undefined;
    const isCollected = !this.selection.isExempt(subject) && collectorFor(this.launchOn(subject.start.path));
    return isCollected ? subject.collectedFrom : undefined;
  }

  private async collectSuite(cwd: string, verdicts: readonly [Verdict, ...Verdict[]]): Promise<void> {
    // As under `python -m pytest`, which adds the tests' own folders itself.
    const path = { ...verdicts[0].subject.start.path, cwd, first: cwd };
    const suite = {
      settings: this.settingsOn(path),
      collector: collectorFor(this.launchOn(path)) as string,
      files: verdicts.flatMap(({ subject }) => subject.file ?? []),
    };
    const results = await this.slots.run(() => collect(suite));
    for (const { subject, first, best } of verdicts) {
      const sighting = results.get(subject.file ?? "") ?? "not-collected";
      this.sightings.set(first, sighting).set(best, sighting);
    }
  }

  private readonly settingOn = memoize((path: SearchPath) => {
    const shared = { ...this.settingsOn(path), prerequisites: new Prerequisites(this.launchOn(path)) };
    return memoize((setUp: string | undefined): Setting => ({ ...shared, setUp }));
  });

  private settingsOn(path: SearchPath): TrialSettings {
    const { environment } = this.prediction;
    const { bytecodeFolder, timeout } = this.options;
    const variables = { ...environment.variables, PYTHONDONTWRITEBYTECODE: "1" };
    const sysPath = searchPathOf(this.launchOn(path));
    return {
      environment: { ...environment, variables },
      cwd: path.cwd,
      sysPath,
      renamed: path.renamed ?? new Map(),
      bytecodeFolder,
      timeout,
    };
  }

  private readonly launchOn = memoize(
    (path: SearchPath): Launch => this.prediction.simulator.exact.launchOf({ kind: "import", path, name: "" }),
  );
}
