// The outcome of importing each module first, for the price of executing each about once.
// Modules are imported into one shared interpreter, which leaves a trace of each. Every first import is then replayed
// from the traces, and only one that no trace fits is simulated in an interpreter of its own.

import { parentName, topOf } from "../../importlib/resolve.js";
import type { Launch } from "../../launch/launch.js";
import { repr } from "../../launch/repr.js";
import { importDepthLimit } from "../imports/loader.js";
import type { Event, Execution, Outcome, Simulation, SimulationOptions } from "../result.js";
import { runOn, simulate, startMachine } from "../simulate.js";
import { Raised } from "../state/unwinding.js";
import { judge } from "../trust/verdict.js";
import { siteOf, siteToConfirm } from "./confirming.js";
import { Recorder, type Recording } from "./recorder.js";
import { Replay, TraceMismatch } from "./replay.js";
import { Components } from "./settled.js";
import { SharedWorld, type Visit } from "./shared-world.js";
import { Traces } from "./trace.js";

export class FirstImports {
  private readonly world: SharedWorld;
  private readonly traces = new Traces();
  private readonly components = new Components(this.traces, (name) => this.newReplay(undefined).fits(name));
  /** The state after importing a package first, from which the imports of its submodules go on; or its failure. */
  private readonly checkpoints = new Map<string, Replay | Raised>();
  /** For each place of failure, whether an interpreter of its own has borne the shared one out. */
  private readonly confirmations = new Map<string, boolean>();

  /** The first simulation that met each of those places, which its finding will want again. */
  private readonly failedAlone = new Map<string, Simulation>();
  /** `sys.path` as each module that changes it leaves it. */
  private readonly alteredPaths = new Map<string, readonly string[]>();
  private readonly subordinates = new Map<string, FirstImports>();

  /** `launch` is a `-c` launch with the wanted search path. */
  constructor(
    private readonly launch: Launch,
    private readonly options: SimulationOptions = {},
    private readonly homePackage?: string,
  ) {
    this.world = new SharedWorld(launch, options);
  }

  /** Of the shared work. */
  get events(): readonly Event[] {
    return this.world.machine.log.events.concat(...[...this.subordinates.values()].map(({ events }) => events));
  }

  /** Of the shared work. */
  get executions(): readonly Execution[] {
    return this.world.machine.log.executions.concat(
      ...[...this.subordinates.values()].map(({ executions }) => executions),
    );
  }

  /** Modules that one cause breaks may share a failure, whose stack then starts from just one of them. */
  outcomesOf(names: readonly string[], onProgress?: (done: number) => void): Map<string, Outcome> {
    const outcomes = new Map<string, Outcome>();
    for (const name of names) {
      outcomes.set(name, this.outcomeOf(name));
      onProgress?.(outcomes.size);
    }
    return outcomes;
  }

  private outcomeOf(name: string): Outcome {
    for (let home = parentName(name); home; home = parentName(home)) {
      const folders = this.alteredPaths.get(home);
      if (folders && home !== this.homePackage) return this.outcomeBelow(this.belowPackage(home, folders), name);
    }
    const outcome = this.settle(this.launchOf(name), [name], undefined);
    if (outcome.status === "fails") this.alteredPaths.delete(name);
    return outcome;
  }

  /** A package's modules are all imported after its change to `sys.path`, so they share work on the changed path. */
  private belowPackage(name: string, folders: readonly string[]): FirstImports {
    const sysPath = folders.map((path) => ({ path, origin: "pythonpath" }) as const);
    const work = this.subordinates.get(name) ?? new FirstImports({ ...this.launch, sysPath }, this.options, name);
    this.subordinates.set(name, work);
    return work;
  }

  /** What was imported before the package changed the path does not see the change, so a failure may be false. */
  private outcomeBelow(work: FirstImports, name: string): Outcome {
    const outcome = work.outcomeOf(name);
    const site = siteOf(outcome);
    if (!site || this.confirmations.get(site)) return outcome;
    const alone = this.simulateAlone(this.launchOf(name), name);
    this.confirmations.set(site, siteOf(alone) === site);
    return alone;
  }

  /** For a launch with the same search path. */
  outcomeOfMain(launch: Launch): Outcome {
    const { main } = launch;
    const visit = this.world.run(launch);
    const before =
      main.kind === "module" || main.kind === "container" ? ["runpy", parentName(visit.mainName ?? "")] : [];
    if (!visit.transient.has("__main__")) {
      this.withVisit(visit, () => undefined);
      return simulate(launch, this.options).outcome;
    }
    return this.settle(launch, [...before.filter(Boolean), "__main__"], visit);
  }

  /** One whole first import. */
  simulate(name: string): Simulation {
    return this.failedAlone.get(name) ?? simulate(this.launchOf(name), this.options);
  }

  private launchOf(name: string): Launch {
    const code = `__import__(${repr(name)})`;
    const command = { ...this.launch.command, target: { kind: "code", code } } as const;
    return { ...this.launch, command, main: { kind: "code", code, filename: "<string>" } };
  }

  private settle(launch: Launch, imports: readonly string[], visit: Visit | undefined): Outcome {
    const name = imports.at(-1) as string;
    const tried = new Set<string>();
    let replayed = visit ? this.withVisit(visit, () => this.replay(imports, false)) : this.replay(imports, true);
    while (!visit && replayed instanceof TraceMismatch && replayed.isUnrecorded && !tried.has(replayed.module)) {
      // A package on the way is imported with the module, so that a path which it alters still holds.
      const wanted = `${name}.`.startsWith(`${replayed.module}.`) ? name : undefined;
      tried.add(replayed.module);
      const next = this.world.import(wanted ?? replayed.module);
      if (wanted && next.alteredPath) this.alteredPaths.set(wanted, next.alteredPath);
      replayed = this.withVisit(next, () => this.replay(imports, next.transient.size === 0));
    }
    return replayed === undefined || replayed instanceof TraceMismatch
      ? this.simulateAlone(launch, name)
      : this.confirm(replayed, launch, name);
  }

  /** Undefined if the visit changed what a name finds that the earlier traces rest on. */
  private withVisit<Result>(visit: Visit, use: () => Result): Result | undefined {
    const { traces, components } = this;
    const { transient, redirected } = visit;
    const isKnown = (name: string) => traces.byName.has(name) || traces.untraced.has(name) || traces.missing.has(name);
    const isClashing = [...redirected].some(isKnown) || [...transient].some((name) => traces.byName.has(name));
    const isLasting = (name: string) => !transient.has(name) && !redirected.has(topOf(name));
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
    for (const trace of traces) if (isWanted(trace.name)) this.traces.add(trace);
    for (const name of untraced) if (isWanted(name)) this.traces.untraced.add(name);
    for (const name of missing) if (isWanted(name)) this.traces.missing.add(name);
  }

  private replay(imports: readonly string[], keepsCheckpoints: boolean): Outcome | TraceMismatch {
    const { machine } = this.world;
    try {
      return judge(machine, () => {
        const [first = "", ...others] = imports;
        const replay = keepsCheckpoints ? this.checkpointOf(first) : this.newReplay(undefined);
        try {
          for (const name of keepsCheckpoints ? others : imports) replay.importFirst(name);
        } finally {
          machine.exceptions.pending.push(...replay.doubts);
        }
      });
    } catch (thrown) {
      if (thrown instanceof TraceMismatch) return thrown;
      throw thrown;
    } finally {
      machine.exceptions.pending.length = 0;
    }
  }

  private newReplay(base: Replay | undefined): Replay {
    // Main takes one level.
    return new Replay(this.traces, this.components, importDepthLimit(this.world.machine) - 1, base);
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

  private simulateAlone(launch: Launch, name: string): Outcome {
    const machine = startMachine(launch, this.options);
    const recorder = new Recorder(machine, false);
    const simulation = runOn(machine);
    const { outcome } = simulation;
    const recording = recorder.take();
    if (!recording.traces.some(({ altersSearch }) => altersSearch)) {
      this.learn(recording, (module) => module !== "__main__" && !this.components.of(module)?.isSettled);
    }
    const site = siteToConfirm(outcome);
    if (site && !this.confirmations.has(site)) {
      this.confirmations.set(site, true);
      this.failedAlone.set(name, simulation);
    }
    return outcome;
  }

  /** Objects in the shared interpreter bear the marks of other imports, so no failure is claimed on its word alone. */
  private confirm(outcome: Outcome, launch: Launch, name: string): Outcome {
    const site = siteToConfirm(outcome);
    if (!site || this.confirmations.get(site)) return outcome;
    const alone = this.simulateAlone(launch, name);
    if (siteToConfirm(alone) !== site) this.confirmations.set(site, false);
    return alone;
  }
}
