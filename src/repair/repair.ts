import type { Launch } from "../launch/launch.js";
import { mainFileOf, Neighbourhood } from "../project/package-roots.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import type { ParsedModule } from "../syntax/module.js";
import { Effort } from "./budget.js";
import { fileMeantByModule } from "./candidates.js";
import { parsedFile } from "./imports.js";
import { exactPlan, type RunPlan } from "./plan.js";
import { nearestLaunch } from "./search.js";
import * as sharing from "./single-main.js";
import { surveyOf } from "./survey.js";
import type { Trial } from "./trial.js";

export interface RepairOptions {
  /** Overrules the choice of whether main's classes carry their real module name. */
  readonly realNames?: boolean | undefined;
}

/** Chooses how to start a program: the nearest launch that works, and what becomes of main's real name. */
export function planRun(typed: Launch, { realNames }: RepairOptions = {}): RunPlan {
  const { kind } = typed.main;
  if (kind === "repl" || kind === "stream" || kind === "refused") return exactPlan(typed);
  const ownership = ownershipOf(typed, mainFileOf(typed));
  // Released programs are written for the way in which plain python starts them.
  const trial = ownership === "project" ? bestTrial(typed) : undefined;
  const launch = trial?.launch ?? typed;
  const importedAs = trial?.importedBack?.name ?? nameInImports(launch);
  const plan = { ...exactPlan(typed), launch, realName: importedAs ?? sharing.realNameOf(launch) };
  if (plan.realName === undefined || ownership === "stdlib" || kind === "function") return plan;

  const main = parsedFile(launch.environment, mainFileOf(launch));
  const isShared = trial?.importedBack?.isShared;
  if (!(isShared ?? !(main && sharing.needsOwnCopy(main)))) return plan;
  const isImportedBack = importedAs !== undefined || (main && sharing.namesItself(main, plan.realName)) !== undefined;
  return {
    ...plan,
    sharesMain: true,
    sharesFromLine: main && !isShared ? sharing.lineAfterDefinitions(main) : 0,
    usesRealNames:
      realNames ??
      (main !== undefined && sharing.hasClassesToName(main) && (isImportedBack || sendsObjects(launch, main, trial))),
  };
}

function bestTrial(typed: Launch): Trial | undefined {
  const effort = new Effort(typed, new Neighbourhood(typed, fileMeantByModule(typed) ?? mainFileOf(typed)));
  return effort.isNeedless ? undefined : nearestLaunch(effort.try(typed), (launch) => effort.try(launch));
}

/** The name under which a statement imports main's file. An `__init__.py` as main is not its package: it has no `__path__`. */
function nameInImports(launch: Launch): string | undefined {
  const isInitializer = /\b__init__\.py$/.test(mainFileOf(launch) ?? "");
  return [...surveyOf(launch).namesOfMain].find(
    (name) => name !== "__main__" && isInitializer === name.endsWith("__init__"),
  );
}

/** In a large project some module always pickles, so there only main's own imports count, and calls that were seen. */
function sendsObjects(launch: Launch, main: ParsedModule, trial: Trial | undefined): boolean {
  const { modules, isLarge } = surveyOf(launch);
  const events = trial?.simulation.events ?? [];
  return (
    (isLarge ? [main] : modules).some(sharing.sendsObjects) ||
    events.some((event) => sharing.startsWorker(event) || (event.kind === "effect" && event.effect === "pickles"))
  );
}
