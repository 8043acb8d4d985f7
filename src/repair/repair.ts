import type { Launch } from "../launch/launch.js";
import { ownershipOf } from "../simulate/ownership.js";
import type { SimulationOptions } from "../simulate/simulation.js";
import { foldersInFront } from "./candidates.js";
import { parsedFile } from "./imports.js";
import { mainFileOf, Neighbourhood, packageRootOf } from "./places.js";
import { exactPlan, type RunPlan } from "./plan.js";
import { nearestLaunch } from "./search.js";
import * as sharing from "./sharing.js";
import { Survey } from "./survey.js";
import { type Trial, tryLaunch, underRun } from "./trial.js";

export interface RepairOptions {
  /** Overrules the choice of whether main's classes carry their real module name. */
  readonly realNames?: boolean | undefined;
}

/** A program's own work, such as a long loop, is no reason to keep it waiting. */
const MAX_STEPS = 300_000;

/** Chooses how to start a program: the nearest launch that works, and what becomes of main's real name. */
export function planRun(typed: Launch, { realNames }: RepairOptions = {}): RunPlan {
  const { kind } = typed.main;
  if (kind === "repl" || kind === "stream" || kind === "refused") return exactPlan(typed);
  const file = mainFileOf(typed);
  // The standard library's programs are written for the way in which plain python starts them.
  if (file !== undefined && ownershipOf(typed, file) === "stdlib") {
    return { ...exactPlan(typed), realName: sharing.realNameOf(typed) };
  }
  const survey = new Survey(typed);
  const trial = trialOf(typed, file, survey);
  const launch = trial?.launch ?? typed;
  return { typed, launch, ...identityOf(launch, trial, launch === typed ? survey : new Survey(launch), realNames) };
}

/** Undefined where there is nothing to choose, which spares most scripts a simulation. */
function trialOf(typed: Launch, file: string | undefined, survey: Survey): Trial | undefined {
  const { tree } = typed.environment;
  const real = file && tree.realPath(file);
  const options: SimulationOptions = { ...underRun, skipValidation: true, maxSteps: MAX_STEPS };
  if (file !== undefined && ownershipOf(typed, file) === "installed") {
    const [main] = survey.modules;
    return main && sharing.definesAnything(main.body) ? tryLaunch(typed, options) : undefined;
  }
  // An installed release may be hiding the checkout.
  const isContested =
    survey.installedTargets.length > 0 && new Neighbourhood(typed, real).offering(survey.installedTargets).length > 0;
  const isUnpackaged = typed.main.kind !== "module" && real !== undefined && packageRootOf(tree, real) !== undefined;
  const isPlain = survey.isWhole && survey.gaps.length === 0 && survey.namesOfMain.size === 0;
  if (isPlain && !isContested && !isUnpackaged) return undefined;
  const simulateLaunch = (launch: Launch) =>
    tryLaunch(launch, { ...options, skipLibraries: !isContested && !hidesLibrary(launch) });
  return nearestLaunch(simulateLaunch(typed), simulateLaunch);
}

/** Whether a module in front of the standard library has a library's name. If none has, no launch can break one. */
function hidesLibrary(launch: Launch): boolean {
  const { environment, startup } = launch;
  const libraries = startup.sysPath.filter(({ origin }) => /stdlib|site/.test(origin)).map(({ path }) => path);
  const hides = (folder: string, name: string) =>
    startup.pathFinder.findSpec(name, libraries).kind === "found" && startup.pathFinder.findIn(folder, name)?.origin;
  return foldersInFront(launch).some((folder) =>
    [...(environment.tree.list(folder)?.keys() ?? [])]
      .map((entry) => entry.replace(/\.py$/, ""))
      // No library imports the standard `test` package, and many projects have one.
      .some((name) => name !== "test" && !name.includes(".") && hides(folder, name)),
  );
}

function identityOf(launch: Launch, trial: Trial | undefined, survey: Survey, realNames: boolean | undefined) {
  const [surveyedName] = [...survey.namesOfMain].filter((name) => name !== "__main__" && !isOwnPackage(launch, name));
  const realName = trial?.importedBack?.name ?? surveyedName ?? sharing.realNameOf(launch);
  const main = parsedFile(launch.environment, mainFileOf(launch));
  if (realName === undefined || launch.main.kind === "function") {
    return { realName, sharesMain: false, usesRealNames: false };
  }
  const sharesMain =
    trial?.importedBack?.isShared ?? !(main && (sharing.needsOwnCopy(main) || sharing.definesBelowGuard(main)));
  const isNameWanted = () =>
    main !== undefined &&
    sharing.hasClassesToName(main) &&
    (trial?.importedBack !== undefined ||
      surveyedName !== undefined ||
      sharing.namesItself(main, realName) ||
      sendsObjects(trial, survey));
  return { realName, sharesMain, usesRealNames: sharesMain && (realNames ?? isNameWanted()) };
}

/** An `__init__.py` that is started as main is not its package, which has a `__path__`. */
function isOwnPackage(launch: Launch, name: string): boolean {
  return /\b__init__\.py$/.test(mainFileOf(launch) ?? "") && !name.endsWith("__init__");
}

/** In a large project some module always pickles, so beyond what the survey holds only a call that was seen counts. */
function sendsObjects(trial: Trial | undefined, { modules, isWhole }: Survey): boolean {
  const events = trial?.simulation.events ?? [];
  return (
    (isWhole ? modules : modules.slice(0, 1)).some(sharing.sendsObjects) ||
    events.some((event) => sharing.startsWorker(event) || (event.kind === "effect" && event.effect === "pickles"))
  );
}
