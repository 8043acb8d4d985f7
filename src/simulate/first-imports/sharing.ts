// The outcome of importing each module first, for the price of executing each about once.
// Modules are imported into one shared interpreter, which leaves a trace of each. Every first import is then replayed
// from the traces, and only one that no trace fits is simulated in an interpreter of its own.

import { parentName, topOf } from "../../importlib/resolve.js";
import type { Launch } from "../../launch/launch.js";
import { importDepthLimit } from "../imports/loader.js";
import type { Outcome } from "../result.js";
import type { Machine } from "../state/machine.js";
import { Raised } from "../state/unwinding.js";
import { judge } from "../trust/verdict.js";
import { importLaunch, type Strategy, simulateRecording } from "./alone.js";
import { siteOf, siteToConfirm } from "./confirming.js";
import { Hazards } from "./hazards.js";
import type { History } from "./history.js";
import type { Recording } from "./recorder.js";
import { Replay, TraceMismatch } from "./replay.js";
import { Components } from "./settled.js";
import type { SharedWorld, Visit } from "./shared-world.js";
import { Traces } from "./trace.js";
import type { Hazard } from "./trials.js";
import type { Worlds } from "./worlds.js";

interface Replayed {
  readonly outcome: Outcome;
  /** The shared objects that may have had a say in it. */
  readonly hazards: readonly Hazard[];
}

export class Sharing implements Strategy {
  /** The world of the last visit, and how often it had turned by then. */
  private last: { readonly world: SharedWorld; readonly turns: number } | undefined;
  private readonly traces = new Traces();
  private readonly components = new Components(this.traces, (name) => this.newReplay(undefined).fits(name));
  private readonly hazards: Hazards;
  /** The state after importing a package first, from which the imports of its submodules go on; or its failure. */
  private readonly checkpoints = new Map<string, Replay | Raised>();
  /** For each place of failure, whether an interpreter of its own has borne the shared one out. */
  private readonly confirmations = new Map<string, boolean>();
  /** `sys.path` as each module that changes it leaves it. */
  private readonly alteredPaths = new Map<string, readonly string[]>();
  private readonly subordinates = new Map<string, Sharing>();

  constructor(
    private readonly launch: Launch,
    private readonly worlds: Worlds,
    private readonly history: History,
    private readonly homePackage?: string,
  ) {
    this.hazards = new Hazards(this.components, worlds.trials);
  }

  outcomeOfImport(name: string): Outcome {
    for (let home = parentName(name); home; home = parentName(home)) {
      const folders = this.alteredPaths.get(home);
      if (folders && home !== this.homePackage) return this.outcomeBelow(this.belowPackage(home, folders), name);
    }
    const outcome = this.settle(name);
    if (outcome.status === "fails") this.alteredPaths.delete(name);
    return outcome;
  }

  /** A package's modules are all imported after its change to `sys.path`, so they share work on the changed path. */
  private belowPackage(name: string, folders: readonly string[]): Sharing {
    const sysPath = folders.map((path) => ({ path, origin: "pythonpath" }) as const);
    const work =
      this.subordinates.get(name) ?? new Sharing({ ...this.launch, sysPath }, this.worlds, this.history, name);
    this.subordinates.set(name, work);
    return work;
  }

  /** What was imported before the package changed the path does not see the change, so a failure may be false. */
  private outcomeBelow(work: Sharing, name: string): Outcome {
    const outcome = work.outcomeOfImport(name);
    const site = siteOf(outcome);
    if (!site || this.confirmations.get(site)) return outcome;
    const alone = this.simulateAlone(importLaunch(this.launch, name));
    this.confirmations.set(site, siteOf(alone) === site);
    return alone;
  }

  outcomeOfMain(launch: Launch): Outcome {
    const { main } = launch;
    const visit = this.enterWorld().run(launch);
    if (!visit.transient.has("__main__")) {
      this.withVisit(visit, () => undefined);
      return this.simulateAlone(launch);
    }
    const before =
      main.kind === "module" || main.kind === "container" ? ["runpy", parentName(visit.mainName ?? "")] : [];
    const imports = [...before.filter(Boolean), "__main__"];
    const replayed = this.withVisit(visit, () => this.replay(imports, false));
    this.hazards.forgetMain();
    return this.confirm(replayed, launch);
  }

  /** Imports into the shared world each module that the replay has no trace of. */
  private settle(name: string): Outcome {
    const tried = new Set<string>();
    if (!this.last) this.enterWorld();
    let replayed: Replayed | TraceMismatch | undefined = this.replay([name], true);
    while (replayed instanceof TraceMismatch && replayed.isUnrecorded && !tried.has(replayed.module)) {
      // A package on the way is imported with the module, so that a path which it alters still holds.
      const wanted = `${name}.`.startsWith(`${replayed.module}.`) ? name : undefined;
      tried.add(replayed.module);
      const visit = this.enterWorld().import(wanted ?? replayed.module);
      if (wanted && visit.alteredPath) this.alteredPaths.set(wanted, visit.alteredPath);
      replayed = this.withVisit(visit, () => this.replay([name], visit.transient.size === 0));
    }
    return this.confirm(replayed, importLaunch(this.launch, name));
  }

  /** It may have executed modules for other search paths since, and will not execute those again. */
  private enterWorld(): SharedWorld {
    const world = this.worlds.on(this.launch);
    if (world !== this.last?.world || world.turns !== this.last.turns) {
      const { recording } = world;
      this.history.note(recording, "shared");
      this.learn(recording, (name) => !this.traces.byName.has(name));
    }
    this.last = { world, turns: world.turns };
    return world;
  }

  private get machine(): Machine {
    return (this.last?.world ?? this.enterWorld()).machine;
  }

  /** Undefined if the visit changed what a name finds that the earlier traces rest on. */
  private withVisit<Result>(visit: Visit, use: () => Result): Result | undefined {
    const { traces, components } = this;
    const { transient, redirected } = visit;
    const isKnown = (name: string) => traces.byName.has(name) || traces.untraced.has(name) || traces.missing.has(name);
    const isClashing = [...redirected].some(isKnown) || [...transient].some((name) => traces.byName.has(name));
    const isLasting = (name: string) => !transient.has(name) && !redirected.has(topOf(name));
    this.history.note(visit, "shared");
    this.worlds.trials.sharedSteps += visit.steps;
    this.learn(visit, (name) => !isClashing || isLasting(name));
    if (isClashing) return undefined;
    for (const name of transient) components.unsettle(name);
    const result = use();
    for (const name of [...transient, ...visit.missing, ...visit.untraced].filter((name) => !isLasting(name))) {
      traces.forget(name);
      components.forget(name);
    }
    return result;
  }

  private learn({ traces, untraced, missing }: Recording, isWanted: (name: string) => boolean): void {
    for (const trace of traces.filter(({ name }) => isWanted(name))) {
      this.traces.add(trace);
      this.hazards.learn(trace);
    }
    for (const name of untraced) if (isWanted(name)) this.traces.untraced.add(name);
    for (const name of missing) if (isWanted(name)) this.traces.missing.add(name);
  }

  private replay(imports: readonly string[], keepsCheckpoints: boolean): Replayed | TraceMismatch {
    const { machine } = this;
    try {
      const outcome = judge(machine, () => {
        const [first = "", ...others] = imports;
        const replay = keepsCheckpoints ? this.checkpointOf(first) : this.newReplay(undefined);
        try {
          for (const name of keepsCheckpoints ? others : imports) replay.importFirst(name);
        } finally {
          machine.exceptions.pending.push(...replay.doubts);
        }
      });
      return {
        outcome,
        hazards: this.hazards.around(imports, outcome.status === "fails" && siteToConfirm(outcome) !== undefined),
      };
    } catch (thrown) {
      if (thrown instanceof TraceMismatch) return thrown;
      throw thrown;
    } finally {
      machine.exceptions.pending.length = 0;
    }
  }

  private newReplay(base: Replay | undefined): Replay {
    // Main takes one level.
    return new Replay(this.traces, this.components, importDepthLimit(this.machine) - 1, base);
  }

  private checkpointOf(name: string, isPackage = false): Replay {
    const known = this.checkpoints.get(name);
    if (known instanceof Raised) throw known;
    if (known) return known;
    const replay = this.newReplay(name.includes(".") ? this.checkpointOf(parentName(name), true) : undefined);
    try {
      replay.importFirst(name);
    } catch (thrown) {
      if (isPackage && thrown instanceof Raised) this.checkpoints.set(name, thrown);
      throw thrown;
    }
    if (isPackage) this.checkpoints.set(name, replay);
    return replay;
  }

  private simulateAlone(launch: Launch): Outcome {
    const { simulation, recording } = simulateRecording(launch, this.worlds.options, this.history, "alone");
    if (!recording.traces.some(({ altersSearch }) => altersSearch)) {
      this.learn(recording, (module) => module !== "__main__" && !this.components.of(module)?.isSettled);
      this.last?.world.keepVariants(
        recording.traces.filter((trace) => this.traces.byName.get(trace.name)?.[0] === trace),
      );
    }
    const site = siteToConfirm(simulation.outcome);
    if (site && !this.confirmations.has(site)) this.confirmations.set(site, true);
    return simulation.outcome;
  }

  /** Objects in the shared interpreter bear the marks of other imports, so no failure is claimed on its word alone. */
  private confirm(replayed: Replayed | TraceMismatch | undefined, launch: Launch): Outcome {
    if (replayed === undefined || replayed instanceof TraceMismatch) return this.simulateAlone(launch);
    const { outcome, hazards } = replayed;
    if (hazards.length > 0) {
      // Its traces are not learnt: they would fit where the objects differ, too.
      const { simulation, steps } = simulateRecording(launch, this.worlds.options, this.history);
      const alone = simulation.outcome;
      const isOther = alone.status !== outcome.status || siteOf(alone) !== siteOf(outcome);
      this.worlds.trials.judge(hazards, isOther, steps);
      const isHarmful = ({ verdict }: Hazard) => verdict === "harmful";
      if (hazards.some(isHarmful)) this.history.distrust((name) => this.hazards.around([name], false).some(isHarmful));
      return alone;
    }
    const site = siteToConfirm(outcome);
    if (!site || this.confirmations.get(site)) return outcome;
    const alone = this.simulateAlone(launch);
    if (siteToConfirm(alone) !== site) this.confirmations.set(site, false);
    return alone;
  }
}
