/** One function in a profile. Times are in seconds. */
export interface ProfileRow {
  /** "~" for a built-in function. */
  readonly file: string;
  readonly line: number;
  readonly name: string;
  readonly calls: number;
  /** The calls that were not recursive. */
  readonly outerCalls: number;
  readonly self: number;
  readonly total: number;
}

export type ProfileOrder = "total" | "self" | "calls";

/** By total time, the import system's frames would fill the table and only repeat each module's own row. */
export function rankProfile(rows: readonly ProfileRow[], order: ProfileOrder): ProfileRow[] {
  const isImportSystem = ({ file, name }: ProfileRow) =>
    file.startsWith("<frozen importlib") || /^<built-in method (builtins\.(exec|__import__)|_imp\..*)>$/.test(name);
  const shown = order === "total" ? rows.filter((row) => !isImportSystem(row)) : rows;
  return shown.toSorted((a, b) => b[order] - a[order]);
}
