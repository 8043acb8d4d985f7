// What follows from code that ran unseen. Effect summaries put doubt on single objects (`unfollowed-calls.ts`); this
// file is about the rest, and suspects only the state that such code typically keeps: flags, caches and registries.

import { parentName, topOf } from "../../importlib/resolve.js";
import type { Machine } from "../state/machine.js";
import type { Table } from "../state/table.js";
import { Unseen } from "../state/unseen.js";
import type { Value } from "../state/values.js";
import { Dict, Instance, isPrimitive, ModuleValue, type Sequence, UNKNOWN } from "../state/values.js";

const NOTHING_UNSEEN = new Unseen();

export function unseenHere(machine: Machine): Unseen {
  return machine.activation?.module.unseen ?? NOTHING_UNSEEN;
}

/** Whether this holds of the executing module, or of one that is waiting for it. */
export function isUnseenOnStack(machine: Machine, test: (unseen: Unseen) => boolean): boolean {
  return machine.stack.activations.some(({ module }) => test(module.unseen));
}

export function hasUnseenCode(machine: Machine): boolean {
  return isUnseenOnStack(machine, ({ hasAny }) => hasAny);
}

/** A library reaches the project's objects only through the functions that it has been given. */
export function noteUnseen(machine: Machine, whose: "library" | "project"): void {
  const { activation, branches, log } = machine;
  log.isIncomplete = true;
  if (!activation) return;
  const { unseen } = activation.module;
  activation.hasGuessed = true;
  unseen.libraryAt = branches.tick();
  if (whose === "project" || unseen.hasLentCallbacks) unseen.projectAt = branches.now;
}

/** Code has run of which nothing is known. It is of the same kind as the code that ran it. */
export function noteUnknownCode(machine: Machine): void {
  noteUnseen(machine, machine.isInProject ? "project" : "library");
}

/** An import has happened, or may have, that was not followed. */
export function noteUnseenImport(machine: Machine, mayBeOfProject = machine.isInProject): void {
  noteUnknownCode(machine);
  if (machine.activation && mayBeOfProject) machine.activation.module.unseen.hasImports = true;
}

export function noteLentCallback({ activation }: Machine): void {
  if (activation) activation.module.unseen.hasLentCallbacks = true;
}

/** Passes on to the executing module what is unseen in a module and in its packages. */
export function includeUnseen(machine: Machine, name: string): void {
  const unseen = machine.activation?.module.unseen;
  for (let part = name; unseen && part; part = parentName(part)) {
    const module = machine.imports.modules.stored(part)?.value;
    if (module instanceof ModuleValue && module.unseen !== unseen)
      unseen.include(module.unseen, module.unseen.hasAny ? machine.branches.tick() : 0);
  }
}

/** Whether unseen code that can reach the object has run since it was made. */
export function mayHaveChanged(machine: Machine, { createdAt, isProjects }: Table | Sequence): boolean {
  if (isProjects) return unseenHere(machine).projectAt > createdAt;
  return isUnseenOnStack(machine, ({ libraryAt }) => libraryAt > createdAt);
}

/** A false attribute is typically a flag or a cache that some method sets. Any other value is taken to have stayed. */
export function widenIfFalsy(machine: Machine, value: Value, holder: Table): Value {
  if (!(isPrimitive(value) || value instanceof Instance) || !mayHaveChanged(machine, holder)) return value;
  if (machine.activation) machine.activation.hasGuessed = true;
  return value || UNKNOWN;
}

/** Whether the container may have contents that we did not see arrive. */
export function isIncomplete(machine: Machine, container: Dict | Sequence): boolean {
  if (container instanceof Dict && container.table.mayHaveMore) return true;
  return (
    container.role === "registry" && mayHaveChanged(machine, container instanceof Dict ? container.table : container)
  );
}

/**
 * Whether this is a path through a function that a module's import may well not take, and that we cannot judge for want
 * of the code that made its arguments. Following its imports would upset the order of the sure ones.
 */
export function isSpeculating(machine: Machine): boolean {
  const { activation } = machine;
  if (!activation || activation.module === machine.imports.main || !machine.frame?.callee) return false;
  return !machine.isCertainInModule && activation.module.unseen.hasAny;
}

/**
 * Whether an import that is reached by speculation is passed over. A library's import of its own module is followed all
 * the same while none of its submodules is half built: then no cycle can come of its being too early.
 */
export function skipsImport(machine: Machine, name: string): boolean {
  if (!isSpeculating(machine)) return false;
  const { name: importer = "", ownership } = machine.frame?.code.module.execution ?? {};
  const prefix = `${topOf(importer)}.`;
  if (ownership !== "installed" || !name.startsWith(prefix)) return true;
  return machine.stack.activations.some(({ module }) => module.name.startsWith(prefix));
}

/** From now on a module that no finder has may be found all the same. */
export function doubtSearch(machine: Machine, reason: string): void {
  machine.imports.searchDoubt = { reason, place: machine.place };
}
