// What stands around a place in a file.
import type { FunctionDef, Span, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { blocksOf, forEachChild, isStatement, type SyntaxNode } from "../syntax/walk.js";
import { covers } from "./expressions.js";

/** The nodes that cover a span, outermost first, through the bodies of functions too. */
export function nodesAround(module: ParsedModule, span: Span): SyntaxNode[] {
  const nodes: SyntaxNode[] = [];
  const holdsSpan = (node: SyntaxNode) =>
    covers(node, span) || ("decorators" in node && node.decorators.some((decorator) => covers(decorator, span)));
  for (let node: SyntaxNode | undefined = module.body.find(holdsSpan); node; ) {
    nodes.push(node);
    const children: SyntaxNode[] = [];
    forEachChild(node, (child) => children.push(child));
    if (node.kind === "FunctionDef" && covers(node.body, span))
      children.push(...(module.bodyOf(node)?.statements ?? []));
    node = children.find(holdsSpan);
  }
  return nodes;
}

/** Outermost first. */
export function statementsAround(module: ParsedModule, span: Span): Statement[] {
  return nodesAround(module, span).filter(isStatement);
}

/** The innermost function whose body holds the span. */
export function functionAround(module: ParsedModule, span: Span): FunctionDef | undefined {
  return statementsAround(module, span)
    .filter((statement) => statement.kind === "FunctionDef")
    .findLast(({ body }) => covers(body, span));
}

/** The statements of a function that stand before a place in it, in the blocks that lead there. */
export function statementsBefore(module: ParsedModule, owner: FunctionDef, span: Span): Statement[] {
  const inner = statementsAround(module, span).filter((statement) => covers(owner.body, statement));
  const blocks = [module.bodyOf(owner)?.statements ?? [], ...inner.flatMap(blocksOf)];
  return blocks
    .filter((block) => block.some((statement) => covers(statement, span)))
    .flatMap((block) => block.filter(({ end }) => end <= span.start));
}
