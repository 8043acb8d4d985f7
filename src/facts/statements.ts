// A file's statements and expressions, each with what decides whether it executes.
import type { Block, Expression, FunctionDef, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { blocksOf, forEachChild, isStatement, type SyntaxNode } from "../syntax/walk.js";
import { catchesImportError, guardAround } from "./imports.js";
import { mayMention } from "./uses.js";

export interface StatementFact {
  readonly statement: Statement;
  /** The innermost function around it. */
  readonly function: FunctionDef | undefined;
  /** Whether it hangs on a test other than the main guard, or a handler would catch its ImportError. */
  readonly isConditional: boolean;
}

export interface ExpressionFact<Node extends SyntaxNode = Expression> extends StatementFact {
  readonly node: Node;
}

/** In order. Of the functions' bodies, only those that may mention the word are entered. */
export function statementsIn(module: ParsedModule, word: string): StatementFact[] {
  const search = (block: Block, owner: FunctionDef | undefined, isConditional: boolean): StatementFact[] =>
    block.flatMap((statement) => {
      const own = { statement, function: owner, isConditional };
      if (statement.kind === "ClassDef") return [own, ...search(statement.body, owner, isConditional)];
      if (statement.kind === "FunctionDef") {
        const body = mayMention(module, word, statement.body) ? module.bodyOf(statement) : undefined;
        return [own, ...search(body?.statements ?? [], statement, isConditional)];
      }
      const inner = (each: Block) => search(each, owner, isConditional || isConditionalBlock(statement, each));
      return [own, ...blocksOf(statement).flatMap(inner)];
    });
  return search(module.body, undefined, false);
}

function isConditionalBlock(statement: Statement, block: Block): boolean {
  const guard = guardAround(statement, block);
  if (guard?.kind === "catches") return catchesImportError(guard);
  return guard !== undefined && guard.kind !== "main";
}

/** The expressions of one kind in a statement, without those of its blocks. */
export function expressionsIn<Kind extends Expression["kind"]>(fact: StatementFact, kind: Kind) {
  const found: ExpressionFact<Extract<Expression, { kind: Kind }>>[] = [];
  const isWanted = (node: SyntaxNode): node is Extract<Expression, { kind: Kind }> => node.kind === kind;
  const search = (node: SyntaxNode, isConditional: boolean): void => {
    if (isStatement(node)) return;
    if (isWanted(node)) found.push({ ...fact, node, isConditional });
    forEachChild(node, (child) => search(child, isConditional || node.kind === "IfExp" || node.kind === "BoolOp"));
  };
  forEachChild(fact.statement, (node) => search(node, fact.isConditional));
  return found;
}
