// When the code at a place executes, as far as the statements around it tell.
import { nodesAround } from "../facts/enclosing.js";
import { covers, dottedName } from "../facts/expressions.js";
import { catchesImportError, guardAround, type ImportGuard } from "../facts/imports.js";
import type { Block, Span, Statement, Try } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { blocksOf, isStatement, type SyntaxNode } from "../syntax/walk.js";

/** `sometimes` is in a branch or a function. `tried` is in a `try` that is ready for an ImportError. */
export type Timing = "always" | "sometimes" | "tried";

/** Undefined for code that never executes: for type checkers only, or under the main guard of another module. */
export function timingAt(module: ParsedModule, place: Span, isMain: boolean): Timing | undefined {
  const timings = nodesAround(module, place).map((node) => timingWithin(node, place, isMain));
  if (timings.includes(undefined)) return undefined;
  return timings.includes("tried") ? "tried" : timings.includes("sometimes") ? "sometimes" : "always";
}

export function isInFunction(module: ParsedModule, place: Span): boolean {
  return nodesAround(module, place).some((node) => isFunctionAround(node, place));
}

function isFunctionAround(node: SyntaxNode, place: Span): boolean {
  return (node.kind === "FunctionDef" || node.kind === "Lambda") && covers(node.body, place);
}

function timingWithin(node: SyntaxNode, place: Span, isMain: boolean): Timing | undefined {
  if (isFunctionAround(node, place) || node.kind === "IfExp" || node.kind === "For") return "sometimes";
  const block = isStatement(node) ? blocksOf(node).find((it) => it.some((inner) => covers(inner, place))) : undefined;
  if (!isStatement(node) || block === undefined) return "always";
  if (node.kind === "Try") return timingInTry(node, block);
  const guard = guardAround(node, block);
  if (guard === undefined) return "always";
  if (guard.kind === "catches") return catchesImportError(guard) ? "tried" : "always";
  return isNeverTaken(guard, block, isMain) ? undefined : "sometimes";
}

function isNeverTaken(guard: ImportGuard, block: Block, isMain: boolean): boolean {
  if (guard.kind !== "test") return guard.kind === "type-checking" || !isMain;
  const { test, statement } = guard;
  return test.kind === "Constant" && test.value === false && statement.kind === "If" && block === statement.body;
}

function timingInTry(statement: Try, block: Block): Timing {
  if (block === statement.finalBody) return "always";
  if (block !== statement.body && block !== statement.orElse) return "tried";
  // A handler that only words the failure better makes nothing optional.
  const handlers = statement.handlers.filter(({ body }) => !body.some(givesUp));
  return catchesImportError(guardAround({ ...statement, handlers }, statement.body)) ? "tried" : "always";
}

function givesUp(statement: Statement): boolean {
  const call = statement.kind === "Expr" && statement.value.kind === "Call" ? statement.value : undefined;
  return (
    statement.kind === "Raise" || (call !== undefined && ["exit", "sys.exit"].includes(dottedName(call.callee) ?? ""))
  );
}
