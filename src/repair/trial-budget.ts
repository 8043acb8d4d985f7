// How much of a launch has to be simulated to choose a repair. `run` waits for this, so it is as little as will do.
import type { Launch } from "../launch/launch.js";
import { isPackage, type Neighbourhood, packageRootOf } from "../project/package-roots.js";
import type { Simulation, SimulationOptions } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { foldersInFront, libraryFolders } from "./candidates.js";
import { isProvidedFor } from "./guards.js";
import { surveyAfter, surveyOf, type UnservedImport } from "./survey.js";
import { type Trial, tryLaunch, underRun, withSharing } from "./trial.js";

/** Enough for main's first imports, and for its edits of `sys.path`. */
const FIRST_STEPS = 200;
/** A program's own work, such as a long loop, is no reason to keep it waiting. */
const MAX_STEPS = 300_000;

export class TrialBudget {
  /** False once the typed launch has surely failed for want of a package or a folder, so that no candidate is worse. */
  private isCareful = true;

  constructor(
    private readonly typed: Launch,
    private readonly neighbourhood: Neighbourhood,
  ) {}

  /** Whether the import statements alone show that there is nothing to choose, as they do for most scripts. */
  get isNeedless(): boolean {
    const { typed } = this;
    const { file } = this.neighbourhood;
    const survey = surveyOf(typed);
    const isOutOfPackage =
      typed.main.kind !== "module" && file !== undefined && packageRootOf(typed.environment.tree, file) !== undefined;
    const isPlain = survey.unserved.length === 0 && survey.namesOfMain.size === 0 && !isOutOfPackage;
    return isPlain && survey.isWhole && !this.needsLibraries(typed);
  }

  /** The typed launch comes first. */
  try(launch: Launch): Trial {
    const skipLibraries = !this.needsLibraries(launch);
    const options: SimulationOptions = { ...underRun, skipValidation: true, skipLibraries, maxSteps: MAX_STEPS };
    const mayStopEarly = skipLibraries && (launch === this.typed || !this.isCareful);
    const beginning = mayStopEarly ? simulate(launch, { ...options, maxSteps: FIRST_STEPS }) : undefined;
    const trial = beginning && this.suffices(beginning) ? withSharing(beginning, options) : tryLaunch(launch, options);
    if (launch === this.typed) this.isCareful = !isLaunchAtFault(trial.simulation);
    return trial;
  }

  /** A large project is taken on trust if nothing near main is amiss. That saves 300 ms in bench/suites/run.ts. */
  private suffices(beginning: Simulation): boolean {
    const { outcome, main } = beginning;
    if (outcome.status !== "unknown" || main?.execution.state === "finished") return true;
    const { isLarge, unserved, namesOfMain, modules } = surveyAfter(beginning);
    const isAmiss = ({ module, fact, targets }: UnservedImport) => {
      const isCurable = targets.length === 0 || this.neighbourhood.offering(targets).length > 0;
      if (module !== modules[0]) return isCurable && !isProvidedFor(module, fact);
      return isCurable || (fact.function === undefined && !isProvidedFor(module, fact));
    };
    return isLarge && namesOfMain.size === 0 && !unserved.some(isAmiss);
  }

  /** Whether installed or standard code could decide between launches. */
  private needsLibraries(launch: Launch): boolean {
    const { tree } = launch.environment;
    const { installedTargets } = surveyOf(launch);
    const isCheckoutHidden = installedTargets.length > 0 && this.neighbourhood.offering(installedTargets).length > 0;
    if (isCheckoutHidden) return true;
    // Of the typed launch's folders, a repair can take only a package's off the path.
    const isCompared = launch !== this.typed && this.isCareful;
    const folders = foldersInFront(launch).filter((folder) => isCompared || isPackage(tree, folder));
    return folders.some((folder) => hidesLibrary(launch, folder)) || (isCompared && this.needsLibraries(this.typed));
  }
}

/** A name that the project's own code misses may be its own slip. One that a library misses is not. */
function isLaunchAtFault({ outcome }: Simulation): boolean {
  if (outcome.status !== "fails") return false;
  const { cause, stack } = outcome.failure;
  if (cause.kind === "name-missing") return stack.at(-1)?.execution.ownership !== "project";
  return cause.kind !== "raised" && cause.kind !== "syntax";
}

function hidesLibrary({ environment, startup }: Launch, folder: string): boolean {
  const libraries = libraryFolders(startup);
  const names = [...(environment.tree.list(folder)?.keys() ?? [])].map((entry) => entry.replace(/\.py$/, ""));
  // No library imports the standard `test` package, and many projects have one.
  return names.some(
    (name) =>
      name !== "test" &&
      !name.includes(".") &&
      startup.pathFinder.findSpec(name, libraries).kind === "found" &&
      startup.pathFinder.findIn(folder, name)?.origin !== undefined,
  );
}
