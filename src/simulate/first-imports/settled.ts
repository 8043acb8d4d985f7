// Finds the modules whose import goes the same way in every order, so that a replay can step over them.
import { parentName } from "../../importlib/resolve.js";
import { memoize } from "../../support/collections.js";
import { componentsOf } from "../../support/components.js";
import { answersAt, importsOf, type Step, type Trace, type Traces } from "./trace.js";

/** A set of modules that all import each other, parent packages included; mostly just one. */
export interface Component {
  readonly isSettled: boolean;
  /** An estimate of how deep imports nest below it. */
  readonly height: number;
  /** The modules that its members import. */
  readonly edges: readonly string[];
  /** Which other components importing it can begin, as far as that was asked. */
  readonly reaches: Map<Component, boolean>;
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
    this.components.set(name, { isSettled: false, height: 0, edges: this.edgesOf(name), reaches: new Map() });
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

  /** Whether importing the one module can begin the other. */
  reaches(name: string, target: string): boolean {
    const [from, to] = [this.of(this.tracedPartOf(name)), this.of(target)];
    if (!from || !to || from === to) return from !== undefined && from === to;
    if (!from.reaches.has(to)) {
      // Modules that hold for one visit only may still form a cycle.
      from.reaches.set(to, false);
      from.reaches.set(
        to,
        from.edges.some((edge) => this.reaches(edge, target)),
      );
    }
    return from.reaches.get(to) === true;
  }

  private tracedPartOf(name: string): string {
    return !name || this.traces.byName.has(name) ? name : this.tracedPartOf(parentName(name));
  }

  /** The traced modules that importing it can begin directly. */
  private edgesOf(name: string): string[] {
    const imported = (this.traces.byName.get(name) ?? []).flatMap(importsOf).map(({ module }) => module);
    return [...new Set([parentName(name), ...imported].map((module) => this.tracedPartOf(module)))].filter(Boolean);
  }

  private classifyFrom(root: string): void {
    const edgesOf = memoize((name: string) => this.edgesOf(name));
    const unclassifiedBelow = (name: string) => edgesOf(name).filter((edge) => !this.components.has(edge));
    for (const members of componentsOf([root], unclassifiedBelow)) {
      this.classify(new Map(members.map((member) => [member, edgesOf(member)])));
    }
  }

  private classify(members: ReadonlyMap<string, readonly string[]>): void {
    const edges = [...new Set([...members.values()].flat())].filter((edge) => !members.has(edge));
    const component = { isSettled: false, height: 0, edges, reaches: new Map() };
    const below = edges.flatMap((edge) => this.components.get(edge) ?? []);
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
    for (const [name, imported] of members) {
      for (const edge of imported) {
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
