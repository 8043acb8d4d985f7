// How statements lie on their lines, and how an import is written.
import type { Alias, Span, Statement } from "../syntax/ast.js";
import type { ImportStatement } from "./member.js";
import { lineStartOf, nextLineOf, type Splice, spliceText } from "./splice.js";

export function isImport(statement: Statement): statement is ImportStatement {
  return statement.kind === "Import" || statement.kind === "ImportFrom";
}

/** Undefined if something else stands before the statement on its line. */
export function indentationOf(text: string, { start }: Span): string | undefined {
  const before = text.slice(lineStartOf(text, start), start);
  return /^[ \t\f]*$/.test(before) ? before : undefined;
}

export function indentUnitOf(text: string): string {
  return /^\t/m.test(text) ? "\t" : "    ";
}

export function hasOwnLines(text: string, statement: Statement): boolean {
  const after = text.slice(statement.end, nextLineOf(text, statement.end));
  return indentationOf(text, statement) !== undefined && /^\s*(?:#|$)/.test(after);
}

/** The whole lines of a statement, with its decorators. */
export function linesOf(text: string, statement: Statement): Span {
  const first = "decorators" in statement ? statement.decorators[0] : undefined;
  const start = first === undefined ? statement.start : text.lastIndexOf("@", first.start);
  return { start: lineStartOf(text, start), end: nextLineOf(text, statement.end) };
}

/** Where whole lines go and nothing takes their place, the blank lines above and below do not add up. */
export function closeGaps(text: string, splices: readonly Splice[]): Splice[] {
  return splices.map((splice) => {
    const isTouched = splices.some(
      (other) => other !== splice && other.start <= splice.end && splice.start <= other.end,
    );
    if (splice.text !== "" || isTouched) return splice;
    let above = 0;
    let below = 0;
    while (text[splice.start - 2 - above] === "\n") above++;
    while (text[splice.end + below] === "\n") below++;
    if (splice.end === text.length) return { ...splice, start: splice.start - above };
    return { ...splice, end: splice.end + (splice.start === 0 ? below : Math.min(above, below)) };
  });
}

export function writeAlias({ name, asName }: Pick<Alias, "name" | "asName">): string {
  return asName === undefined ? name : `${name} as ${asName}`;
}

/** The same statement, importing only these of its names. */
export function writeImport(statement: ImportStatement, aliases: readonly Alias[]): string {
  const from = statement.kind === "ImportFrom" ? `from ${".".repeat(statement.level)}${statement.module} ` : "";
  return `${statement.isLazy ? "lazy " : ""}${from}import ${aliases.map(writeAlias).join(", ")}`;
}

interface Removal {
  readonly splice: Splice;
  /** The comments that went with the statement, ready to follow it to its new place. */
  readonly comments: string;
}

/** Takes names out of an import that has its own lines, and the whole import if none remains. */
export function removeAliases(text: string, statement: ImportStatement, aliases: readonly Alias[]): Removal {
  const lines = linesOf(text, statement);
  const written = text.slice(lines.start, lines.end);
  const kept = statement.names.filter((alias) => !aliases.includes(alias));
  const lastKept = kept.at(-1);
  if (lastKept === undefined) {
    const comments = (written.match(/#.*/g) ?? []).map((comment) => `  ${comment}`).join("");
    return { splice: { ...lines, text: "" }, comments };
  }
  const cuts = aliases.map((alias) => cutOf(text, statement, alias, alias.start > lastKept.start));
  const marked = spliceText(
    written,
    cuts.map(({ start, end }) => ({ start: start - lines.start, end: end - lines.start, text: "\0" })),
  );
  return { splice: { ...lines, text: marked.replace(/^[ \t]*\0+[ \t]*\n/gm, "").replaceAll("\0", "") }, comments: "" };
}

/** A name with one of its commas: the one before it, if it is at the end of a list that has no comma to spare. */
function cutOf(text: string, statement: ImportStatement, alias: Alias, isAtEnd: boolean): Span {
  const after = /^[ \t]*,[ \t]*/.exec(text.slice(alias.end, statement.end))?.[0] ?? "";
  const before = /,[\s\\]*$/.exec(text.slice(statement.start, alias.start))?.[0];
  const hasTrailingComma = /^\s*,/.test(text.slice(statement.names.at(-1)?.end, statement.end));
  if (isAtEnd && !hasTrailingComma && before !== undefined) {
    return { start: alias.start - before.length, end: alias.end };
  }
  return { start: alias.start, end: alias.end + after.length };
}
