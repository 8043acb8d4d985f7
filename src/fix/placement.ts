// Where in a function a moved import goes.
import { covers } from "../facts/expressions.js";
import type { Block, FunctionDef, Span, Statement } from "../syntax/ast.js";
import { isDocstring } from "../syntax/compiler/futures.js";
import type { ParsedModule } from "../syntax/module.js";
import { indentationOf, isImport, linesOf } from "./layout.js";
import { insertion, lineStartOf, nextLineOf, type Splice } from "./splice.js";

/** `comments` follow the line, with the spaces before them. */
export function atHeadOf(module: ParsedModule, definition: FunctionDef, line: string, comments: string): Splice {
  const { text } = module.source;
  const [first, second] = module.bodyOf(definition)?.statements ?? [];
  const docstring = isDocstring(first) ? first : undefined;
  const next = (docstring ? second : first) ?? definition;
  const indentation = indentationOf(text, next);
  if (indentation === undefined) {
    // The body shares a line with its header or its docstring.
    const { start } = next;
    const end = text.indexOf("\n", definition.end);
    return comments === ""
      ? insertion(start, `${line}; `)
      : { start, end, text: `${line}; ${text.slice(start, end)}${comments}` };
  }
  const offset = nextLineOf(text, docstring?.end ?? definition.body.start);
  const gap = text[offset] === "\n" || isImport(next) ? "" : "\n";
  return insertion(offset, `${indentation}${line}${comments}\n${gap}`);
}

/**
 * As late as every use allows, so that a call which ends early or takes another branch does without it. It goes into
 * no loop, and into no `try` or `with`, which might swallow its failure. Undefined where there is no line to put it on.
 */
export function beforeFirstUses(
  module: ParsedModule,
  block: Block,
  uses: readonly Span[],
  line: string,
): Splice[] | undefined {
  const { text } = module.source;
  const isUser = (statement: Statement) => uses.some((use) => covers(linesOf(text, statement), use));
  const [first, ...rest] = block.filter(isUser);
  if (first === undefined) return [];
  if (first.kind === "If" && !uses.some((use) => covers(first.test, use))) {
    const blocks = [first.body, first.orElse, rest.length > 0 ? block.slice(block.indexOf(first) + 1) : []];
    const inner = blocks.map((each) => beforeFirstUses(module, each, uses, line));
    if (inner.every((splices) => splices !== undefined)) return inner.flat();
  }
  const indentation = indentationOf(text, first);
  if (indentation === undefined || (first.kind === "If" && text.startsWith("elif", first.start))) return undefined;
  const floor = block[block.indexOf(first) - 1]?.end ?? 0;
  const offset = aboveComments(text, linesOf(text, first).start, indentation, floor);
  return [insertion(offset, `${indentation}${line}\n\n`)];
}

function aboveComments(text: string, lineStart: number, indentation: string, floor: number): number {
  const above = lineStartOf(text, lineStart - 1);
  const isComment = above >= floor && text.startsWith(`${indentation}#`, above);
  return isComment ? aboveComments(text, above, indentation, floor) : lineStart;
}
