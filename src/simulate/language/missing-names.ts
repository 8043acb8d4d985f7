// Whether a module surely lacks a name, and the error if it does.

import { bindingsIn } from "../../facts/bindings.js";
import type { Statement } from "../../syntax/ast.js";
import type { Access, Cause, Place } from "../result.js";
import { builtinError, isCaughtBy } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import type { Binding } from "../state/table.js";
import type { Raised } from "../state/unwinding.js";
import { LazyImport, ModuleValue, PLAIN, UNKNOWN, type Value } from "../state/values.js";
import { mayHaveBeenSet, unseenAssignment, unseenBuiltin } from "../trust/unseen-names.js";
import { missingNameMessage } from "./messages.js";

export function isRunning(module: ModuleValue): boolean {
  return module.execution.state === "running";
}

/** The statement that would bind the name: in a running module, the first that is still ahead. */
export function definitionOf(machine: Machine, module: ModuleValue, name: string): Place | undefined {
  const { parsed } = module;
  const statements = parsed && bindingsIn(parsed.body).get(name);
  if (!parsed || !statements) return undefined;
  const reached = machine.stack.frames.find((frame) => frame.code.module === module && !frame.callee)?.at.start ?? 0;
  const statement = statements.find(({ end }) => end > reached) ?? (statements[0] as Statement);
  return { source: parsed.source, start: statement.start, end: statement.end };
}

/** A global's value as it is now: a lazy import is carried out, and a flag that unseen code could set is unknown. */
export function freshGlobal(machine: Machine, module: ModuleValue, name: string, value: Value): Value {
  if (value instanceof LazyImport) return machine.importer.resolveLazy(machine, value, module, name);
  return !value && mayHaveBeenSet(machine, module, name) ? UNKNOWN : value;
}

/** A name of the project that only one arm of an undecided branch binds may be missing. */
export function noteUncertain(
  machine: Machine,
  module: ModuleValue,
  name: string,
  binding: Binding,
  access: Access,
): void {
  if (!binding.undecidedAt || !machine.isCertain || !machine.isInProject) return;
  if (module.execution.ownership !== "project" || module.table.mayGain(name)) return;
  const reason = `'${name}' is bound on only one side of a test that is decided at run time`;
  machine.exceptions.pending.push(missingName(machine, module, name, access).doubted(reason, binding.undecidedAt));
}

export function missingName(machine: Machine, module: ModuleValue, name: string, access: Access): Raised {
  const child = machine.imports.modules.get(`${module.name}.${name}`)?.value;
  const star = module.earlyStars.find(({ from }) => from.table.get(name) ?? definitionOf(machine, from, name));
  const bound = module.table.get(name)?.value;
  const isImporting = machine.activation?.module !== module;
  const cause: Cause = {
    kind: "name-missing",
    name,
    module: module.execution,
    access,
    isHalfBuilt: isRunning(module) && (isImporting || access !== "global"),
    runningSubmodule: child instanceof ModuleValue && isRunning(child) ? child.execution : undefined,
    definedAt: definitionOf(machine, module, name),
    earlyStar: star && { at: star.at, from: star.from.execution },
    resolving: bound instanceof LazyImport && !isRunning(module) ? bound.at : undefined,
    available: module.table.names(),
  };
  const type = access === "global" ? "NameError" : access === "from-import" ? "ImportError" : "AttributeError";
  return builtinError(machine, type, missingNameMessage(machine, module, cause), cause);
}

/**
 * Throws the error for a missing name, unless the standard library lacks a name of its own that it does not expect
 * to lack: it works, so that is a gap in what we know.
 */
export function raiseMissing(machine: Machine, module: ModuleValue, name: string, access: Access): Value {
  const raised = missingName(machine, module, name, access);
  const isInternal = machine.frame?.isStdlib && module.execution.ownership === "stdlib" && access !== "from-import";
  const isExpected = isCaughtBy(machine, raised.failure.exception ?? "", machine.stack.guards);
  if (isInternal && !isExpected) return PLAIN;
  const assignment =
    module.execution.ownership !== "stdlib" &&
    !isRunning(module) &&
    !definitionOf(machine, module, name) &&
    !isExpected &&
    unseenAssignment(machine, module, name);
  if (!assignment) throw raised;
  machine.exceptions.pending.push(
    raised.doubted(`code that was not followed may have given '${module.name}' its '${name}'`, assignment),
  );
  return UNKNOWN;
}

export function missingGlobal(machine: Machine, module: ModuleValue, name: string): Value {
  const isExpected = machine.frame?.isStdlib || isCaughtBy(machine, "NameError", machine.stack.guards);
  const place = isExpected || definitionOf(machine, module, name) ? undefined : unseenBuiltin(machine, name);
  if (!place) return raiseMissing(machine, module, name, "global");
  const raised = missingName(machine, module, name, "global");
  machine.exceptions.pending.push(
    raised.doubted(`code that was not followed may have made '${name}' a builtin`, place),
  );
  return UNKNOWN;
}
