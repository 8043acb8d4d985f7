import { hasBehaviour } from "../../environment/versions.js";
import type { Block, ClassDef, Expression, FunctionDef, Statement, TypeParameter } from "../../syntax/ast.js";
import { BREAK, CONTINUE, type Flow, type Frame, NEXT, RETURN, Scope } from "../state/frame.js";
import { ClassValue, forgetContents, join, PLAIN, type Value } from "../state/values.js";
import { beginStatement } from "../trust/budgets.js";
import { callWith } from "./calls.js";
import { buildClass, whileCreating } from "./classes.js";
import { executeWith } from "./context-managers.js";
import { executeIf, executeLoop } from "./control.js";
import { evaluate, makeFunction } from "./expressions.js";
import { forkFlows } from "./fork.js";
import { bindName } from "./names.js";
import { executeMatch } from "./patterns.js";
import { assign, augment, remove } from "./targets.js";
import { executeAssert, executeRaise, executeTry } from "./try-and-raise.js";
import { refuseAnnotatedUnion } from "./type-expressions.js";

export function executeBlock(frame: Frame, block: Block): Flow {
  for (let index = 0; index < block.length; index++) {
    const statement = block[index] as Statement;
    beginStatement(frame);
    const flow = executeStatement(frame, statement);
    if (flow === NEXT) continue;
    if (!(flow & NEXT) || index === block.length - 1) return flow;
    // The statement may have jumped, so the rest may not execute.
    const rest = () => executeBlock(frame, block.slice(index + 1));
    return forkFlows(frame.machine, frame.placeOf(statement), [rest, () => flow & ~NEXT]);
  }
  return NEXT;
}

function executeStatement(frame: Frame, node: Statement): Flow {
  frame.machine.step();
  switch (node.kind) {
    case "FunctionDef":
    case "ClassDef":
      define(frame, node);
      return NEXT;
    case "Assign": {
      const value = evaluate(frame, node.value);
      // Its items were worked out at once, from names that may be rebound before anything asks for them.
      if (node.value.kind === "GeneratorExp") forgetContents(value);
      for (const target of node.targets) assign(frame, target, value);
      return NEXT;
    }
    case "Expr":
      evaluate(frame, node.value);
      return NEXT;
    case "ImportFrom":
      frame.machine.importer.executeImportFrom(frame, node);
      return NEXT;
    case "Import":
      frame.machine.importer.executeImport(frame, node);
      return NEXT;
    case "If":
      return executeIf(frame, node);
    case "Return": {
      const value = node.value ? evaluate(frame, node.value) : null;
      frame.returned = frame.returned === undefined ? value : join(frame.returned, value);
      return RETURN;
    }
    case "AnnAssign":
      if (node.value) assign(frame, node.target, evaluate(frame, node.value));
      if (frame.scope?.kind !== "function") annotate(frame, node.annotation);
      return NEXT;
    case "AugAssign":
      augment(frame, node.target, node.operator, node.value);
      return NEXT;
    case "For":
    case "While":
      return executeLoop(frame, node);
    case "Try":
      return executeTry(frame, node);
    case "With":
      return executeWith(frame, node);
    case "Match":
      return executeMatch(frame, node);
    case "Raise":
      return executeRaise(frame, node);
    case "Assert":
      executeAssert(frame, node);
      return NEXT;
    case "Delete":
      for (const target of node.targets) remove(frame, target);
      return NEXT;
    case "TypeAlias":
      bindName(frame, node.name, PLAIN);
      return NEXT;
    case "Global":
      if (frame.scope?.kind === "class")
        frame.scope.classGlobals = [...(frame.scope.classGlobals ?? []), ...node.names];
      return NEXT;
    case "Break":
      return BREAK;
    case "Continue":
      return CONTINUE;
    case "Nonlocal":
    case "Pass":
      return NEXT;
  }
}

function annotate(frame: Frame, annotation: Expression | undefined): void {
  if (!annotation || frame.code.parsed.hasFutureAnnotations || frame.isStdlib) return;
  if (hasBehaviour(frame.machine.interpreter.minor, "deferredAnnotations")) return;
  evaluate(frame, annotation);
  frame.at = annotation;
  refuseAnnotatedUnion(frame.machine, annotation);
}

function define(frame: Frame, node: FunctionDef | ClassDef): void {
  const { machine, scope } = frame;
  const decorators = node.decorators.map((decorator) => evaluate(frame, decorator));
  let value: Value;
  if (node.typeParameters.length > 0) frame.scope = typeScope(frame, node.typeParameters);
  try {
    value = node.kind === "ClassDef" ? buildClass(frame, node) : defineFunction(frame, node);
  } finally {
    frame.scope = scope;
  }
  for (let index = decorators.length - 1; index >= 0; index--) {
    frame.at = hasBehaviour(machine.interpreter.minor, "decoratorLines")
      ? (node.decorators[index] as Expression)
      : node;
    const subject: Value = value;
    const decorate = () => callWith(machine, decorators[index] as Value, subject);
    value = subject instanceof ClassValue ? whileCreating(machine, subject, decorate) : decorate();
  }
  frame.at = node;
  bindName(frame, node.name, value);
}

function defineFunction(frame: Frame, node: FunctionDef): Value {
  const value = makeFunction(frame, node);
  for (const { annotation } of node.parameters) annotate(frame, annotation);
  annotate(frame, node.returns);
  return value;
}

/** Their bounds and defaults are evaluated only on demand. */
function typeScope(frame: Frame, parameters: readonly TypeParameter[]): Scope {
  const table = frame.machine.table().define(Object.fromEntries(parameters.map(({ name }) => [name, PLAIN])));
  return new Scope("inline", table, frame.scope);
}
