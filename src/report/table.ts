import { stripVTControlCharacters } from "node:util";
import { type Colors, displayWidth } from "./terminal.js";

/** Pads printable cells into columns, under a dim heading. `alignment` has an "l" or an "r" for each column. */
export function renderTable(rows: readonly (readonly string[])[], alignment: string, color: Colors): string {
  const widths = [...alignment].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, widthOf(row[column] ?? "")), 0),
  );
  const lines = rows.map((row) =>
    row
      .map((cell, column) => {
        const padding = " ".repeat((widths[column] ?? 0) - widthOf(cell));
        return alignment[column] === "r" ? padding + cell : cell + padding;
      })
      .join("  ")
      .trimEnd(),
  );
  return lines.map((line, index) => `${index === 0 ? color.dim(line) : line}\n`).join("");
}

export function counted(count: number, noun: string): string {
  // `toLocaleString` would spend 20 ms on loading its tables.
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

function widthOf(cell: string): number {
  return displayWidth(stripVTControlCharacters(cell));
}
