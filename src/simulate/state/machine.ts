import type { Interpreter } from "../../environment/environment.js";
import type { Launch } from "../../launch/launch.js";
import type { FunctionDef, Lambda } from "../../syntax/ast.js";
import type { Effect, Event, Execution, Place, SimulationOptions, StackFrame } from "../result.js";
import { limits } from "../trust/budgets.js";
import { Branches } from "./branches.js";
import type { Frame } from "./frame.js";
import type { Observer } from "./observer.js";
import { type Binding, certain, Table } from "./table.js";
import { type Doubt, Halt, type Raised } from "./unwinding.js";
import { type ClassValue, Dict, type ModuleValue, Sequence, share, type Value } from "./values.js";

/** An enclosing `try`. */
export interface Guard {
  /** The names of the exceptions that it catches. */
  readonly catches: readonly string[];
  /** Whether each of its handlers ends by raising. */
  readonly onlyRewords?: boolean;
}

/** The state that belongs to one executing module, and is set aside while it imports another. */
export interface Activation {
  readonly module: ModuleValue;
  readonly guards: Guard[];
  readonly branchDepth: number;
  /** Steps left for the current statement. Without any, calls are not followed and loops are summed up. */
  allowance: number;
  /** Counts the operations whose result is unknown: each may have raised. */
  opaqueOperations: number;
  /** How many tests of `__name__` against "__main__" enclose the current statement. */
  mainGuards: number;
}

/** The state of one simulated interpreter. */
export class Machine {
  readonly interpreter: Interpreter;
  readonly branches = new Branches();
  readonly frames: Frame[] = [];
  readonly activations: Activation[] = [];
  readonly executions: Execution[] = [];
  readonly events: Event[] = [];
  /** `sys.modules`. */
  readonly modules = new Table(0);
  /** The modules without a source, which stay the same whatever the program does to `sys.modules`. */
  readonly nativeModules = new Map<string, ModuleValue>();
  /** What the interpreter imported before it turned to the target. */
  readonly startupModules: ReadonlySet<string>;
  readonly exceptionClasses = new Map<string, ClassValue>();
  /** Exceptions that may have been raised, and that no handler has taken yet. */
  readonly pending: Raised[] = [];
  /** The exceptions whose handlers are executing. */
  readonly handling: Raised[] = [];
  /** The steps that each function has spent since it last touched a module. */
  readonly idleSteps = new Map<FunctionDef | Lambda, number>();
  /** The modules that put something into `sys.modules` or `sys.meta_path` that we could not follow. */
  readonly importHooks: { readonly owner: ModuleValue; readonly finder: Value | undefined; readonly at: Place }[] = [];
  /** Why a module that no finder has may be found all the same: the program wrote a file, or started a process. */
  searchDoubt: Doubt | undefined = undefined;
  hasWrittenFiles = false;
  /** Whether the program has called a function of the standard library, many of which import when first used. */
  hasCalledStdlib = false;
  /** Whether the standard library has imported a file that is not its own. Until then it is known to work. */
  isStdlibShadowed = false;
  isAskingFinder = false;
  observer: Observer | undefined = undefined;
  main: ModuleValue | undefined = undefined;
  cwd: string | undefined;
  recursionLimit = 1000;
  steps = 0;
  /** Counts imports, and writes to modules, so that a call can tell whether it made any. */
  moduleTouches = 0;
  /** Orders the births of objects, the openings of branches, and the runs of code that we did not follow. */
  now = 1;
  private lastUnread = -1;
  private readonly maxSteps: number;
  private readonly assumptions = new Set<string>();

  constructor(
    public launch: Launch,
    readonly options: SimulationOptions,
  ) {
    this.interpreter = launch.environment.interpreter;
    this.cwd = launch.cwd;
    this.startupModules = new Set(launch.startup.loadedModules.filter((name) => name !== "__main__"));
    this.maxSteps = options.maxSteps ?? limits.totalSteps;
  }

  get frame(): Frame | undefined {
    return this.frames[this.frames.length - 1];
  }

  get activation(): Activation | undefined {
    return this.activations[this.activations.length - 1];
  }

  get place(): Place | undefined {
    const { frame } = this;
    return frame?.placeOf(frame.at);
  }

  get isCertain(): boolean {
    return this.branches.depth === 0;
  }

  get isInProject(): boolean {
    return this.frame?.code.module.execution.ownership === "project";
  }

  /**
   * Whether this is a path through a function that a module's import may well not take, and that we cannot judge
   * for want of the code that made its arguments. Following its imports would upset the order of the sure ones.
   */
  get isSpeculating(): boolean {
    const { activation } = this;
    if (!activation || activation.module === this.main || !this.frame?.callee) return false;
    return this.branches.depth > activation.branchDepth && this.hasUnreadSince();
  }

  get hasAllowance(): boolean {
    return (this.activation?.allowance ?? 1) > 0;
  }

  stack(): StackFrame[] {
    return this.frames.map((frame) => frame.snapshot());
  }

  step(): void {
    const { activation } = this;
    if (activation) activation.allowance--;
    if (++this.steps > this.maxSteps) throw new Halt(`the simulation stops after ${this.maxSteps} steps`, this.place);
  }

  doubtSearch(reason: string): void {
    this.searchDoubt = { reason, place: this.place };
  }

  noteOpaque(): void {
    const { activation } = this;
    if (activation) activation.opaqueOperations++;
  }

  /** Code outside the standard library has run, and we did not follow it. */
  noteUnread(): void {
    this.lastUnread = ++this.now;
  }

  /** Whether such code has run since that moment, or at all. */
  hasUnreadSince(moment = -1): boolean {
    return this.lastUnread > moment;
  }

  write(table: Table, key: Value, value: Value): void {
    this.put(table, key, certain(value));
  }

  put(table: Table, key: Value, binding: Binding | undefined): void {
    this.branches.put(table, key, binding);
    if (binding && !table.isLocal) share(binding.value);
    const { module } = table;
    if (table === this.modules) {
      this.moduleTouches++;
      if (binding && typeof key === "string") this.observer?.registered(key);
    }
    if (!module || typeof key !== "string") return;
    this.moduleTouches++;
    this.observer?.wrote(module, key);
    if (binding && this.options.timeline && module.execution.ownership === "project") {
      const at = this.place;
      if (at) this.events.push({ kind: "bind", module: module.execution, name: key, at });
    }
  }

  table(): Table {
    return new Table(this.now);
  }

  dict(): Dict {
    return new Dict(this.table());
  }

  list(items: Value[]): Sequence {
    return new Sequence("list", items, this.now);
  }

  tuple(items: Value[]): Sequence {
    return new Sequence("tuple", items, this.now);
  }

  assume(assumption: string): void {
    const { frame } = this;
    if (!frame || !this.isInProject || this.assumptions.has(assumption)) return;
    this.assumptions.add(assumption);
    this.events.push({ kind: "assumed", at: frame.snapshot(), assumption });
  }

  noteEffect(effect: Effect, callee: string): void {
    const { activation } = this;
    if (!activation || activation.module.execution.ownership === "stdlib") return;
    const during = activation.module.execution;
    const isGuarded = activation.mainGuards > 0;
    const isCertain = this.branches.depth === activation.branchDepth && !this.handling.some(({ doubt }) => doubt);
    this.events.push({ kind: "effect", effect, callee, stack: this.stack(), during, isGuarded, isCertain });
  }
}
