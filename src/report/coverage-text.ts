import { type Coverage, countTaken, type FileCoverage } from "../tools/coverage.js";
import { renderTable } from "./table.js";
import { type Colors, displayPath } from "./terminal.js";

export function renderCoverage({ engine, files }: Coverage, cwd: string, color: Colors): string {
  const hasBranches = engine !== "trace";
  const method = hasBranches
    ? `lines and branches, by ${engine}`
    : "line counts, by the standard library's trace (install coverage for branches)";
  const title = `${color.bold("cover:")} ${method}\n`;
  if (files.length === 0) return `${title}no source file of the program's own was measured\n`;
  const figuresOf = (group: readonly FileCoverage[]) => {
    const lines = group.flatMap((file) => file.lines);
    const branches = group.flatMap((file) => file.branches ?? []);
    return [fraction(lines), ...(hasBranches ? [fraction(branches)] : []), percentage([...lines, ...branches])];
  };
  const rows = [
    ["file", "lines", ...(hasBranches ? ["branches"] : []), "cover", "missing"],
    ...files.map((file) => [displayPath(file.file, cwd), ...figuresOf([file]), missingOf(file).join(", ")]),
    ["total", ...figuresOf(files), ""],
  ];
  return title + renderTable(rows, hasBranches ? "lrrrl" : "lrrl", color);
}

function fraction(entries: readonly (readonly number[])[]): string {
  return `${countTaken(entries)}/${entries.length}`;
}

/** Rounded down, so that 100% means all. */
function percentage(entries: readonly (readonly number[])[]): string {
  return `${entries.length === 0 ? 100 : Math.floor((countTaken(entries) * 100) / entries.length)}%`;
}

/** Runs of lines that never executed, then the jumps that were never made between lines that did. */
function missingOf({ lines, branches = [] }: FileCoverage): string[] {
  const runs: [first: number, last: number][] = [];
  for (const [index, [line, count]] of lines.entries()) {
    const run = runs.at(-1);
    if (count > 0) continue;
    if (run && lines[index - 1]?.[0] === run[1]) run[1] = line;
    else runs.push([line, line]);
  }
  const missed = new Set(lines.filter(([, count]) => count === 0).map(([line]) => line));
  const jumps = branches.filter(([from, to, count]) => count === 0 && !missed.has(from) && !missed.has(to));
  return [
    ...runs.map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`)),
    ...jumps.map(([from, to]) => `${from}->${to < 0 ? "exit" : to}`),
  ];
}
