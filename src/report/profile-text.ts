import type { Launch } from "../launch/launch.js";
import { type ProfileOrder, type ProfileRow, rankProfile } from "../tools/profile.js";
import { counted, renderTable } from "./table.js";
import { type Colors, displayPath, printable } from "./terminal.js";

export interface ProfileView {
  readonly order: ProfileOrder;
  readonly limit: number;
  readonly launch: Launch;
  readonly color: Colors;
}

export function renderProfile(rows: readonly ProfileRow[], { order, limit, launch, color }: ProfileView): string {
  const ranked = rankProfile(rows, order);
  const sum = (field: "calls" | "self") => rows.reduce((total, row) => total + row[field], 0);
  const cells = ranked
    .slice(0, limit)
    .map((row) => [
      milliseconds(row.total),
      milliseconds(row.self),
      row.calls === row.outerCalls ? `${row.calls}` : `${row.calls}/${row.outerCalls}`,
      printable(
        row.name
          .replace(/^<built-in method (?:builtins\.)?(.*)>$/, "$1")
          .replace(/^<method '(.*)' of '(.*)' objects>$/, "$2.$1"),
      ),
      color.dim(row.file === "~" ? "built-in" : `${shortPath(row.file, launch)}:${row.line}`),
    ]);
  return [
    `${color.bold("profile:")} ${counted(sum("calls"), "call")} in ${milliseconds(sum("self"))} ms\n`,
    renderTable([["total ms", "self ms", "calls", "function", "where"], ...cells], "rrrll", color),
    ranked.length > limit ? color.dim(`and ${ranked.length - limit} more: see --limit\n`) : "",
  ].join("");
}

function milliseconds(seconds: number): string {
  return (seconds * 1000).toFixed(2);
}

/** A library's file is given from its entry on the path, as in "json/decoder.py". */
function shortPath(file: string, { startup, cwd }: Launch): string {
  const libraries = startup.sysPath.filter(({ origin }) => origin === "stdlib" || origin === "site-packages");
  const spellings = [cwd, ...libraries.map(({ path }) => path)].map((folder) => displayPath(file, folder));
  return spellings.reduce((shortest, path) => (path.length < shortest.length ? path : shortest));
}
