// Gives each trial the result that it has in a new interpreter, with as little work as will do.
import type { ObservedFailure } from "../../runtime/trials/steps.js";
import { TrialProcess } from "../../runtime/trials/trial-process.js";
import { groupBy } from "../../support/collections.js";
import type { OnProgress } from "../project-simulator.js";
import { ForkTree } from "./fork-tree.js";
import { packagesAbove } from "./prerequisites.js";
import { Loaded, Results } from "./results.js";
import type { Slots } from "./slots.js";
import type { Trial, TrialResult } from "./trial.js";

/** For fewer, a parent saves less than it costs. */
const FEWEST_IN_A_TREE = 3;

export async function runTrials(
  trials: readonly Trial[],
  slots: Slots,
  onProgress?: OnProgress,
): Promise<ReadonlyMap<Trial, TrialResult>> {
  const results = new Results(trials, onProgress);
  const unsettled = () => trials.filter((trial) => !results.settle(trial));
  const inTrees = async (chosen: readonly Trial[], preloads: "packages" | "prerequisites") => {
    const groups = [...groupBy(chosen, ({ setting }) => setting)].filter(
      ([, { length }]) => length >= FEWEST_IN_A_TREE,
    );
    await Promise.all(groups.map(([setting, group]) => new ForkTree(setting, preloads, results, slots).run(group)));
    await confirmFailures(results, slots);
  };

  await inTrees(
    trials.filter((trial) => !isLoadedByPackage(trial)),
    "prerequisites",
  );
  do {
    await inTrees(unsettled(), "packages");
    // Slots serve the last first. A package, or a module that others import, may settle those that follow it.
    const alone = unsettled().sort((a, b) => sizeOf(b) - sizeOf(a));
    await Promise.all(alone.map((trial) => slots.run(async () => results.settle(trial) || runAlone(trial, results))));
  } while (results.forgetDoubtful());
  return results.byTrial;
}

function isLoadedByPackage({ setting, module = "" }: Trial): boolean {
  return packagesAbove(module).some((name) => setting.prerequisites.loadedBy(name).has(module));
}

function sizeOf({ setting, module }: Trial): number {
  return module === undefined ? 0 : setting.prerequisites.loadedBy(module).size + packagesAbove(module).length;
}

/** Each distinct failure of a fork must show in a new interpreter too. If it does not, all who had it get one. */
async function confirmFailures(results: Results, slots: Slots): Promise<void> {
  const signatureOf = (trial: Trial) => signature(results.byTrial.get(trial)?.failure);
  const unsure = [...results.byTrial].flatMap(([trial, { isSure }]) => (isSure ? [] : trial));
  const confirmations = [...groupBy(unsure, signatureOf)].map(async ([seen, [first, ...others]]) => {
    await slots.run(() => runAlone(first, results));
    if (signatureOf(first) !== seen) await Promise.all(others.map((it) => slots.run(() => runAlone(it, results))));
    else for (const trial of others) results.confirm(trial);
  });
  await Promise.all(confirmations);
}

function signature(failure: ObservedFailure | null | undefined): string {
  const last = failure?.frames.findLast(({ file }) => !file.startsWith("<"));
  // The place at which a loop is stopped varies.
  return JSON.stringify([failure?.type, failure?.message, last?.file, failure?.type && last?.line]);
}

async function runAlone(trial: Trial, results: Results): Promise<void> {
  const { setting, step } = trial;
  const process = await TrialProcess.spawn(setting);
  try {
    const setUp =
      setting.setUp === undefined ? undefined : await process.attempt({ kind: "code", target: setting.setUp });
    const { failure, conduct, loaded, seconds } = setUp?.failure ? setUp : await process.attempt(step);
    const all = new Loaded([...(setUp?.loaded ?? []), ...loaded]);
    results.set(trial, { failure, conduct, seconds: (setUp?.seconds ?? 0) + seconds, isSure: true, loaded: all });
  } finally {
    await process.close();
  }
}
