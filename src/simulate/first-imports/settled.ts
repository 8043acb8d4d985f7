// Finds the modules whose import goes the same way in every order, so that a replay can step over them.
import { parentName } from "../../importlib/resolve.js";
import { answersAt, importsOf, type Step, type Trace, type Traces } from "./trace.js";

/** A set of modules that all import each other, parent packages included; mostly just one. */
export interface Component {
  readonly isSettled: boolean;
  /** An estimate of how deep imports nest below it. */
  readonly height: number;
}

/** Imports in a cycle that did not overflow when it was recorded are taken to nest no deeper than this. */
const CYCLE_HEIGHT = 8;

export class Components {
  private readonly components = new Map<string, Component>();
  /** Among settled modules only. */
  private readonly importers = new Map<string, string[]>();

  /** `fits` tells whether the traces hold when that module is imported first. */
  constructor(
    private readonly traces: Traces,
    private readonly fits: (name: string) => boolean,
  ) {}

  of(name: string): Component | undefined {
    if (!this.components.has(name) && this.traces.byName.has(name)) this.classifyFrom(name);
    return this.components.get(name);
  }

  unsettle(name: string): void {
    this.components.set(name, { isSettled: false, height: 0 });
  }

  forget(name: string): void {
    this.components.delete(name);
  }

  /** Whether importing a module for which `isLoaded` holds brings this settled one in. */
  isBroughtIn(name: string, isLoaded: (name: string) => boolean): boolean {
    const reached = new Set([name]);
    for (const module of reached) {
      if (isLoaded(module)) return true;
      for (const importer of this.importers.get(module) ?? []) reached.add(importer);
    }
    return false;
  }

  /** The traced modules that importing it can begin directly. */
  private edgesOf(name: string): string[] {
    const { byName } = this.traces;
    const edges = new Set<string>();
    const imported = (byName.get(name) ?? []).flatMap(importsOf).map(({ module }) => module);
    for (let module of [parentName(name), ...imported]) {
      while (module && !byName.has(module)) module = parentName(module);
      if (module) edges.add(module);
    }
    return [...edges];
  }

  /** Tarjan's algorithm, without recursion: a chain of imports can be thousands of modules long. */
  private classifyFrom(root: string): void {
    const visits = new Map<string, { index: number; low: number; edges: string[]; next: number }>();
    const unassigned: string[] = [];
    const path = [root];
    for (let name = path.at(-1); name !== undefined; name = path.at(-1)) {
      let visit = visits.get(name);
      if (!visit) {
        visit = { index: visits.size, low: visits.size, edges: this.edgesOf(name), next: 0 };
        visits.set(name, visit);
        unassigned.push(name);
      }
      const target = visit.edges[visit.next];
      if (target === undefined) {
        path.pop();
        if (visit.low !== visit.index) continue;
        const members = unassigned.splice(unassigned.lastIndexOf(name));
        this.classify(new Map(members.map((member) => [member, visits.get(member)?.edges ?? []])));
      } else if (this.components.has(target)) visit.next++;
      else if (visits.has(target)) {
        visit.low = Math.min(visit.low, visits.get(target)?.low ?? 0);
        visit.next++;
      } else path.push(target);
    }
  }

  private classify(members: ReadonlyMap<string, readonly string[]>): void {
    const component = { isSettled: false, height: 0 };
    const below = [...members.values()].flat().flatMap((edge) => this.components.get(edge) ?? []);
    const variants = [...members.keys()].flatMap((name) => this.traces.byName.get(name) ?? []);
    for (const name of members.keys()) this.components.set(name, component);
    component.height =
      below.reduce((most, { height }) => Math.max(most, height), 0) + Math.min(members.size, CYCLE_HEIGHT);
    const isWhole = ({ ending }: Trace) => ending === "finished" || (ending !== "cut" && members.size === 1);
    const canSettle =
      variants.length === members.size &&
      below.every(({ isSettled }) => isSettled) &&
      variants.every((trace) => isWhole(trace) && trace.doubts.length === 0 && !this.asksOfStrangers(trace, component));
    // A package is imported before its modules, so a cycle is entered only where the package lies outside it.
    const entries = () => [...members.keys()].filter((name) => !members.has(parentName(name)));
    component.isSettled = canSettle && (this.isPlainlySafe(variants, component) || entries().every(this.fits));
    if (!component.isSettled) return;
    for (const [name, edges] of members) {
      for (const edge of edges) {
        const importers = this.importers.get(edge) ?? [];
        this.importers.set(edge, importers);
        importers.push(name);
      }
    }
  }

  /** Whether it found a module absent that some other importer could have brought in first. */
  private asksOfStrangers({ steps }: Trace, own: Component): boolean {
    return steps.some((step) => {
      if (step.kind === "import" || step.kind === "read" || step.answer) return false;
      return this.components.get(step.module) !== own && (step.kind === "begun" || this.traces.byName.has(step.module));
    });
  }

  /** Spares trying each way into a cycle, which would take quadratic time on a large one. */
  private isPlainlySafe(traces: readonly Trace[], own: Component): boolean {
    const isWithin = (name: string): boolean =>
      this.traces.byName.has(name)
        ? this.components.get(name) === own
        : name.includes(".") && isWithin(parentName(name));
    const firstCyclic = new Map(
      traces.map((trace) => [
        trace.name,
        trace.steps.findIndex((step) => step.kind === "import" && isWithin(step.module)),
      ]),
    );
    const isSafe = (step: Step, index: number, steps: readonly Step[]): boolean => {
      const { module } = step;
      if (step.kind === "import") return step.raised === undefined || this.traces.missing.has(module);
      const [trace] = this.traces.byName.get(module) ?? [];
      if (step.kind === "read") {
        // In a cycle, a name is always there if it is bound before its module first imports anything of the cycle.
        const first = firstCyclic.get(module) ?? -1;
        return trace !== undefined && answersAt(step, trace) && (first < 0 || answersAt(step, trace, first));
      }
      if (!step.answer || firstCyclic.has(module)) return !step.answer && !trace;
      return steps.some(
        (other, at) => at < index && other.kind === "import" && `${other.module}.`.startsWith(`${module}.`),
      );
    };
    return traces.every(({ steps }) => steps.every(isSafe));
  }
}
