// Putting an import under `if TYPE_CHECKING:`.
import { bindingsIn } from "../facts/bindings.js";
import { isTypeChecking } from "../facts/imports.js";
import type { Annotation } from "../facts/references.js";
import type { If, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import type { MinorVersion } from "../syntax/version.js";
import { hasOwnLines, indentationOf, indentUnitOf, isImport, linesOf } from "./layout.js";
import { insertion, nextLineOf, type Splice } from "./splice.js";

export function isTypeCheckingBlock(statement: Statement): statement is If {
  return statement.kind === "If" && isTypeChecking(statement.test);
}

/** Undefined if one of them cannot be written as a string. `minor` is the oldest Python that the file must suit. */
export function quoteAnnotations(
  module: ParsedModule,
  annotations: readonly Annotation[],
  minor: MinorVersion,
): Splice[] | undefined {
  if (module.hasFutureAnnotations || minor >= 14) return [];
  const splices: Splice[] = [];
  for (const { start, end } of new Set(annotations.filter((it) => it.needsQuotes).map((it) => it.expression))) {
    const written = module.source.text.slice(start, end);
    const quote = ['"', "'"].find((mark) => !written.includes(mark));
    if (quote === undefined || /^\*|[#\\]/.test(written)) return undefined;
    splices.push({ start, end, text: quote + written.replace(/\s*\n\s*/g, " ") + quote });
  }
  return splices;
}

/** Adds a line to the module's `if TYPE_CHECKING:`, or begins one below the imports that `old` stands among. */
export function addUnderTypeChecking(module: ParsedModule, old: Statement, line: string): Splice[] {
  const { text } = module.source;
  const last = module.body.find(isTypeCheckingBlock)?.body.at(-1);
  if (last !== undefined && hasOwnLines(text, last)) {
    return [insertion(linesOf(text, last).end, `${indentationOf(text, last)}${line}\n`)];
  }
  const rest = module.body.slice(module.body.indexOf(old));
  const firstOther = rest.findIndex((statement) => !isImport(statement));
  const lastImport = rest.at(firstOther < 0 ? -1 : firstOther - 1) ?? old;
  const blockStart = nextLineOf(text, lastImport.end);
  const isImported = bindingsIn(module.body)
    .get("TYPE_CHECKING")
    ?.some((it) => it.end < blockStart);
  const flag = isImported ? [] : [insertion(linesOf(text, old).start, "from typing import TYPE_CHECKING\n")];
  return [...flag, insertion(blockStart, `\nif TYPE_CHECKING:\n${indentUnitOf(text)}${line}\n`)];
}
