// The standard functions that evaluate annotations, which are otherwise only text.

import { hasBehaviour } from "../../environment/versions.js";
import { lastName, stringOf } from "../../facts/expressions.js";
import type { ClassDef, Expression, FunctionDef, Lambda } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import { parseSource } from "../../syntax/parse.js";
import { addItems } from "../language/containers.js";
import { evaluate } from "../language/expressions.js";
import { noKeywords, positional } from "../state/arguments.js";
import { Frame, Scope } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { method, record } from "../state/records.js";
import type { Model } from "../state/services.js";
import type { Value } from "../state/values.js";
import { BoundMethod, ClassValue, Descriptor, FunctionValue, PLAIN, Sequence, UNKNOWN } from "../state/values.js";
import { skipUnknownCall } from "../trust/unfollowed-calls.js";
import type { Models } from "./model.js";
import { argument, under } from "./model.js";

function annotationsOf(node: FunctionDef | Lambda | ClassDef): Expression[] {
  if (node.kind === "ClassDef")
    return node.body.flatMap((statement) => (statement.kind === "AnnAssign" ? statement.annotation : []));
  return [
    ...node.parameters.map(({ annotation }) => annotation),
    node.kind === "FunctionDef" ? node.returns : undefined,
  ].filter((it) => it !== undefined);
}

/** The quoted parts of an annotation that name types. Those of `Literal` are values, as is `Annotated`'s metadata. */
function forwardReferencesIn(node: Expression): string[] {
  if (node.kind === "Tuple" || node.kind === "List") return node.elements.flatMap(forwardReferencesIn);
  if (node.kind !== "Subscript") return [stringOf(node) ?? []].flat();
  const isPlain = [
    "Optional",
    "Union",
    "list",
    "List",
    "dict",
    "Dict",
    "set",
    "Set",
    "tuple",
    "Tuple",
    "type",
    "Type",
  ].includes(lastName(node.value) ?? "");
  return isPlain ? forwardReferencesIn(node.index) : [];
}

function evaluateHints(machine: Machine, owner: FunctionValue | ClassValue): void {
  const definition = owner instanceof FunctionValue ? owner : owner.definition;
  const attributes = owner instanceof FunctionValue ? owner.attributes : owner.table;
  if (!definition || definition.code.module.execution.ownership === "stdlib" || attributes?.get("__annotations__"))
    return;
  const { node, code } = definition;
  if (node.kind !== "Lambda" && node.typeParameters.length > 0) return;
  const scope = owner instanceof ClassValue ? new Scope("class", owner.table, undefined) : undefined;
  // The text has no file, so the frame that asked for the hints stays the deepest.
  const inGlobals = (parsed: ParsedModule) => new Frame(machine, { ...code, parsed }, scope, undefined);
  const isDeferred =
    !code.parsed.hasFutureAnnotations && hasBehaviour(machine.interpreter.minor, "deferredAnnotations");
  for (const annotation of annotationsOf(node)) {
    if (code.parsed.hasFutureAnnotations) evaluate(inGlobals(code.parsed), annotation);
    else if (isDeferred && owner instanceof FunctionValue)
      evaluateInOwnFrame(new Frame(machine, code, owner.closure, undefined), annotation);
    for (const text of forwardReferencesIn(annotation)) {
      const result = parseSource("<string>", text.trim(), machine.interpreter.minor);
      const [statement] = result.kind === "parsed" ? result.module.body : [];
      if (result.kind === "parsed" && statement?.kind === "Expr") evaluate(inGlobals(result.module), statement.value);
    }
  }
}

/** From 3.14 on an annotation is evaluated by a function of its own file, which sees the enclosing scopes. */
function evaluateInOwnFrame(frame: Frame, annotation: Expression): void {
  const { frames } = frame.machine.stack;
  frames.push(frame);
  try {
    evaluate(frame, annotation);
  } finally {
    frames.pop();
  }
}

function unwrapped(value: Value): Value {
  if (value instanceof BoundMethod || value instanceof Descriptor) return unwrapped(value.callee);
  const inner = value instanceof FunctionValue ? value.attributes?.get("__wrapped__")?.value : undefined;
  return inner === undefined || inner === value ? value : unwrapped(inner);
}

/** With namespaces of the caller's choosing, which it only reads, any name may be found. */
const getTypeHints: Model = (machine, args, keywords) => {
  const subject = unwrapped(args[0] ?? UNKNOWN);
  const hasNamespaces = argument(args, 1, keywords, "globalns") || argument(args, 2, keywords, "localns");
  const owners = subject instanceof ClassValue ? subject.mro.toReversed() : [subject];
  for (const owner of hasNamespaces ? [] : owners) {
    if (owner instanceof FunctionValue || (owner instanceof ClassValue && !owner.table.isOpen))
      evaluateHints(machine, owner);
  }
  return UNKNOWN;
};

/** Which implementation a call picks is not modelled. */
const singleDispatch: Model = (machine, [implementation = UNKNOWN]) => {
  const implementations = machine.list([implementation]);
  return record(machine, {
    register: method("functools.singledispatch.register", implementations),
    __call__: method("functools.singledispatch.call", implementations),
  });
};

const register: Model = (machine, [implementations = UNKNOWN, first = UNKNOWN, second]) => {
  const isAnnotated = second === undefined && (first instanceof FunctionValue || first instanceof Descriptor);
  if (isAnnotated) getTypeHints(machine, [first], noKeywords);
  const implementation = isAnnotated ? first : second;
  if (implementation === undefined)
    return first === UNKNOWN
      ? first
      : new BoundMethod(method("functools.singledispatch.register", implementations), first);
  if (implementations instanceof Sequence)
    addItems(machine, implementations, { items: [implementation], isExact: true });
  return implementation;
};

export const typeHintModels: Models = {
  "typing.get_type_hints": getTypeHints,
  ...under(["functools"], { singledispatch: singleDispatch, singledispatchmethod: singleDispatch }),
  "functools.singledispatch.register": register,
  "functools.singledispatch.call": (machine, args) => skipUnknownCall(machine, PLAIN, positional(...args)),
};
