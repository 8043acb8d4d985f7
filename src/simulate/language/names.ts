// Reading and binding bare names.

import { hasBehaviour } from "../../environment/versions.js";
import type { Name } from "../../syntax/ast.js";
import type { Frame, Scope } from "../state/frame.js";
import { nativeModule } from "../state/native-modules.js";
import type { Table } from "../state/table.js";
import { LazyImport, PLAIN, UNKNOWN, type Value } from "../state/values.js";
import { dataError } from "../trust/claims.js";
import { mayHaveGained } from "../trust/unseen-names.js";
import { freshGlobal, missingGlobal, noteUncertain } from "./missing-names.js";

export function loadName(frame: Frame, node: Name): Value {
  const { id } = node;
  let seesClass = true;
  let isHidden = false;
  for (let scope = frame.scope; scope; scope = scope.parent) {
    if (scope.kind === "class" && !seesClass) continue;
    if (scope.body?.globals.has(id)) break;
    const binding = scope.table.get(id);
    if (binding) return binding.isCertain || scope.kind !== "class" ? binding.value : UNKNOWN;
    if (scope.body?.locals.has(id) && !scope.body.nonlocals.has(id))
      return scope === frame.scope && !scope.table.mayGain(id) ? unboundLocal(frame, node) : UNKNOWN;
    if (scope.kind === "class") isHidden = scope.table.mayGain(id);
    if (scope.kind !== "inline" || scope.isComprehension) seesClass = false;
  }
  return loadGlobal(frame, node, isHidden);
}

/** As when a function uses a module above its own import of it. */
function unboundLocal(frame: Frame, node: Name): Value {
  const { machine } = frame;
  const message = hasBehaviour(machine.interpreter.minor, "rewordedUnboundLocal")
    ? `cannot access local variable '${node.id}' where it is not associated with a value`
    : `local variable '${node.id}' referenced before assignment`;
  frame.at = node;
  return dataError(machine, "UnboundLocalError", message);
}

function loadGlobal(frame: Frame, node: Name, isHidden: boolean): Value {
  const { machine, code } = frame;
  const { id } = node;
  const { module } = code.globals;
  const binding = code.globals.get(id);
  if (module && frame.callee) machine.observer?.read(module, id, "global");
  if (binding?.value instanceof LazyImport) frame.at = node;
  if (binding?.isCertain || binding?.value instanceof LazyImport)
    return module ? freshGlobal(machine, module, id, binding.value) : binding.value;
  const builtins = nativeModule(machine, "builtins");
  const builtin = builtins.table.get(id);
  if (builtin) {
    machine.observer?.read(builtins, id, "global");
    return binding ? UNKNOWN : builtin.value;
  }
  frame.at = node;
  if (binding) {
    machine.noteOpaque();
    if (module) noteUncertain(machine, module, id, binding, "global");
    return binding.value;
  }
  // The compiler supplies some dunder names, and mangles others inside classes.
  const hasAnnotations =
    code.parsed.hasFutureAnnotations || !hasBehaviour(machine.interpreter.minor, "deferredAnnotations");
  const isCompilers =
    id.startsWith("__") && (frame.scope !== undefined || (id === "__annotations__" && hasAnnotations));
  const isUnseen =
    builtins.table.mayGain(id) || code.globals.mayGain(id) || (module && mayHaveGained(machine, module, id));
  if (!isHidden && !isCompilers && !isUnseen) return missingGlobal(machine, code.module, id);
  machine.noteOpaque();
  return frame.isStdlib ? PLAIN : UNKNOWN;
}

/** The table in which an assignment to the name lands. */
export function tableFor(frame: Frame, name: string, scope: Scope | undefined = frame.scope): Table {
  if (!scope || scope.body?.globals.has(name) || scope.classGlobals?.includes(name)) return frame.code.globals;
  if (!scope.body?.nonlocals.has(name)) return scope.table;
  let outer = scope.parent;
  while (outer && !(outer.body?.locals.has(name) && !outer.body.nonlocals.has(name))) outer = outer.parent;
  return (outer ?? scope).table;
}

export function bindName(frame: Frame, name: string, value: Value): void {
  frame.machine.write(tableFor(frame, name), name, value);
}

/** An assignment expression binds outside the comprehensions around it. */
export function bindOutsideComprehensions(frame: Frame, name: string, value: Value): void {
  let { scope } = frame;
  while (scope?.kind === "inline") scope = scope.parent;
  frame.machine.write(scope ? tableFor(frame, name, scope) : frame.code.globals, name, value);
}
