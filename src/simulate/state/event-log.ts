import type { Effect, Event, Execution } from "../result.js";
import type { Arguments } from "./arguments.js";
import { dataOf } from "./data.js";
import type { Machine } from "./machine.js";
import type { Binding } from "./table.js";
import type { ModuleValue } from "./values.js";

/** What a simulation reports besides its outcome. */
export class EventLog {
  readonly executions: Execution[] = [];
  readonly events: Event[] = [];
  /** Whether any code outside the standard library went unfollowed, or may have raised. No verdict rests on it. */
  isIncomplete = false;

  constructor(private readonly machine: Machine) {}

  assume(assumption: string): void {
    const { frame, isInProject } = this.machine;
    if (!frame || !isInProject) return;
    this.events.push({ kind: "assumed", at: frame.snapshot(), assumption });
  }

  noteEffect(effect: Effect, callee: string): void {
    const { activation, isCertainInModule, exceptions, stack } = this.machine;
    if (!activation || activation.module.execution.ownership === "stdlib") return;
    const during = activation.module.execution;
    const isGuarded = activation.mainGuards > 0;
    const isCertain = isCertainInModule && !exceptions.handling.some(({ doubt }) => doubt);
    this.events.push({ kind: "effect", effect, callee, stack: stack.traceback(), during, isGuarded, isCertain });
  }

  noteCall(callee: string, { positional, keywords }: Arguments): void {
    const { stack, isCertain } = this.machine;
    this.events.push({
      kind: "call",
      callee,
      args: positional.map((value) => dataOf(value)),
      keywords: new Map([...keywords].map(([name, value]) => [name, dataOf(value)])),
      stack: stack.traceback(),
      isCertain,
    });
  }

  noteUnfollowed(callee: string, reason: string, doubted: Iterable<string>): void {
    const { frame } = this.machine;
    if (frame && !frame.isStdlib)
      this.events.push({ kind: "unfollowed", at: frame.snapshot(), callee, reason, doubted: [...doubted] });
  }

  /** For the timeline. */
  noteBinding({ execution: module }: ModuleValue, name: string, binding: Binding | undefined): void {
    const at = this.machine.options.timeline && module.ownership === "project" && this.machine.stack.place;
    const isCertain = binding?.isCertain !== false && this.machine.isCertainInModule;
    if (at) this.events.push({ kind: binding ? "bind" : "unbind", module, name, at, isCertain });
  }
}
