import { parsedModule } from "../facts/files.js";
import { guardsOf } from "../facts/main-guard.js";
import type { Launch } from "../launch/launch.js";
import { mainFileOf, Neighbourhood } from "../project/package-roots.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import { fileMeantByModule } from "./candidates.js";
import { lateImportsOf } from "./late-imports.js";
import { exactPlan, type RunPlan } from "./plan.js";
import { wantsRealNames } from "./real-names.js";
import { nearestLaunch } from "./search.js";
import * as sharing from "./single-main.js";
import { surveyOf } from "./survey.js";
import type { Trial } from "./trial.js";
import { TrialBudget } from "./trial-budget.js";

export interface RepairOptions {
  /** Overrules the choice of whether main's classes carry their real module name. */
  readonly realNames?: boolean | undefined;
}

/** Chooses how to start a program: the nearest launch that works, and what becomes of main's real name. */
export function planRun(typed: Launch, { realNames }: RepairOptions = {}): RunPlan {
  const { kind } = typed.main;
  if (kind === "repl" || kind === "stream" || kind === "refused") return exactPlan(typed);
  const ownership = ownershipOf(typed, mainFileOf(typed));
  const neighbourhood = new Neighbourhood(typed, fileMeantByModule(typed) ?? mainFileOf(typed));
  // Released programs are written for the way in which plain python starts them.
  const trial = ownership === "project" ? bestTrial(typed, neighbourhood) : undefined;
  const launch = trial?.launch ?? typed;
  const realName = trial?.importedBack?.name ?? nameInImports(launch) ?? sharing.realNameOf(launch);
  const lateImports = trial ? lateImportsOf(trial.simulation, neighbourhood) : [];
  const plan = { ...exactPlan(typed), launch, realName, lateImports };
  if (realName === undefined || ownership === "stdlib" || kind === "function") return plan;

  const main = parsedModule(launch.environment.sources, mainFileOf(launch));
  const isShared = trial?.importedBack?.isShared;
  if (!(isShared ?? !(main && sharing.needsOwnCopy(main)))) return plan;
  return {
    ...plan,
    sharesMain: true,
    sharesFromLine: main && !isShared ? sharing.lineAfterDefinitions(main) : 0,
    isImportable: main !== undefined && guardsOf(main.body).length > 0,
    usesRealNames:
      realNames ?? (ownership === "project" && wantsRealNames(surveyOf(launch).modules, isShared === true)),
  };
}

function bestTrial(typed: Launch, neighbourhood: Neighbourhood): Trial | undefined {
  const budget = new TrialBudget(typed, neighbourhood);
  return budget.isNeedless ? undefined : nearestLaunch(budget.try(typed), (launch) => budget.try(launch));
}

/** The name under which a statement imports main's file. An `__init__.py` as main is not its package: it has no `__path__`. */
function nameInImports(launch: Launch): string | undefined {
  const isInitializer = /\b__init__\.py$/.test(mainFileOf(launch) ?? "");
  return [...surveyOf(launch).namesOfMain].find(
    (name) => name !== "__main__" && isInitializer === name.endsWith("__init__"),
  );
}
