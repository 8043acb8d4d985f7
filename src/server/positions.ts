// Findings count lines and columns from 1, and columns in code points. The protocol counts from 0, in UTF-16 units.
import type { Position } from "vscode-languageserver";
import type { SourceFile } from "../syntax/module.js";

export function characterAt(lineText: string, column: number): number {
  return [...lineText].slice(0, column - 1).join("").length;
}

/** Not by `positionOf`: a line that is asked for there counts as used by the check. */
export function positionAt({ text }: SourceFile, offset: number): Position {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length - 1, character: lines.at(-1)?.length ?? 0 };
}

export function offsetAt({ text }: SourceFile, { line, character }: Position): number {
  const lines = text.split("\n", line + 1);
  const column = Math.min(character, lines[line]?.length ?? 0);
  return lines.slice(0, line).reduce((sum, { length }) => sum + length + 1, column);
}
