// Executes trials in a tree of forks. Each parent has imported only what every trial below it would import itself.
import type { Observation, Step } from "../../runtime/trials/steps.js";
import { TrialProcess } from "../../runtime/trials/trial-process.js";
import { type Branch, type Member, partition } from "./partition.js";
import { packagesAbove } from "./prerequisites.js";
import { IMPORTED, Loaded, type Results } from "./results.js";
import type { Slots } from "./slots.js";
import type { Setting, Trial } from "./trial.js";

interface Parent {
  readonly process: TrialProcess;
  readonly loaded: Loaded;
  readonly seconds: number;
  readonly canFork: boolean;
}

/** A trial that the tree cannot decide is left without a result. */
export class ForkTree {
  constructor(
    private readonly setting: Setting,
    /** `packages` keeps each trial's own order of imports. `prerequisites` shares far more, and may not. */
    private readonly preloads: "packages" | "prerequisites",
    private readonly results: Results,
    private readonly slots: Slots,
  ) {}

  async run(trials: readonly Trial[]): Promise<void> {
    const step: Step = { kind: "code", target: this.setting.setUp ?? "" };
    const { parent, observation } = await this.slots.run(async () =>
      this.prepare(await TrialProcess.spawn(this.setting), step),
    );
    try {
      const { failure, conduct } = observation;
      for (const trial of trials) {
        if (failure) this.results.set(trial, { failure, conduct, isSure: true });
        else if (trial.module && parent.loaded.has(trial.module)) this.results.set(trial, IMPORTED);
      }
      const open = trials.filter((trial) => !this.results.byTrial.has(trial));
      const members = open.map((item) => ({ item, needs: this.needsOf(item) }));
      if (parent.canFork) await this.grow(parent, members);
    } finally {
      await parent.process.close();
    }
  }

  private needsOf(trial: Trial): string[] {
    const { module, imports = [] } = trial;
    const { prerequisites } = this.setting;
    if (!this.isReordered(trial)) return packagesAbove(module ?? "");
    return module === undefined ? [...prerequisites.loadedByAll(imports)] : prerequisites.of(module);
  }

  private async grow(parent: Parent, members: readonly Member<Trial>[]): Promise<void> {
    const { branches, alone } = partition(
      members.map(({ item, needs }) => ({ item, needs: needs.filter((name) => !parent.loaded.has(name)) })),
    );
    await Promise.all([
      ...branches.map((branch) => this.branch(parent, branch)),
      ...alone.map((trial) => this.leaf(parent, trial)),
    ]);
  }

  private async branch(above: Parent, { imports, members }: Branch<Trial>): Promise<void> {
    const prepared = await this.slots.run(async () => {
      const process = await above.process.fork();
      return process && this.prepare(process, { kind: "imports", target: imports }, above);
    });
    if (!prepared) return;
    const { parent, observation } = prepared;
    const open = observation.failure ? members : members.filter(({ item }) => !this.isLoadedIn(parent, item));
    try {
      const rest = open.map(({ item, needs }) => ({ item, needs: needs.filter((name) => !imports.includes(name)) }));
      if (parent.canFork) return await this.grow(parent, rest);
    } finally {
      await parent.process.close();
    }
    await this.retry(above, { imports, members: open }, observation);
  }

  /** The imports have failed or started a thread, so the members go on from above, without the culprit. */
  private async retry(above: Parent, { imports, members }: Branch<Trial>, observation: Observation): Promise<void> {
    const { failure, conduct, loaded } = observation;
    if (conduct.includes("hangs")) {
      for (const { item } of members) this.results.set(item, { failure, conduct, isSure: false });
      return;
    }
    const culprit = failure?.type ? imports.find((name) => !loaded.includes(name)) : undefined;
    const isHarmless = (name: string) =>
      culprit !== undefined && !this.setting.prerequisites.loadedBy(name).has(culprit);
    // A failed package's modules will take their result from it.
    const others = members.filter(({ item }) => !packagesAbove(item.module ?? "").includes(culprit ?? ""));
    await this.grow(
      above,
      others.map(({ item, needs }) => ({ item, needs: needs.filter(isHarmless) })),
    );
  }

  /** A module that its own packages have loaded is imported. Of one that another module has loaded, that tells nothing. */
  private isLoadedIn({ loaded }: Parent, trial: Trial): boolean {
    const isLoaded = trial.module !== undefined && loaded.has(trial.module);
    if (isLoaded && !this.isReordered(trial)) this.results.set(trial, IMPORTED);
    return isLoaded;
  }

  private isReordered({ prediction }: Trial): boolean {
    return this.preloads === "prerequisites" && prediction !== undefined;
  }

  private async leaf(parent: Parent, trial: Trial): Promise<void> {
    await this.slots.run(async () => {
      const process = this.results.settle(trial) ? undefined : await parent.process.fork();
      if (!process) return;
      const { failure, conduct, loaded, seconds } = await process.attempt(trial.step).finally(() => process.close());
      this.results.set(trial, {
        failure,
        conduct,
        seconds: parent.seconds + seconds,
        isSure: failure === null,
        loaded: new Loaded(loaded, parent.loaded),
        isReordered: this.isReordered(trial),
      });
    });
  }

  private async prepare(process: TrialProcess, step: Step, above?: Parent) {
    const observation = await process.attempt(step);
    const parent: Parent = {
      process,
      loaded: new Loaded(observation.loaded, above?.loaded),
      seconds: (above?.seconds ?? 0) + observation.seconds,
      canFork: observation.failure === null && (await process.becomeParent()),
    };
    return { parent, observation };
  }
}
