// What is taken on trust of imports that cannot be followed.

import { topOf } from "../../importlib/resolve.js";
import { unforeseeable } from "../state/exception-objects.js";
import type { ImportHook } from "../state/import-state.js";
import type { Machine } from "../state/machine.js";
import type { Doubt } from "../state/unwinding.js";
import type { Value } from "../state/values.js";
import { Instance, type ModuleValue, UNKNOWN } from "../state/values.js";
import { noteUnseenImport, unseenHere } from "./doubt.js";

/** A finder that is not followed is trusted with its own package's names. One of the project's may serve any. */
export function judgeUnfollowedHook(
  machine: Machine,
  { owner, finder, at }: ImportHook,
  name: string,
): "served" | Doubt | undefined {
  const home = topOf(owner.name);
  if (name.startsWith(`${finder === undefined ? owner.name : home}.`)) return "served";
  const mayServe =
    (finder !== undefined && !isRootedAt(owner, finder)) ||
    name.startsWith(`${home}.`) ||
    owner === machine.imports.main;
  if (owner.execution.ownership !== "project" || !mayServe) return undefined;
  return { reason: "the program has changed how modules are found, in a way that was not followed", place: at };
}

/** A finder that keeps its own module's name serves what lies below that: moved or vendored modules. */
function isRootedAt(owner: ModuleValue, finder: Value): boolean {
  return finder instanceof Instance && finder.table.entries().some(([, { value }]) => value === owner.name);
}

/** Stands for running code that is chosen at run time. Where all else was followed, the outcome hangs on it alone. */
export function runUnknownCode(machine: Machine, what: string): Value {
  const reason = `${what} is known only at run time`;
  if (machine.isInProject && machine.isCertain && !unseenHere(machine).hasAny) {
    machine.exceptions.pending.push(unforeseeable(machine, reason));
  } else machine.log.assume(`${reason}, and is taken to work`);
  return importUnseen(machine);
}

export function importUnseen(machine: Machine): Value {
  noteUnseenImport(machine, true);
  return UNKNOWN;
}
