import type { Launch } from "../launch/launch.js";
import { isOwn, ownCodeOf } from "../tools/own-code.js";
import type { Comparison, Verdict } from "../tools/trace/compare.js";
import { selfTime, type Timeline, type TraceNode, type TraceTree, treesOf } from "../tools/trace/timeline.js";
import { counted, renderTable } from "./table.js";
import { type Colors, displayPath, printable } from "./terminal.js";

export interface TraceView {
  readonly launch: Launch;
  readonly color: Colors;
  /** Shows what libraries import, and every row of a long tree of calls. */
  readonly showsAll: boolean;
}

interface Row {
  readonly tree: TraceTree;
  readonly branch: string;
}

const CALL_ROW_LIMIT = 200;

export function renderImports(timeline: Timeline, { launch, color, showsAll }: TraceView): string {
  const own = ownCodeOf(launch);
  const isOwnNode = ({ name, file }: TraceNode) => name === "__main__" || isOwn(own, file);
  const holdsOwn = ({ node, children }: TraceTree): boolean => isOwnNode(node) || children.some(holdsOwn);
  const shownBelow = ({ node, children }: TraceTree) =>
    showsAll || isOwnNode(node) ? children : children.filter(holdsOwn);
  const repeats = repeatsOf(timeline, launch);
  const rows = rowsOf(treesOf(timeline), shownBelow).map(({ tree, branch }) => {
    const { node } = tree;
    const lazyAt = node.lazilyLoadedAt;
    const folded = tree.children
      .filter((child) => !shownBelow(tree).includes(child))
      .reduce((sum, child) => sum + sizeOf(child), 0);
    const remarks = [
      node.file && (showsAll || isOwnNode(node)) ? color.dim(displayPath(node.file, launch.cwd)) : "",
      folded > 0 ? color.dim(`+${folded} more`) : "",
      lazyAt ? color.dim(`lazy, loaded at ${displayPath(lazyAt.file, launch.cwd)}:${lazyAt.line}`) : "",
      repeats.has(node) ? color.yellow(printable(repeats.get(node) ?? "")) : "",
      node.hasFailed ? color.red("failed") : "",
    ];
    return [...timesOf(tree), [branch + printable(node.name), ...remarks].filter(Boolean).join("  ")];
  });
  const title = `${color.bold("trace:")} ${counted(timeline.nodes.length, "module")}, in order of execution\n`;
  const unused = timeline.unusedLazyImports ?? [];
  const footer = unused.length > 0 ? color.dim(`lazy, and never used: ${printable(unused.join(", "))}\n`) : "";
  return title + renderTable([["total ms", "self ms", "module"], ...rows], "rrl", color) + footer;
}

export function renderCalls(timeline: Timeline, { launch, color, showsAll }: TraceView): string {
  const all = rowsOf(treesOf(timeline), ({ children }) => children);
  const rows = all.slice(0, showsAll ? undefined : CALL_ROW_LIMIT).map(({ tree, branch }) => {
    const { name, file, line, count } = tree.node;
    return [
      ...timesOf(tree),
      `${count}`,
      `${branch}${printable(name)}  ${color.dim(`${displayPath(file ?? "", launch.cwd)}:${line}`)}`,
    ];
  });
  const calls = timeline.nodes.reduce((sum, { count }) => sum + count, 0);
  return [
    `${color.bold("trace:")} ${counted(calls, "call")} in the program's own code\n`,
    renderTable([["total ms", "self ms", "calls", "function"], ...rows], "rrrl", color),
    all.length > rows.length ? color.dim(`and ${all.length - rows.length} more: see --all\n`) : "",
  ].join("");
}

const REMARKS: Readonly<Record<Verdict, string>> = {
  same: "",
  "not-taken": "predicted as possible",
  "at-run-time": "imported by a function, or by compiled code",
  "only-predicted": "differs",
  "only-happened": "differs",
};

export function renderComparison(comparison: Comparison, { launch, color }: TraceView): string {
  const { executions, predicted, happened, differences } = comparison;
  const rows = executions.map(({ name, file, verdict }) => [
    verdict === "at-run-time" || verdict === "only-happened" ? "-" : printable(name),
    verdict === "not-taken" || verdict === "only-predicted" ? "-" : printable(name),
    color.dim(displayPath(file, launch.cwd)),
    (verdict.startsWith("only-") ? color.red : color.dim)(REMARKS[verdict]),
  ]);
  const same = counted(executions.filter(({ verdict }) => verdict === "same").length, "execution");
  const verdict =
    differences === 0
      ? color.green(`the run agrees with the prediction (${same} of the program's own files)`)
      : color.red(`the run differs from the prediction in ${counted(differences, "place")}`);
  const outcome = [`outcome: ${printable(predicted)}`, `outcome: ${printable(happened)}`];
  const table = renderTable([["predicted", "happened", "file"], ...rows, outcome], "llll", color);
  return `${color.bold("compare:")} ${verdict}\n${table}`;
}

/** Depth first, and without recursion: a recursive program's tree is as deep as its stack. */
function rowsOf(roots: readonly TraceTree[], childrenOf: (tree: TraceTree) => readonly TraceTree[]): Row[] {
  const rows: Row[] = [];
  const pending = roots.map((tree) => ({ tree, branch: "", trunk: "" })).reverse();
  for (let row = pending.pop(); row; row = pending.pop()) {
    rows.push(row);
    for (const [index, tree] of childrenOf(row.tree).toReversed().entries()) {
      const [branch, trunk] = index === 0 ? ["└─ ", "   "] : ["├─ ", "│  "];
      pending.push({ tree, branch: row.trunk + branch, trunk: row.trunk + trunk });
    }
  }
  return rows;
}

/** A remark for each execution of a file but its first. */
function repeatsOf({ nodes }: Timeline, { environment }: Launch): Map<TraceNode, string> {
  const earlier = new Map<string, TraceNode[]>();
  const remarks = new Map<TraceNode, string>();
  for (const node of nodes) {
    if (node.file === null) continue;
    const file = environment.tree.realPath(node.file);
    const runs = [...(earlier.get(file) ?? []), node];
    earlier.set(file, runs);
    const times = runs.length === 2 ? "twice" : `${runs.length} times`;
    if (runs.length > 1) remarks.set(node, `executed ${times}, first as ${runs[0]?.name}`);
  }
  return remarks;
}

function sizeOf({ children }: TraceTree): number {
  return children.reduce((sum, child) => sum + sizeOf(child), 1);
}

function timesOf(tree: TraceTree): string[] {
  return [tree.node.time, selfTime(tree)].map((nanoseconds) => (nanoseconds / 1e6).toFixed(2));
}
