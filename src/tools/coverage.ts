export interface FileCoverage {
  readonly file: string;
  /** Each line that can execute. coverage.py counts no higher than 1. */
  readonly lines: readonly (readonly [line: number, count: number])[];
  /** Absent where the engine knows no branches. A negative `to` leaves the function. */
  readonly branches?: readonly (readonly [from: number, to: number, count: number])[];
}

export interface Coverage {
  /** "trace", or "coverage.py" with its version. */
  readonly engine: string;
  readonly files: readonly FileCoverage[];
}

/** Files by path, and their lines and branches in order. */
export function sortCoverage({ engine, files }: Coverage): Coverage {
  const sorted = files.map(({ file, lines, branches }) => ({
    file,
    lines: lines.toSorted(([a], [b]) => a - b),
    branches: branches?.toSorted(([a, aTo], [b, bTo]) => a - b || aTo - bTo),
  }));
  return { engine, files: sorted.sort((a, b) => (a.file < b.file ? -1 : 1)) };
}

export function lcovOf({ files }: Coverage): string {
  const records = files.flatMap(({ file, lines, branches = [] }) => [
    `SF:${file.replace(/[\r\n]/g, " ")}`,
    ...branches.map(([from, , count], index) => `BRDA:${from},0,${index},${count}`),
    ...(branches.length > 0 ? [`BRF:${branches.length}`, `BRH:${countTaken(branches)}`] : []),
    ...lines.map(([line, count]) => `DA:${line},${count}`),
    `LF:${lines.length}`,
    `LH:${countTaken(lines)}`,
    "end_of_record",
  ]);
  return records.map((record) => `${record}\n`).join("");
}

/** Of lines or of branches. */
export function countTaken(entries: readonly (readonly number[])[]): number {
  return entries.filter((entry) => entry.at(-1) !== 0).length;
}
