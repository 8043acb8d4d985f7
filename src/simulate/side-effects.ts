// What the body of one module does beyond itself: to the objects of other modules, and through the standard library.
import type { Launch } from "../launch/launch.js";
import type { Execution, Simulation, SimulationOptions, StackFrame } from "./result.js";
import { runOn, startMachine } from "./simulate.js";
import type { Machine } from "./state/machine.js";
import type { ObjectWatcher } from "./state/observer.js";
import { Table } from "./state/table.js";
import { ModuleValue, type Sequence, type Value } from "./state/values.js";

const MODULE_ATTRIBUTE = /^__(?:name|doc|package|loader|spec|file|cached|path|builtins|all)__$/;

interface Occasion {
  /** In the body of the executing module, which is not of the standard library. */
  readonly at: StackFrame;
  /** The innermost frame, which may be in a function that the body called. */
  readonly by: StackFrame;
  /** Whether it surely happens if that body executes. */
  readonly isCertain: boolean;
}

export interface Write extends Occasion {
  readonly kind: "write";
  /** Whose namespace it is, or whose body made the object. Undefined for the interpreter's own, such as `sys.path`. */
  readonly owner: Execution | undefined;
  readonly isNamespace: boolean;
  /** The name under which an owner in the project has the object, if any. */
  readonly variable: string | undefined;
  /** The attribute or key, if it is known. */
  readonly name: string | undefined;
}

export interface StdlibCall extends Occasion {
  readonly kind: "call";
  readonly callee: string;
}

export type Action = Write | StdlibCall;

/** The actions come in order. Of the calls, only the wanted ones are kept. */
export function simulateActions(
  launch: Launch,
  options: SimulationOptions,
  isWanted: (callee: string) => boolean,
): { simulation: Simulation; actions: readonly Action[] } {
  const machine = startMachine(launch, options);
  const recorder = new ActionRecorder(machine, isWanted);
  machine.watcher = recorder;
  return { simulation: runOn(machine), actions: recorder.actions };
}

class ActionRecorder implements ObjectWatcher {
  readonly actions: Action[] = [];
  /** Which module was executing from each moment on. */
  private readonly periods: { readonly from: number; readonly execution: Execution | undefined }[] = [];
  private readonly running: Execution[] = [];
  private begun = 0;

  constructor(
    private readonly machine: Machine,
    private readonly isWanted: (callee: string) => boolean,
  ) {}

  mutated(object: Table | Sequence, key?: Value): void {
    const current = this.currentExecution();
    if (current === undefined || current.ownership === "stdlib" || object === this.machine.imports.modules) return;
    const module = object instanceof Table ? object.module : undefined;
    const owner = module?.execution ?? this.periods.findLast(({ from }) => from <= object.createdAt)?.execution;
    const isNew = object.createdAt >= (this.periods.at(-1)?.from ?? 0);
    if (owner === current || isNew || this.isImportSystems(module, key)) return;
    const name = typeof key === "string" ? key : undefined;
    const variable = !module && owner?.ownership === "project" ? this.variableOf(owner, object) : undefined;
    this.record(current, { kind: "write", owner, isNamespace: module !== undefined, variable, name });
  }

  calledStdlib(callee: string): void {
    const current = this.currentExecution();
    if (current && this.isWanted(callee)) this.record(current, { kind: "call", callee });
  }

  private variableOf({ name }: Execution, object: Table | Sequence): string | undefined {
    const module = this.machine.imports.modules.get(name)?.value;
    if (!(module instanceof ModuleValue)) return undefined;
    return module.table.names().find((key) => {
      const value = module.table.get(key)?.value;
      return value === object || (value instanceof Object && "table" in value && value.table === object);
    });
  }

  /** The import system fills in a new module, opens one that has no source, and gives a package its submodule. */
  private isImportSystems(module: ModuleValue | undefined, key: Value | undefined): boolean {
    if (typeof key !== "string") return module !== undefined;
    if (MODULE_ATTRIBUTE.test(key)) return true;
    return module !== undefined && this.machine.imports.modules.stored(`${module.name}.${key}`) !== undefined;
  }

  private record(current: Execution, action: Omit<Write, keyof Occasion> | Omit<StdlibCall, keyof Occasion>): void {
    const { stack, frame, isCertainInModule } = this.machine;
    const body = stack.frames.findLast(({ callee }) => callee === undefined);
    if (!frame || frame.isStdlib || body?.code.module.execution !== current) return;
    this.actions.push({ ...action, at: body.snapshot(), by: frame.snapshot(), isCertain: isCertainInModule });
  }

  /** A module begins with a write to its namespace, and its importer goes on with one, so no change is missed. */
  private currentExecution(): Execution | undefined {
    const { running, periods, machine } = this;
    const { executions } = machine.log;
    while (this.begun < executions.length) running.push(executions[this.begun++] as Execution);
    while (running.length > 0 && running.at(-1)?.state !== "running") running.pop();
    const execution = running.at(-1);
    if (execution !== periods.at(-1)?.execution) periods.push({ from: machine.branches.tick(), execution });
    return execution;
  }
}
