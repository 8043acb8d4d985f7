// Putting an import under `if TYPE_CHECKING:`.
import type { ClassDef, Expression, If, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import type { MinorVersion } from "../syntax/version.js";
import { bindingsOf } from "../syntax/walk.js";
import { hasOwnLines, indentationOf, isImport, linesOf } from "./layout.js";
import type { Annotation } from "./references.js";
import { insertion, nextLineOf, type Splice } from "./splice.js";

/** The decorators and bases of the standard library that never look up the names in an annotation. */
const IGNORES_ANNOTATIONS: ReadonlySet<string> = new Set(
  `property setter getter deleter staticmethod classmethod abstractmethod overload override final cached_property cache
  lru_cache wraps contextmanager asynccontextmanager dataclass total_ordering runtime_checkable
  object Exception ABC Generic Protocol NamedTuple TypedDict`.split(/\s+/),
);

export function isTypeCheckingBlock(statement: Statement): statement is If {
  return statement.kind === "If" && lastNameOf(statement.test) === "TYPE_CHECKING";
}

function lastNameOf(expression: Expression): string {
  if (expression.kind === "Call") return lastNameOf(expression.callee);
  if (expression.kind === "Subscript") return lastNameOf(expression.value);
  return expression.kind === "Name" ? expression.id : expression.kind === "Attribute" ? expression.name : "";
}

/** Validators, serialisers and dispatchers evaluate annotations, so the names in theirs must exist at run time. */
export function mayBeEvaluated(module: ParsedModule, { owner }: Annotation): boolean {
  if (/\b(?:get_type_hints|get_annotations|eval_str)\b/.test(module.source.text)) return true;
  if (owner?.kind === "ClassDef") return !isPlainClass(module, owner);
  return owner?.decorators.some((decorator) => !IGNORES_ANNOTATIONS.has(lastNameOf(decorator))) ?? false;
}

function isPlainClass(module: ParsedModule, definition: ClassDef): boolean {
  const isPlain = (expression: Expression): boolean => {
    const name = lastNameOf(expression);
    const base = module.body.find((it) => it.kind === "ClassDef" && it.name === name && it.end <= definition.start);
    return base?.kind === "ClassDef" ? isPlainClass(module, base) : IGNORES_ANNOTATIONS.has(name);
  };
  return definition.keywords.length === 0 && [...definition.decorators, ...definition.bases].every(isPlain);
}

/** Undefined if one of them cannot be written as a string. */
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
  const isImported = bindingsOf(module.body)
    .get("TYPE_CHECKING")
    ?.some((it) => it.end < blockStart);
  const flag = isImported ? [] : [insertion(linesOf(text, old).start, "from typing import TYPE_CHECKING\n")];
  const indentation = /^\t/m.test(text) ? "\t" : "    ";
  return [...flag, insertion(blockStart, `\nif TYPE_CHECKING:\n${indentation}${line}\n`)];
}
