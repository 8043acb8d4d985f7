// From a traceback's line number back to the tree.
import type { Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { forEachChild, type SyntaxNode } from "../syntax/walk.js";

/** The nodes that begin on a line, each before its children. */
export function nodesOnLine(module: ParsedModule, line: number): SyntaxNode[] {
  const lineAt = (offset: number) => module.source.positionOf(offset).line;
  const spansLine = ({ start, end }: Span) => lineAt(start) <= line && line <= lineAt(end);
  const nodes: SyntaxNode[] = [];
  const descend = (node: SyntaxNode): void => {
    if (lineAt(node.start) === line) nodes.push(node);
    // Decorators stand above the start of their definition.
    if (spansLine(node) || "decorators" in node) forEachChild(node, descend);
    if (node.kind === "FunctionDef" && spansLine(node.body)) module.bodyOf(node)?.statements.forEach(descend);
  };
  module.body.forEach(descend);
  return nodes;
}
