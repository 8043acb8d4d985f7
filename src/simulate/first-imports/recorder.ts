import { topOf } from "../../importlib/resolve.js";
import { lookUp, type SearchPath, sysPathOf } from "../imports/importer.js";
import type { Machine } from "../state/machine.js";
import type { Observer } from "../state/observer.js";
import { ownershipOf } from "../state/ownership.js";
import { Halt, Raised, Terminated } from "../state/unwinding.js";
import { ModuleValue } from "../state/values.js";
import { isWorthTelling } from "../trust/verdict.js";
import { type ImportStep, type ReadStep, type StateStep, type Step, type Trace, versionAt } from "./trace.js";

/** What one run on a machine has taught. */
export interface Recording {
  readonly traces: Trace[];
  readonly untraced: string[];
  readonly missing: string[];
}

interface OpenTrace {
  readonly trace: Trace;
  readonly module: ModuleValue;
  /** The questions that it has asked already. */
  readonly asked: Set<string>;
  /** What it has read of each module since its last import. Nothing else executes in between. */
  readonly reads: Map<string, ReadStep>;
  /** How many steps led up to that import, itself included. */
  position: number;
  importsUnderWay: number;
  /** `sys.path` as it last had it to itself. */
  search: unknown;
}

/** Writes down a trace for each module that a machine executes. */
export class Recorder implements Observer {
  private recording: Recording = { traces: [], untraced: [], missing: [] };
  private readonly open: OpenTrace[] = [];
  private readonly traces = new WeakMap<ModuleValue, Trace>();
  /** For a name that a module did not bind itself, or a key of `sys.modules`: the module that did. */
  private readonly providers = new Map<string, string>();
  private readonly executed = new Set<string>();
  private readonly failures = new Map<string, Raised>();
  private readonly attributed = new WeakSet<Raised>();
  private path: SearchPath | undefined;
  private pathKey = "";

  /** With `repeatsFailures`, a module that has failed for a reason of its own is not executed again. */
  constructor(
    private readonly machine: Machine,
    private readonly repeatsFailures: boolean,
  ) {
    machine.observer = this;
  }

  take(): Recording {
    const { recording } = this;
    this.recording = { traces: [], untraced: [], missing: [] };
    return recording;
  }

  forget(name: string): void {
    this.failures.delete(name);
  }

  knownFailure(name: string): Raised | undefined {
    return this.failures.get(name);
  }

  began(module: ModuleValue): void {
    // A reload, or a file run by hand, is part of the module that does it.
    if (this.traces.has(module) || (!module.isInitializing && module !== this.machine.imports.main)) return;
    const trace: Trace = {
      name: module.name,
      steps: [],
      writes: new Map(),
      ending: "cut",
      doubts: [],
      altersSearch: false,
    };
    this.noteSearch();
    this.traces.set(module, trace);
    this.executed.add(trace.name);
    const search = this.searchState();
    this.open.push({ trace, module, asked: new Set(), reads: new Map(), position: 0, importsUnderWay: 0, search });
  }

  ended(module: ModuleValue, thrown: unknown, doubts: readonly Raised[]): void {
    const current = this.open.at(-1);
    if (current?.module !== module || this.machine.stack.activations.some((outer) => outer.module === module)) return;
    const { trace } = current;
    this.noteSearch();
    this.open.pop();
    const outer = this.open.at(-1);
    if (outer) outer.search = current.search;
    trace.doubts = doubts.filter((raised) => !this.attributed.has(raised) && isWorthTelling(this.machine, raised));
    for (const raised of doubts) this.attributed.add(raised);
    const stoppedHere = (thrown instanceof Halt || thrown instanceof Terminated) && current.importsUnderWay === 0;
    if (thrown === undefined) trace.ending = "finished";
    else if (thrown instanceof Raised || stoppedHere) trace.ending = thrown;
    if (thrown instanceof Raised && this.repeatsFailures && !isOfCycle(thrown)) this.failures.set(trace.name, thrown);
    this.recording.traces.push(trace);
  }

  /** Identical for as long as modules are searched for in the same way. */
  private searchState(): unknown {
    const path = sysPathOf(this.machine);
    if (path !== this.path) this.pathKey = `${path.hasUnknown} ${[...new Set(path.folders)].join("\n")}`;
    this.path = path;
    return this.machine.imports.searchDoubt ?? this.pathKey;
  }

  private noteSearch(): void {
    const current = this.open.at(-1);
    if (!current || current.search === this.searchState()) return;
    current.search = this.searchState();
    current.trace.altersSearch ||= current.module.execution.ownership === "project";
  }

  importing(name: string): (raised: Raised | undefined) => void {
    const current = this.open.at(-1);
    const step = this.importStep(name);
    if (current) {
      addStep(current, step);
      current.importsUnderWay++;
    }
    return (raised) => {
      if (current) current.importsUnderWay--;
      step.raised = raised;
      const cause = raised?.failure.cause;
      if (cause?.kind === "module-missing" || cause?.kind === "not-a-package") this.recording.missing.push(cause.name);
      if (!raised) this.noteImported(name);
    };
  }

  private importStep(module: string): ImportStep {
    const { activation, branches } = this.machine;
    const guards = activation?.guards ?? [];
    const isDirect = guards.length === 0 && branches.depth === (activation?.branchDepth ?? 0);
    const shelter = isDirect ? "none" : guards.some(({ catches }) => catches.length > 0) ? "handler" : "other";
    return { kind: "import", module, shelter, raised: undefined };
  }

  private noteImported(name: string): void {
    for (let end = name.length; end > 0; end = name.lastIndexOf(".", end - 1)) {
      const part = name.slice(0, end);
      const module = this.machine.imports.modules.get(part)?.value;
      if (module instanceof ModuleValue && this.traces.get(module)?.name === part) continue;
      this.recording.untraced.push(part);
      const provider = this.providers.get(part);
      if (provider && provider !== part && !this.executed.has(part))
        this.ask({ kind: "begun", module: provider, answer: true });
    }
  }

  registered(name: string): void {
    const current = this.open.at(-1);
    if (current && current.module.execution.ownership !== "stdlib") this.providers.set(name, current.trace.name);
  }

  wrote(module: ModuleValue, name: string): void {
    const current = this.open.at(-1);
    if (!current || current.module.execution.ownership === "stdlib") return;
    const { trace } = current;
    if (current.module !== module) {
      if (!this.traces.get(module)?.writes.has(name)) this.providers.set(`${module.name}:${name}`, trace.name);
      return;
    }
    noteWrite(current, name);
    noteWrite(current, "*");
  }

  read(module: ModuleValue, name: string, as: "attribute" | "global" | "from-list"): void {
    const current = this.open.at(-1);
    if (!current || (current.module === module && as === "global")) return;
    const isStdlib = module.execution.ownership === "stdlib";
    if (isStdlib && current.module.execution.ownership === "stdlib") return;
    const value = module.table.get(name)?.value;
    const isChild = value instanceof ModuleValue && value.name === `${module.name}.${name}`;
    if (isChild && (as === "from-list" || module.table.get("__getattr__"))) {
      // Had no one imported it yet, this would.
      this.ask(this.importStep(value.name));
      this.noteImported(value.name);
      return;
    }
    const trace = this.traces.get(module);
    const version = trace && !isStdlib ? versionAt(trace, name) : 0;
    if (!isStdlib && module.name !== current.trace.name && (version > 0 || module.execution.state === "running")) {
      noteRead(current, module.name, name, version);
    }
    if (version > 0) return;
    const isAbsentChild = value === undefined && as === "attribute" && module.table.get("__path__") !== undefined;
    if (isChild ? this.traces.has(value) && !this.machine.imports.startupModules.has(value.name) : isAbsentChild) {
      this.ask({ kind: "finished", module: `${module.name}.${name}`, answer: isChild });
    }
    const provider = value === undefined || isChild ? undefined : this.providerOf(module, name);
    if (provider) this.ask({ kind: "begun", module: provider, answer: true });
  }

  /** Of the standard library's names, only builtins are added to from outside. */
  private providerOf(module: ModuleValue, name: string): string | undefined {
    if (module.execution.ownership === "stdlib" && module.name !== "builtins") return undefined;
    return this.providers.size > 0 ? this.providers.get(`${module.name}:${name}`) : undefined;
  }

  askedIfLoaded(name: string, isLoaded: boolean): void {
    const module = this.machine.imports.modules.get(name)?.value;
    const isTraced = !isLoaded || (module instanceof ModuleValue && this.traces.get(module)?.name === name);
    // Libraries look for each other only to offer more, which breaks no import.
    if (!isTraced || !this.machine.isInProject || !this.isOfProject(name)) return;
    this.ask({ kind: "begun", module: name, answer: isLoaded });
  }

  private isOfProject(name: string): boolean {
    const { machine } = this;
    const lookup = lookUp(machine, topOf(name), sysPathOf(machine));
    return lookup.kind === "found" && ownershipOf(machine.launch, lookup.spec) === "project";
  }

  private ask(step: ImportStep | StateStep): void {
    const current = this.open.at(-1);
    if (!current || (step.module === current.trace.name && step.kind === "begun")) return;
    const key = `${step.kind} ${step.module} ${step.kind === "import" || step.answer}`;
    if (current.asked.has(key)) return;
    current.asked.add(key);
    addStep(current, step);
  }
}

function addStep(open: OpenTrace, step: Step): void {
  const count = open.trace.steps.push(step);
  if (step.kind !== "import") return;
  open.position = count;
  if (open.reads.size > 0) open.reads.clear();
}

function noteRead(open: OpenTrace, module: string, name: string, version: number): void {
  let step = open.reads.get(module);
  if (!step) {
    step = { kind: "read", module, versions: new Map(), heldBy: undefined };
    open.reads.set(module, step);
    addStep(open, step);
  }
  step.versions.set(name, version);
}

function noteWrite({ trace: { writes }, position }: OpenTrace, name: string): void {
  const positions = writes.get(name);
  if (!positions) writes.set(name, [position]);
  else if (positions[positions.length - 1] !== position) positions.push(position);
}

function isOfCycle({ failure }: Raised): boolean {
  for (let each: typeof failure | undefined = failure; each; each = each.context) {
    const { cause } = each;
    if (cause.kind === "name-missing" && (cause.isHalfBuilt || cause.runningSubmodule || cause.earlyStar)) return true;
  }
  return false;
}
