// What the body of one module does beyond itself: to the objects of other modules, and through the standard library.
import type { Launch } from "../launch/launch.js";
import type { Execution, Simulation, SimulationOptions, StackFrame } from "./result.js";
import { runOn, startMachine } from "./simulate.js";
import type { Machine } from "./state/machine.js";
import type { ObjectWatcher } from "./state/observer.js";
import { Table } from "./state/table.js";
import type { Sequence, Value } from "./state/values.js";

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
    if (owner === current || isNew || (module && this.isImporting(module.name, key))) return;
    const name = typeof key === "string" ? key : undefined;
    this.record(current, { kind: "write", owner, isNamespace: module !== undefined, name });
  }

  calledStdlib(callee: string): void {
    const current = this.currentExecution();
    if (current && this.isWanted(callee)) this.record(current, { kind: "call", callee });
  }

  /** The import system itself fills in a new module, and gives a package its submodule. */
  private isImporting(module: string, key: Value | undefined): boolean {
    if (typeof key !== "string") return false;
    return key === "__builtins__" || this.machine.imports.modules.get(`${module}.${key}`) !== undefined;
  }

  private record(current: Execution, action: Omit<Write, keyof Occasion> | Omit<StdlibCall, keyof Occasion>): void {
    const { stack, frame, isCertainInModule } = this.machine;
    const body = stack.frames.findLast(({ callee }) => callee === undefined);
    if (!frame || frame.isStdlib || body?.code.module.execution !== current) return;
    this.actions.push({ ...action, at: body.snapshot(), by: frame.snapshot(), isCertain: isCertainInModule });
  }

  /** A module's first and last moments each come with a write, so no object is put down to its neighbour. */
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
