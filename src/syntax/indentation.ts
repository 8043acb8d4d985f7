import { Char } from "./characters.js";

/** An open block. The list is immutable, so a skipped body keeps its place by keeping one of these. */
export interface IndentLevel {
  readonly column: number;
  /** The column if a tab were one space. Indentation must mean the same under both readings. */
  readonly narrowColumn: number;
  readonly depth: number;
  readonly outer: IndentLevel | undefined;
}

export const MARGIN: IndentLevel = { column: 0, narrowColumn: 0, depth: 0, outer: undefined };

/** Finds the next line that holds code and measures its indentation. The result is in fields, to allocate nothing. */
export class LineFinder {
  column = 0;
  narrowColumn = 0;

  /** The offset of that line's first token, or the text's length. `at` is the start of a line. */
  find(text: string, at: number): number {
    let column = 0;
    let narrowColumn = 0;
    let columnBeforeBackslash = 0;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === Char.Space) {
        column++;
        narrowColumn++;
      } else if (code === Char.LineFeed || code === Char.Hash) {
        if (code === Char.Hash) at = text.indexOf("\n", at);
        column = narrowColumn = columnBeforeBackslash = 0;
      } else if (code === Char.Tab) {
        column += 8 - (column % 8);
        narrowColumn++;
      } else if (code === Char.FormFeed) {
        column = narrowColumn = 0;
      } else if (code === Char.Backslash && at + 2 < text.length && text.charCodeAt(at + 1) === Char.LineFeed) {
        columnBeforeBackslash ||= column;
        at++;
      } else {
        break;
      }
    }
    this.column = columnBeforeBackslash || column;
    this.narrowColumn = columnBeforeBackslash || narrowColumn;
    return at;
  }
}
