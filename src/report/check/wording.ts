import type { CheckFinding } from "../../check/report.js";
import { counted } from "../table.js";
import { displayPath } from "../terminal.js";

const SHORT_LIST = 5;

export function listed(names: readonly string[], isWhole = false): string {
  if (isWhole || names.length <= SHORT_LIST + 1) return names.join(", ");
  return `${names.slice(0, SHORT_LIST).join(", ")} and ${names.length - SHORT_LIST} more`;
}

/** The finding's own notes, then the orders that trigger it and what it breaks. */
export function notesOn(
  { rule, notes, orders = [], modules, entryPoints }: CheckFinding,
  cwd: string,
  isWhole = false,
): string[] {
  const shown = isWhole ? orders : orders.slice(0, SHORT_LIST);
  const [breaks, stops] = rule === "undecided" ? ["leaves undecided", "leaves undecided"] : ["breaks", "stops"];
  return [
    ...notes,
    ...shown.map(({ modules: order, file, line }) => {
      const path =
        order.length > 2 * SHORT_LIST ? [...order.slice(0, SHORT_LIST), "...", ...order.slice(-SHORT_LIST)] : order;
      return `crashes at ${displayPath(file, cwd)}:${line} in the order ${path.join(" -> ")}`;
    }),
    ...(shown.length < orders.length ? [`crashes in ${counted(orders.length - shown.length, "more order")}`] : []),
    ...(modules.length > 0 ? [`${breaks} ${counted(modules.length, "module")}: ${listed(modules, isWhole)}`] : []),
    ...(entryPoints.length > 0
      ? [`${stops} ${counted(entryPoints.length, "entry point")}: ${listed(entryPoints, isWhole)}`]
      : []),
  ];
}

/** All but the headline, as plain lines. */
export function detailsOf(finding: CheckFinding, cwd: string): string[] {
  const { cause, remedy, command = finding.unconfirmedCommand } = finding;
  const help = remedy === undefined ? [] : [`help: ${remedy}${command === undefined ? "" : ` ${command}`}`];
  return [...(cause ? [`cause: ${cause}`] : []), ...notesOn(finding, cwd).map((note) => `note: ${note}`), ...help];
}
