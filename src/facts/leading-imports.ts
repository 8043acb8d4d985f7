// The imports that a module executes before it does anything that could change their outcome.
import { memoizeWeakly } from "../support/collections.js";
import type { Import, ImportFrom, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { type SyntaxNode, targetsOf } from "../syntax/walk.js";
import { bindingsIn } from "./bindings.js";
import { dottedName, someNode } from "./expressions.js";

/** Those at the top of the file that are neither guarded nor lazy. */
export const leadingImports = memoizeWeakly(({ body }: ParsedModule): readonly (Import | ImportFrom)[] => {
  if (bindingsIn(body).has("__lazy_modules__")) return [];
  const end = body.findIndex((statement) => someNode(statement, acts));
  return body.slice(0, end < 0 ? undefined : end).filter(isEagerImport);
});

function isEagerImport(statement: Statement): statement is Import | ImportFrom {
  return (statement.kind === "Import" || statement.kind === "ImportFrom") && !statement.isLazy;
}

function acts(node: SyntaxNode): boolean {
  if (node.kind === "Assign" || node.kind === "AugAssign") return targetsOf(node).some(({ kind }) => kind !== "Name");
  return node.kind === "Call" || node.kind === "Raise" || node.kind === "Delete";
}

const PROCESS_STATE = ["sys.path", "sys.modules", "sys.meta_path", "os.environ", "os.chdir", "warnings.simplefilter"];

/** Whether the module's own body touches what later imports depend on. */
export const touchesProcessState = memoizeWeakly(({ body }: ParsedModule): boolean =>
  body.some((statement) => someNode(statement, (node) => PROCESS_STATE.includes(dottedName(node) ?? ""))),
);
