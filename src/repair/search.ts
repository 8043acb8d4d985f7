// The nearest launch that works. Each candidate answers something that went wrong in an earlier one.

import { projectRoot } from "../environment/project-root.js";
import { statementsAround } from "../facts/enclosing.js";
import { parsedModule } from "../facts/files.js";
import { modulesOf } from "../facts/imports.js";
import { guardOf } from "../facts/main-guard.js";
import { importStatementAt } from "../facts/places.js";
import { topOf } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import { mainFileOf, moduleNameOf, Neighbourhood, packageRootOf, rootOfAncestor } from "../project/package-roots.js";
import type { Failure, Simulation, StackFrame } from "../simulate/result.js";
import { asModule, fileMeantByModule, withFolder, withTarget } from "./candidates.js";
import { causesOf, failureOf, getsFurther } from "./progress.js";
import { targetsOf } from "./survey.js";
import type { Trial } from "./trial.js";

const MAX_FOLDERS = 4;

/** The dotted names that an import asks for and does not get. Empty for a relative import that lacks a package. */
type Need = readonly string[];

interface Attempt extends Trial {
  /** What a change to the launch might supply for its failure. */
  readonly needs: readonly Need[];
}

/** The typed launch's own trial, unless it cannot work, and another launch does or at least gets further. */
export function nearestLaunch(typed: Trial, simulateLaunch: (launch: Launch) => Trial): Trial {
  if (mayWork(typed.simulation)) return typed;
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
    if (this.files.some((file) => this.typed.environment.tree.archiveOf(file))) return first;
    let best = first;
    for (const attempt of this.attempts(first)) {
      if (getsFurther(attempt.simulation, best.simulation)) best = attempt;
      if (!failureOf(best.simulation)) break;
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
      if (!attempt || !getsFurther(attempt.simulation, start.simulation)) continue;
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
    return { ...trial, needs: causesOf(failureOf(trial.simulation)).flatMap((each) => this.needsOf(each)) };
  }

  private needsOf({ cause, stack }: Failure): Need[] {
    const { main, environment } = this.typed;
    if (cause.kind === "relative-import") return [[]];
    if (cause.kind === "refused") return main.kind === "module" ? [[main.name, `${main.name}.__main__`]] : [];
    if (cause.kind === "name-missing") return cause.access === "global" ? [] : [[cause.module.name]];
    if (cause.kind !== "module-missing" && cause.kind !== "not-a-package") return [];
    const frame = stack.at(-1);
    const statement = frame && importStatementAt(environment.sources, frame);
    const written = statement ? (modulesOf(statement, "") ?? []).flatMap((name) => targetsOf(statement, name)) : [];
    const targets = [...written, ...(main.kind === "function" ? [main.module] : [])];
    return [[cause.name, ...targets.filter((name) => topOf(name) === topOf(cause.name))]];
  }
}

/**
 * A failure that is only possible counts if nothing but straight code leads to it. A module that may be missing never
 * does: it can be served at the moment when it is.
 */
function mayWork({ outcome, launch }: Simulation): boolean {
  if (outcome.status !== "unknown" || !outcome.failure) return outcome.status !== "fails";
  const isConditional = (frame: StackFrame) => {
    const module = parsedModule(launch.environment.sources, frame.source.path);
    const outer = module ? statementsAround(module, frame).slice(0, -1) : [];
    return outer.some((statement) => !guardOf(statement));
  };
  return outcome.failure.cause.kind === "module-missing" || outcome.failure.stack.some(isConditional);
}

/** Whether more packages above main could help. They cannot where a module imported by absolute name climbs too far. */
function climbsFromMain(simulation: Simulation): boolean {
  const { main } = simulation.launch;
  const failure = causesOf(failureOf(simulation)).find(({ cause }) => cause.kind === "relative-import");
  const climber = failure?.stack.at(-1)?.execution;
  if (!climber || climber === simulation.main?.execution) return true;
  return main.kind === "module" && topOf(climber.name) === topOf(main.name);
}
