// The lines of source that a page shows for a place.
import { parsedModule } from "../../facts/files.js";
import { importsIn } from "../../facts/imports.js";
import type { Sources } from "../../syntax/sources.js";
import type { QuotedLine } from "./browser/timeline.js";

export interface Spot {
  readonly file: string;
  readonly line: number;
  /** The whole of that line. */
  readonly text: string;
  /** The part to mark, in code points from 1. By default one character. */
  readonly column?: number | undefined;
  readonly endColumn?: number | undefined;
  /** Tells the imported name whose line must be shown, however long the statement is. */
  readonly isWanted?: (name: string) => boolean;
}

const MAX_LINES = 8;
/** How much of a long line is kept on each side of its mark. */
const MARGIN = 120;
const GAP: QuotedLine = { number: null, parts: ["…", "", ""] };

/** The line, or every line of the import statement that it belongs to. */
export function quoteOf(sources: Sources, spot: Spot): QuotedLine[] {
  const own: QuotedLine = { number: spot.line, parts: partsOf(spot) };
  const statement = importOnLine(sources, spot);
  if (!statement) return [own];
  const { source, first, last, wanted } = statement;
  const numbers = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const isKept = (number: number) =>
    numbers.length <= MAX_LINES || number < first + MAX_LINES / 2 || [spot.line, wanted, last].includes(number);
  return numbers.flatMap((number) => {
    if (!isKept(number)) return isKept(number - 1) ? GAP : [];
    return number === spot.line ? own : { number, parts: partsOf({ text: source.lineText(number) }) };
  });
}

function importOnLine(sources: Sources, { file, line, isWanted }: Spot) {
  const parsed = parsedModule(sources, file);
  if (!parsed) return undefined;
  const { source } = parsed;
  const lineAt = (offset: number) => source.positionOf(offset).line;
  const statement = importsIn(parsed)
    .map((fact) => fact.statement)
    .findLast(({ start, end }) => lineAt(start) <= line && line <= lineAt(end));
  if (!statement) return undefined;
  const alias = statement.names.find(({ name }) => isWanted?.(name));
  return { source, first: lineAt(statement.start), last: lineAt(statement.end), wanted: alias && lineAt(alias.start) };
}

function partsOf({ text, column, endColumn }: Pick<Spot, "text" | "column" | "endColumn">): QuotedLine["parts"] {
  if (column === undefined) return [head(text, 2 * MARGIN), "", ""];
  const characters = [...text];
  const offsetOf = (at: number) => characters.slice(0, Math.max(at - 1, 0)).join("").length;
  const [start, end] = [offsetOf(column), offsetOf(Math.max(endColumn ?? 0, column + 1))];
  const before = tail(text.slice(0, start), MARGIN);
  const marked = text.slice(start, end);
  if (marked.length > MARGIN) return [before, head(marked, MARGIN), ""];
  return [before, marked, head(text.slice(end), MARGIN)];
}

function head(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, characterStart(text, length))}…` : text;
}

function tail(text: string, length: number): string {
  return text.length > length ? `…${text.slice(characterStart(text, text.length - length))}` : text;
}

/** A character, as a reader sees one, may be several code points. */
function characterStart(text: string, offset: number): number {
  return new Intl.Segmenter().segment(text).containing(offset)?.index ?? offset;
}
