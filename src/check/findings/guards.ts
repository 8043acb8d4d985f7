// Finds the imports that their author expects to succeed.
import type { Block, Expression, FunctionDef, Import, ImportFrom, Span, Statement, Try } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import { blocksOf, forEachChild, type SyntaxNode } from "../../syntax/walk.js";

export interface OpenImport {
  readonly statement: Import | ImportFrom;
  readonly function: FunctionDef | undefined;
  /** Whether it stands under a test that may be asking what is installed. */
  readonly isConditional: boolean;
}

type Context = Omit<OpenImport, "statement">;

/** How much a statement shelters what it holds, or what follows it. */
type Guard = "none" | "conditional" | "guarded";

const ASKS_ABOUT_PLATFORM = /platform|version|os\.name|uname|TYPE_CHECKING|find_spec|^(False|0)$/;
const READS_CONSTANT = /(?<![\w.'"])_*[A-Z][A-Z\d]+(_[A-Z\d]+)*\b(?! is (not )?None)/;
const CATCHES_IMPORT_ERROR = /\b(ImportError|ModuleNotFoundError|(Base)?Exception)\b/;
export const EDITS_IMPORT_SYSTEM = /\bsys\.(path|modules|meta_path)\b|syspath|addsitedir|importorskip/;

/** Leaves out those in a `try`, those behind a test of the platform, and those of functions that edit `sys.path`. */
export function openImportsOf(module: ParsedModule): OpenImport[] {
  const found: OpenImport[] = [];
  const textOf = ({ start, end }: Span) => module.source.text.slice(start, end);

  const guardOfTest = (test: Expression, owner: FunctionDef | undefined): Guard => {
    if (ASKS_ABOUT_PLATFORM.test(textOf(test)) || READS_CONSTANT.test(textOf(test))) return "guarded";
    if (owner && readsOnly(test, new Set(owner.parameters.map(({ name }) => name)))) return "none";
    const before = owner ? textOf({ start: owner.body.start, end: test.start }) : "";
    return ASKS_ABOUT_PLATFORM.test(before) ? "guarded" : "conditional";
  };
  const catchesImportError = ({ handlers }: Try) =>
    handlers.some(
      ({ type }) => !type || CATCHES_IMPORT_ERROR.test(textOf(type)) || !/(Error|Interrupt)\)?$/.test(textOf(type)),
    );
  const guardOf = (statement: Statement, owner: FunctionDef | undefined): Guard => {
    if (statement.kind === "If" || statement.kind === "Assert") return guardOfTest(statement.test, owner);
    if (statement.kind === "Match") return guardOfTest(statement.subject, owner);
    if (statement.kind === "Try") return catchesImportError(statement) ? "guarded" : "none";
    if (statement.kind !== "With") return "none";
    return statement.items.some(({ context }) => CATCHES_IMPORT_ERROR.test(textOf(context))) ? "guarded" : "none";
  };
  const isWorthReading = (definition: FunctionDef) =>
    textOf(definition.body).includes("import") &&
    !EDITS_IMPORT_SYSTEM.test(textOf(definition.body)) &&
    !definition.decorators.some((decorator) => /skip|require|patch|xfail/i.test(textOf(decorator)));

  const visit = (block: Block, outer: Context): void => {
    let context = outer;
    for (const statement of block) {
      if (statement.kind === "Import" || statement.kind === "ImportFrom") found.push({ ...context, statement });
      else if (statement.kind === "ClassDef") visit(statement.body, context);
      else if (statement.kind === "FunctionDef" && isWorthReading(statement)) {
        visit(module.bodyOf(statement)?.statements ?? [], { ...context, function: statement });
      }
      const guard = guardOf(statement, context.function);
      const inner = guard === "conditional" ? { ...context, isConditional: true } : context;
      if (guard !== "guarded") for (const child of blocksOf(statement)) visit(child, inner);
      if (!context.function || !mayLeave(statement)) continue;
      if (guard === "guarded" && statement.kind !== "Try") return;
      context = guard === "guarded" ? { ...context, isConditional: true } : inner;
    }
  };
  visit(module.body, { function: undefined, isConditional: false });
  return found;
}

/** Whether what follows the statement is reached only if its test, or its `try`, came out one way. */
function mayLeave(statement: Statement): boolean {
  const leaves = (block: Block) => ["Return", "Raise", "Continue"].includes(block.at(-1)?.kind ?? "");
  return statement.kind === "Assert" || blocksOf(statement).some(leaves);
}

function readsOnly(node: SyntaxNode, names: ReadonlySet<string>): boolean {
  let result = node.kind !== "Name" || names.has(node.id);
  forEachChild(node, (child) => {
    result &&= readsOnly(child, names);
  });
  return result;
}
