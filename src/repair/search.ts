// The nearest launch that works. Each candidate answers something that went wrong in an earlier one.

import { projectRoot } from "../environment/project-root.js";
import { modulesOf } from "../facts/imports.js";
import { topOf } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import { mainFileOf, moduleNameOf, Neighbourhood, packageRootOf, rootOfAncestor } from "../project/package-roots.js";
import type { Failure, Simulation } from "../simulate/result.js";
import { asModule, fileMeantByModule, withFolder, withTarget } from "./candidates.js";
import { importAt, isSheltered, targetsOf } from "./imports.js";
import { causesOf, failureOf, getsFurther } from "./progress.js";
import { surveyAfter } from "./survey.js";
import type { Trial } from "./trial.js";

const MAX_FOLDERS = 4;

/** The dotted names that an import asks for and does not get. Empty for a relative import that lacks a package. */
type Need = readonly string[];

interface Attempt extends Trial {
  /** What a change to the launch might supply: for its failure, or else for the imports that were not reached. */
  readonly needs: readonly Need[];
}

/** The typed launch's own trial, unless another launch works or at least gets further. */
export function nearestLaunch(typed: Trial, simulateLaunch: (launch: Launch) => Trial): Trial {
  return new Search(typed.launch, simulateLaunch).from(typed);
}

class Search {
  /** Main's file with its links resolved, then as it was typed. */
  private readonly files: readonly string[];
  private readonly neighbourhood: Neighbourhood;

  constructor(
    private readonly typed: Launch,
    private readonly simulateLaunch: (launch: Launch) => Trial,
  ) {
    const { tree } = typed.environment;
    const file = fileMeantByModule(typed) ?? mainFileOf(typed);
    const real = file && tree.realPath(file);
    this.files = real ? [...new Set([real, tree.paths.resolve(file)])] : [];
    this.neighbourhood = new Neighbourhood(typed, file);
  }

  from(trial: Trial): Trial {
    const first = this.assess(trial);
    // An archive is meant to stand alone.
    if (isSound(first) || this.files.some((file) => this.typed.environment.tree.archiveOf(file))) return first;
    let best = first;
    for (const attempt of this.attempts(first)) {
      if (!failureOf(first.simulation) && !keepsBehaviour(attempt.simulation, first.simulation)) continue;
      if (isBetter(attempt, best)) best = attempt;
      if (isSound(best)) break;
    }
    return best;
  }

  /** Nearest first. One more folder changes less than `-m` does, unless it is main's own package that is wanted. */
  private *attempts(first: Attempt): Generator<Attempt> {
    const wantsPackage = first.needs.some((need) => this.isOwnPackage(need));
    if (!wantsPackage) yield* this.withFolders(first);
    const others: Attempt[] = [];
    for (const attempt of this.otherMains(first)) {
      others.push(attempt);
      yield attempt;
    }
    // A file that also takes its siblings by bare name is meant to be a script, so that is tried before `-m` with them.
    if (wantsPackage) others.unshift(first);
    for (const attempt of others) yield* this.withFolders(attempt);
  }

  private *withFolders(start: Attempt, room = MAX_FOLDERS): Generator<Attempt> {
    if (room === 0) return;
    for (const folder of new Set(start.needs.flatMap((need) => this.neighbourhood.offering(need)))) {
      const launch = withFolder(start.launch, folder);
      const attempt = launch && this.attempt(launch);
      if (!attempt || !isBetter(attempt, start)) continue;
      yield attempt;
      return yield* this.withFolders(attempt, room - 1);
    }
  }

  private *otherMains(first: Attempt): Generator<Attempt> {
    const { main, environment, cwd } = this.typed;
    const { tree } = environment;
    if (main.kind === "function") return;
    const meant = fileMeantByModule(this.typed);
    for (const file of this.files) {
      const folder = tree.paths.dirname(file);
      const root = packageRootOf(tree, file) ?? (meant && (moduleNameOf(tree, cwd, file) ? cwd : folder));
      yield* this.asModules(file, root ?? this.nextRoot(file, folder, first) ?? this.rootPastNamesake(file, first));
    }
    if (meant) yield this.attempt(withTarget(this.typed, { kind: "path", path: meant }));
  }

  /** The file under `-m`, from one root after another. */
  private *asModules(file: string, firstRoot: string | undefined): Generator<Attempt> {
    const tried = new Set<string>();
    for (let root = firstRoot; root !== undefined && !tried.has(root); ) {
      tried.add(root);
      const launch = asModule(this.typed, file, root);
      if (!launch) return;
      const attempt = this.attempt(launch);
      yield attempt;
      root = this.nextRoot(file, root, attempt);
    }
  }

  /** One level up for dots that climb too far, or the place from which an imported name is one of the file's folders. */
  private nextRoot(file: string, root: string, { needs, simulation }: Attempt): string | undefined {
    const { tree } = this.typed.environment;
    if (needs.some((need) => need.length === 0) && climbsFromMain(simulation)) return tree.paths.dirname(root);
    const roots = needs.flat().flatMap((name) => rootOfAncestor(tree, file, topOf(name)) ?? []);
    return roots.find((named) => needs.some((need) => this.neighbourhood.offering(need).includes(named)));
  }

  /** A file beside a script may hide one of the project's packages, as `bin/shop.py` does. Under `-m` it does not. */
  private rootPastNamesake(file: string, { needs }: Attempt): string | undefined {
    const { environment, cwd } = this.typed;
    const folder = environment.tree.paths.dirname(file);
    const isHidden = (need: Need) => {
      const folders = this.neighbourhood.offering(need);
      return folders.includes(folder) && folders.length > 1;
    };
    return needs.some(isHidden) ? projectRoot(environment.tree, folder, cwd) : undefined;
  }

  private isOwnPackage(need: Need): boolean {
    const { tree } = this.typed.environment;
    const isOwn = (file: string, name: string) =>
      packageRootOf(tree, file) !== undefined && rootOfAncestor(tree, file, topOf(name)) !== undefined;
    return need.length === 0 || this.files.some((file) => need.some((name) => isOwn(file, name)));
  }

  private attempt(launch: Launch): Attempt {
    return this.assess(this.simulateLaunch(launch));
  }

  private assess(trial: Trial): Attempt {
    const failure = failureOf(trial.simulation);
    if (failure) return { ...trial, needs: causesOf(failure).flatMap((each) => this.needsOf(each)) };
    const isCurable = (need: Need) => need.length === 0 || this.neighbourhood.offering(need).length > 0;
    return { ...trial, needs: unreachedNeeds(trial.simulation).filter(isCurable) };
  }

  private needsOf({ cause, stack }: Failure): Need[] {
    const { main, environment } = this.typed;
    if (cause.kind === "relative-import") return [[]];
    if (cause.kind === "refused") return main.kind === "module" ? [[main.name, `${main.name}.__main__`]] : [];
    if (cause.kind === "name-missing") return cause.access === "global" ? [] : [[cause.module.name]];
    if (cause.kind !== "module-missing" && cause.kind !== "not-a-package") return [];
    const frame = stack.at(-1);
    const statement = frame && importAt(environment, frame);
    const written = statement ? (modulesOf(statement, "") ?? []).flatMap((name) => targetsOf(statement, name)) : [];
    const targets = [...written, ...(main.kind === "function" ? [main.module] : [])];
    return [[cause.name, ...targets.filter((name) => topOf(name) === topOf(cause.name))]];
  }
}

function isSound({ simulation, needs }: Attempt): boolean {
  return failureOf(simulation) === undefined && needs.length === 0;
}

function isBetter(next: Attempt, current: Attempt): boolean {
  if (failureOf(current.simulation)) return getsFurther(next.simulation, current.simulation);
  return failureOf(next.simulation) === undefined && next.needs.length < current.needs.length;
}

/** Whether more packages above main could help. They cannot where a module imported by absolute name climbs too far. */
function climbsFromMain(simulation: Simulation): boolean {
  const { main } = simulation.launch;
  const failure = causesOf(failureOf(simulation)).find(({ cause }) => cause.kind === "relative-import");
  const climber = failure?.stack.at(-1)?.execution;
  if (!climber || climber === simulation.main?.execution) return true;
  return main.kind === "module" && topOf(climber.name) === topOf(main.name);
}

/** The imports that will fail if code which the simulation did not follow comes to them. */
function unreachedNeeds(simulation: Simulation): Need[] {
  if (!simulation.hasUnreadCode) return [];
  const { executions, outcome } = simulation;
  const followed = outcome.status === "ok" ? executions : executions.filter(({ state }) => state === "finished");
  const executed = new Set(followed.map(({ file }) => file));
  const { gaps, modules } = surveyAfter(simulation);
  return gaps
    .filter(({ module, targets }) => targets.length > 0 || module === modules[0])
    .filter(({ module, site }) => site.function !== undefined || !executed.has(module.source.path))
    .filter(({ module, site }) => !isSheltered(module, site.statement))
    .map(({ targets }) => targets);
}

/** Whether a launch that may work as typed still executes the same files, and besides them only main's packages. */
function keepsBehaviour(next: Simulation, typed: Simulation): boolean {
  const { tree } = typed.launch.environment;
  const filesOf = ({ executions, main }: Simulation) =>
    executions
      .slice(main ? executions.indexOf(main.execution) + 1 : 0)
      .filter(({ isCertain, ownership }) => isCertain && ownership !== "stdlib")
      .map(({ file }) => file && tree.realPath(file));
  const before = new Set(filesOf(typed));
  const everything = new Set(next.executions.map(({ file }) => file && tree.realPath(file)));
  return [...before].every((file) => everything.has(file)) && filesOf(next).every((file) => before.has(file));
}
