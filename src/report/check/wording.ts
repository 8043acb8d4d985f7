import type { CheckFinding } from "../../check/report.js";
import type { CheckRuleName } from "../../project/rule-names.js";
import { counted } from "../table.js";
import { displayPath } from "../terminal.js";

export const ruleSummaries: Readonly<Record<CheckRuleName, string>> = {
  "module-not-found": "No finder has the module",
  "name-not-found": "A fully loaded module lacks the name",
  "relative-import": "A relative import has no parent package, or more dots than packages",
  "circular-import": "A cycle of imports crashes",
  "double-execution": "One file executes under two names",
  "shadowed-module": "An import gets another file than the one meant",
  "not-runnable": "The interpreter refuses the entry point",
  "syntax-error": "The file does not compile",
  "unguarded-main": "An import parses the command line, exits or starts processes",
  "raises-on-import": "A module raises while it is imported",
  "unchecked-file": "A file could not be checked",
  "undeclared-dependency": "Shipped code imports a distribution that its project does not declare",
  "unwanted-import": "Importing a module loads one that the settings forbid it to load",
  undecided: "Whether a module can be imported could not be decided",
  "unused-ignore": "An ignore comment or a baseline entry excuses nothing",
};

const SHORT_LIST = 5;

export function listed(names: readonly string[], isWhole = false): string {
  if (isWhole || names.length <= SHORT_LIST + 1) return names.join(", ");
  return `${names.slice(0, SHORT_LIST).join(", ")} and ${names.length - SHORT_LIST} more`;
}

/** The finding's own notes, then the orders that trigger it and what it breaks. */
export function notesOn(
  { notes, orders = [], modules, entryPoints }: CheckFinding,
  cwd: string,
  isWhole = false,
): string[] {
  const shown = isWhole ? orders : orders.slice(0, SHORT_LIST);
  return [
    ...notes,
    ...shown.map(({ modules: order, file, line }) => {
      const path =
        order.length > 2 * SHORT_LIST ? [...order.slice(0, SHORT_LIST), "...", ...order.slice(-SHORT_LIST)] : order;
      return `crashes at ${displayPath(file, cwd)}:${line} in the order ${path.join(" -> ")}`;
    }),
    ...(shown.length < orders.length ? [`crashes in ${counted(orders.length - shown.length, "more order")}`] : []),
    ...(modules.length > 0 ? [`breaks ${counted(modules.length, "module")}: ${listed(modules, isWhole)}`] : []),
    ...(entryPoints.length > 0
      ? [`stops ${counted(entryPoints.length, "entry point")}: ${listed(entryPoints, isWhole)}`]
      : []),
  ];
}

/** All but the headline, as plain lines. */
export function detailsOf(finding: CheckFinding, cwd: string): string[] {
  const { cause, remedy, command } = finding;
  const help = remedy === undefined ? [] : [`help: ${remedy}${command === undefined ? "" : ` ${command}`}`];
  return [...(cause ? [`cause: ${cause}`] : []), ...notesOn(finding, cwd).map((note) => `note: ${note}`), ...help];
}
