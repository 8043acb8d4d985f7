import { parentName, topOf } from "../../importlib/resolve.js";
import { lookUp, type SearchPath, sysPathOf } from "../imports/importer.js";
import type { Event, Failure } from "../result.js";
import type { Machine } from "../state/machine.js";
import type { Observer } from "../state/observer.js";
import { ownershipOf } from "../state/ownership.js";
import { Halt, Raised, Terminated } from "../state/unwinding.js";
import { ModuleValue } from "../state/values.js";
import { isWorthTelling } from "../trust/verdict.js";
import { SharedObjects } from "./shared-objects.js";
import { cutOut, placedIn, withFailure } from "./stacks.js";
import {
  type ImportStep,
  importsOf,
  type ReadStep,
  type StateStep,
  type Step,
  type Trace,
  versionAt,
  withParents,
} from "./trace.js";

/** What one run on a machine has taught. */
export interface Recording {
  readonly traces: Trace[];
  readonly untraced: string[];
  readonly missing: string[];
  /** What was imported while no module executed, as by runpy. */
  readonly outerImports: string[];
  /** Each `sys.path` that the project's code made and then imported on, or left. */
  readonly paths: SearchPath[];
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
  /** How many frames there were when it began, and the failure that they were handling. */
  readonly depth: number;
  readonly handled: Failure | undefined;
}

/**
 * - `shared`: a module that has failed for a reason of its own is not executed again.
 * - `alone`: the traces will be replayed.
 * - `history`: they will not, so which objects each module used is not noted.
 */
export type Purpose = "shared" | "alone" | "history";

/** Writes down a trace for each module that a machine executes. */
export class Recorder implements Observer {
  private recording: Recording = { traces: [], untraced: [], missing: [], outerImports: [], paths: [] };
  private readonly open: OpenTrace[] = [];
  private readonly traces = new WeakMap<ModuleValue, Trace>();
  /** For a name that a module did not bind itself, or a key of `sys.modules`: the module that did. */
  private readonly providers = new Map<string, string>();
  /** Those among them that a module's `__getattr__` has cached in its globals. */
  private readonly served = new Set<string>();
  private readonly executed = new Set<string>();
  private readonly failures = new Map<string, Raised>();
  private readonly attributed = new WeakSet<Raised>();
  private path: SearchPath | undefined;
  private pathKey = "";
  private readonly objects: SharedObjects;
  /** How much of the machine's log has been shared out among the traces. */
  private readonly logged = { events: 0, executions: 0 };

  constructor(
    private readonly machine: Machine,
    private readonly purpose: Purpose,
  ) {
    this.objects = new SharedObjects(machine);
    machine.observer = this;
    if (purpose !== "history") machine.watcher = this.objects;
  }

  take(): Recording {
    const { recording } = this;
    this.recording = { traces: [], untraced: [], missing: [], outerImports: [], paths: [] };
    return recording;
  }

  forget(name: string): void {
    this.failures.delete(name);
  }

  knownFailure(name: string): Raised | undefined {
    const raised = this.failures.get(name);
    // An importer may have just set what the module failed for want of.
    const hasChanged = (module: string) =>
      this.open.some(({ trace }) => trace.contacts.some(({ other, isRead }) => other === module && !isRead));
    if (!raised || raised.failure.stack.some(({ execution }) => hasChanged(execution.name))) return undefined;
    const { stack, exceptions } = this.machine;
    return placedIn({ frames: stack.traceback(), handled: exceptions.handling.at(-1)?.failure }, raised);
  }

  began(module: ModuleValue): void {
    const { name, file, ownership } = module.execution;
    // A reload, or a file run by hand, is part of the module that does it.
    if (this.traces.has(module) || (!module.isInitializing && module !== this.machine.imports.main)) {
      if (file !== undefined) this.opened(file);
      return;
    }
    const trace: Trace = {
      name,
      ownership,
      record: { name, files: file === undefined ? [] : [file], imports: [], events: [], executions: [] },
      contacts: [],
      searched: new Set(),
      usesWorkingFolder: false,
      steps: [],
      writes: new Map(),
      ending: "cut",
      doubts: [],
      altersSearch: false,
    };
    this.noteSearch();
    this.takeLog(this.open.at(-1)?.trace, trace);
    this.traces.set(module, trace);
    this.executed.add(name);
    const { stack, exceptions } = this.machine;
    this.open.push({
      trace,
      module,
      asked: new Set(),
      reads: new Map(),
      position: 0,
      importsUnderWay: 0,
      search: this.searchState(),
      depth: stack.frames.length,
      handled: exceptions.handling.at(-1)?.failure,
    });
    this.objects.turnTo(trace);
  }

  ended(module: ModuleValue, thrown: unknown, doubts: readonly Raised[]): void {
    const current = this.open.at(-1);
    if (current?.module !== module || this.machine.stack.activations.some((outer) => outer.module === module)) return;
    const { trace } = current;
    this.noteSearch();
    this.takeLog(trace);
    this.open.pop();
    const outer = this.open.at(-1);
    this.objects.turnTo(outer?.trace);
    if (outer) outer.search = current.search;
    const own = (raised: Raised) =>
      withFailure(raised, cutOut(raised.failure, current.depth, current.handled) ?? raised.failure);
    trace.doubts = doubts
      .filter((raised) => !this.attributed.has(raised) && isWorthTelling(this.machine, raised))
      .map(own);
    for (const raised of doubts) this.attributed.add(raised);
    const hasEffects = trace.ownership === "project" && trace.record.events.some(({ kind }) => kind === "effect");
    // What is said of an effect names the importers.
    if (hasEffects) trace.record.files.push(...this.open.flatMap((outer) => outer.trace.record.files.slice(0, 1)));
    const stoppedHere = (thrown instanceof Halt || thrown instanceof Terminated) && current.importsUnderWay === 0;
    if (thrown === undefined) this.objects.finished(trace);
    if (thrown === undefined) trace.ending = "finished";
    else if (stoppedHere) trace.ending = thrown;
    else if (thrown instanceof Raised) {
      const ending = own(thrown);
      trace.ending = ending;
      if (this.purpose === "shared" && !isOfCycle(thrown) && !hasEffects) this.failures.set(trace.name, ending);
    }
    const imports = importsOf(trace);
    for (const step of imports) step.isFatal = thrown !== undefined && step.raised === thrown;
    const names = new Set([parentName(trace.name), ...imports.map((step) => step.module)]);
    trace.record.imports.push(...new Set([...names].flatMap(withParents)));
    this.recording.traces.push(trace);
  }

  /** Gives a module what has been logged since the last one began or ended. An execution is logged as it begins. */
  private takeLog(trace: Trace | undefined, beginning?: Trace): void {
    const { events, executions } = this.machine.log;
    for (const event of events.slice(this.logged.events))
      if (isEvidence(this.machine, event)) trace?.record.events.push(event);
    for (const execution of executions.slice(this.logged.executions)) {
      (execution.name === beginning?.name ? beginning : trace)?.record.executions.push(execution);
    }
    this.logged.events = events.length;
    this.logged.executions = executions.length;
  }

  searched(name: string): void {
    this.open.at(-1)?.trace.searched.add(topOf(name));
  }

  usedWorkingFolder(): void {
    const current = this.open.at(-1);
    if (current) current.trace.usesWorkingFolder = true;
  }

  opened(file: string): void {
    this.open.at(-1)?.trace.record.files.push(file);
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
    if (current.trace.ownership !== "project") return;
    current.trace.altersSearch = true;
    this.recording.paths.push(sysPathOf(this.machine));
  }

  importing(name: string): (raised: Raised | undefined) => void {
    const current = this.open.at(-1);
    const step = this.importStep(name);
    this.objects.importing();
    if (current?.trace.ownership === "project") this.noteSearch();
    if (current) {
      addStep(current, step);
      current.importsUnderWay++;
    } else this.recording.outerImports.push(name);
    return (raised) => {
      if (current) current.importsUnderWay--;
      step.raised = raised;
      const cause = raised?.failure.cause;
      if (cause?.kind === "module-missing" || cause?.kind === "not-a-package") this.recording.missing.push(cause.name);
      if (!raised) this.noteImported(name);
    };
  }

  private importStep(module: string): ImportStep {
    const { activation, branches, stack, exceptions } = this.machine;
    const { depth = 0, handled: outer } = this.open.at(-1) ?? {};
    const guards = activation?.guards ?? [];
    const isDirect = guards.length === 0 && branches.depth === (activation?.branchDepth ?? 0);
    const shelter = isDirect ? "none" : guards.some(({ catches }) => catches.length > 0) ? "handler" : "other";
    const frames = stack.frames.slice(depth).map((frame) => frame.snapshot());
    const handled = cutOut(exceptions.handling.at(-1)?.failure, depth, outer);
    return { kind: "import", module, shelter, frames, handled, raised: undefined, isFatal: false };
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
      if (this.traces.get(module)?.writes.has(name)) return;
      const key = `${module.name}:${name}`;
      const { frame } = this.machine;
      this.providers.set(key, trace.name);
      if (frame?.code.module === module && frame.callee?.name === "__getattr__") this.served.add(key);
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
    if (!provider) return;
    // The hook serves it again, so that this trace has the hook's imports and does not depend on who asked first.
    const isServed = as !== "global" && provider !== current.trace.name && this.served.has(`${module.name}:${name}`);
    if (isServed) module.table.put(name, undefined);
    else this.ask({ kind: "begun", module: provider, answer: true });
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

/** Nothing is to be said of one library file importing another, and those are most of all events. */
function isEvidence({ interpreter }: Machine, event: Event): boolean {
  if (event.kind !== "import") return true;
  const { at, module } = event;
  if (at.execution.ownership === "project" || module.ownership === "project") return true;
  return module.ownership === "installed" && (!module.spec || interpreter.stdlibNames.includes(module.name));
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

export function isOfCycle({ failure }: Raised): boolean {
  for (let each: typeof failure | undefined = failure; each; each = each.context) {
    const { cause } = each;
    if (cause.kind === "name-missing" && (cause.isHalfBuilt || cause.runningSubmodule || cause.earlyStar)) return true;
  }
  return false;
}
