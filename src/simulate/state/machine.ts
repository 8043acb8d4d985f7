import type { Interpreter } from "../../environment/environment.js";
import type { Launch } from "../../launch/launch.js";
import type { Place, SimulationOptions } from "../result.js";
import { Branches } from "./branches.js";
import type { Activation } from "./call-stack.js";
import { CallStack } from "./call-stack.js";
import { EventLog } from "./event-log.js";
import { ExceptionState } from "./exception-state.js";
import type { Frame } from "./frame.js";
import { ImportState } from "./import-state.js";
import type { ObjectWatcher, Observer } from "./observer.js";
import { ProcessState } from "./process-state.js";
import type { Importer, Services } from "./services.js";
import type { Binding } from "./table.js";
import { certain, Table } from "./table.js";
import { Halt } from "./unwinding.js";
import type { Value } from "./values.js";
import { Dict, Sequence, share } from "./values.js";

/** One simulated interpreter. Each part of its state has a file of its own. */
export class Machine {
  readonly interpreter: Interpreter;
  readonly importer: Importer;
  readonly models: Services["models"];
  readonly stack = new CallStack();
  readonly branches = new Branches();
  readonly exceptions = new ExceptionState();
  readonly log = new EventLog(this);
  readonly imports: ImportState;
  readonly process: ProcessState;
  observer: Observer | undefined = undefined;
  /** It hears of the objects that are created once it is set. */
  watcher: ObjectWatcher | undefined = undefined;
  steps = 0;

  constructor(
    public launch: Launch,
    readonly options: SimulationOptions,
    { importer, models }: Services,
    private readonly maxSteps: number,
  ) {
    this.interpreter = launch.environment.interpreter;
    this.importer = importer;
    this.models = models;
    this.imports = new ImportState(launch);
    this.process = new ProcessState(launch);
  }

  get frame(): Frame | undefined {
    return this.stack.frame;
  }

  get activation(): Activation | undefined {
    return this.stack.activation;
  }

  get place(): Place | undefined {
    return this.stack.place;
  }

  get isCertain(): boolean {
    return this.branches.depth === 0;
  }

  /** Whether the current statement surely executes if the module's body does. */
  get isCertainInModule(): boolean {
    return this.branches.depth === (this.activation?.branchDepth ?? 0);
  }

  get isInProject(): boolean {
    return this.frame?.code.module.execution.ownership === "project";
  }

  get hasAllowance(): boolean {
    return (this.activation?.allowance ?? 1) > 0;
  }

  step(): void {
    const { activation } = this;
    if (activation) activation.allowance--;
    if (++this.steps > this.maxSteps) throw new Halt(`the simulation stops after ${this.maxSteps} steps`, this.place);
  }

  /** An operation has happened whose exceptions cannot be foreseen. */
  noteOpaque(): void {
    const { activation } = this;
    if (activation) activation.opaqueOperations++;
  }

  write(table: Table, key: Value, value: Value): void {
    this.put(table, key, certain(value));
  }

  put(table: Table, key: Value, binding: Binding | undefined): void {
    this.branches.put(table, key, binding);
    if (binding && !table.isLocal) share(binding.value);
    const { module } = table;
    if (table === this.imports.modules && binding && typeof key === "string") this.observer?.registered(key);
    if (!module || typeof key !== "string") return;
    this.observer?.wrote(module, key);
    this.log.noteBinding(module, key, binding);
  }

  table(): Table {
    return new Table(this.branches.now, this.watcher, this.isInProject);
  }

  dict(): Dict {
    return new Dict(this.table());
  }

  sequence(type: Sequence["type"], items: Value[], isExact = true): Sequence {
    const watcher = type === "tuple" ? undefined : this.watcher;
    return new Sequence(type, items, this.branches.now, watcher, this.isInProject, isExact);
  }

  list(items: Value[]): Sequence {
    return this.sequence("list", items);
  }

  tuple(items: Value[]): Sequence {
    return this.sequence("tuple", items);
  }
}
