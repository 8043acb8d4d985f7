// Finds the modules whose import goes the same way in every order, so that a replay can step over them.
import { parentName } from "../../importlib/resolve.js";
import { importsOf, type ReadStep, type StateStep, type Trace, type Traces, versionAt } from "./trace.js";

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

  constructor(private readonly traces: Traces) {}

  of(name: string): Component | undefined {
    if (!this.components.has(name) && this.traces.byName.has(name)) this.classifyFrom(name);
    return this.components.get(name);
  }

  unsettle(name: string): void {
    this.components.set(name, { isSettled: false, height: 0 });
  }

  /** A new variant can import other modules, and so close new cycles. */
  reconsider(): void {
    for (const [name, { isSettled }] of this.components) if (!isSettled) this.components.delete(name);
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
    const component = { isSettled: true, height: 0 };
    for (const name of members.keys()) this.components.set(name, component);
    const firstCyclicImports = new Map<Trace, number>();
    for (const [name, edges] of members) {
      for (const edge of edges) {
        const below = this.components.get(edge) as Component;
        if (below === component) continue;
        component.isSettled &&= below.isSettled;
        component.height = Math.max(component.height, below.height);
      }
      const variants = this.traces.byName.get(name) ?? [];
      for (const trace of variants) {
        const isSafe = this.markSafeSteps(trace, component, firstCyclicImports);
        const isWhole = trace.ending === "finished" || (trace.ending !== "cut" && members.size === 1);
        component.isSettled &&= isSafe && isWhole && variants.length === 1 && trace.doubts.length === 0;
      }
    }
    component.height += Math.min(members.size, CYCLE_HEIGHT);
    if (!component.isSettled) return;
    for (const [name, edges] of members) {
      for (const edge of edges) {
        const importers = this.importers.get(edge) ?? [];
        this.importers.set(edge, importers);
        importers.push(name);
      }
    }
  }

  /** Tells whether they all are. */
  private markSafeSteps(trace: Trace, own: Component, firstCyclicImports: Map<Trace, number>): boolean {
    const imported = new Set<string>();
    let isSafe = true;
    for (const step of trace.steps) {
      if (step.kind === "import") {
        for (let name = step.module; name && !step.raised; name = parentName(name)) imported.add(name);
        isSafe &&= step.raised === undefined || this.failsAlways(step.module);
      } else {
        step.isSafe =
          step.kind === "read"
            ? this.isSafeRead(step, own, firstCyclicImports)
            : this.isSafeState(step, own, imported, trace);
        isSafe &&= step.isSafe;
      }
    }
    return isSafe;
  }

  private failsAlways(name: string): boolean {
    const [trace] = this.traces.byName.get(name) ?? [];
    if (this.traces.missing.has(name) || (trace && trace.ending !== "finished")) return true;
    return name.includes(".") && this.failsAlways(parentName(name));
  }

  /** In a cycle, a name is always there if it is bound before its module first imports anything of the cycle. */
  private isSafeRead(
    { module, name, version }: ReadStep,
    own: Component,
    firstCyclicImports: Map<Trace, number>,
  ): boolean {
    const variants = this.traces.byName.get(module) ?? [];
    const [trace] = variants;
    if (!trace || variants.length > 1 || versionAt(trace, name) !== version) return false;
    if (this.components.get(module) !== own) return true;
    const first =
      firstCyclicImports.get(trace) ??
      trace.steps.findIndex((step) => step.kind === "import" && this.isWithin(step.module, own));
    firstCyclicImports.set(trace, first);
    return first < 0 || versionAt(trace, name, first) === version;
  }

  private isWithin(name: string, component: Component): boolean {
    if (this.traces.byName.has(name)) return this.components.get(name) === component;
    return name.includes(".") && this.isWithin(parentName(name), component);
  }

  private isSafeState(
    { kind, module, answer }: StateStep,
    own: Component,
    imported: ReadonlySet<string>,
    asker: Trace,
  ): boolean {
    const component = this.components.get(module);
    // What does not exist is never loaded. For a module that does, any other importer may have come first.
    if (!answer) return kind === "finished" && !this.traces.byName.has(module);
    if (kind === "begun" && (imported.has(module) || asker.name.startsWith(`${module}.`))) return true;
    if (!component || component === own) return false;
    return imported.has(module) || (kind === "finished" && component === this.components.get(parentName(module)));
  }
}
