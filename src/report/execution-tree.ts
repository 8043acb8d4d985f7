// The files of a launch as a tree, in the order in which they begin to execute.
import type { ExecutedFile, Explanation } from "../explain/explanation.js";
import type { TextOptions } from "./findings-text.js";
import { displayPath, printable } from "./terminal.js";

export interface TreeOptions extends TextOptions {
  /** Shows installed and standard modules one by one. */
  readonly all?: boolean | undefined;
}

interface Node {
  readonly execution: ExecutedFile;
  readonly children: Node[];
}

/** A line of the tree: one file, or a run of folded libraries. */
interface Row {
  readonly text: string;
  readonly children: readonly Node[];
}

const MAX_FOLDED_NAMES = 6;

export function executionTree({ executions, outcome }: Explanation, options: TreeOptions): string[] {
  const { cwd, color, all } = options;
  const seen = new Map<string, string>();

  /** A library stays open where it leads back to the project, or to the failure. */
  const isOpen = ({ execution, children }: Node): boolean =>
    all === true ||
    execution.ownership === "project" ||
    execution.name === "__main__" ||
    (outcome.status === "fails" && execution.file === outcome.file) ||
    children.some(isOpen);

  const remarksOn = ({ name, file, isCertain, finishes }: ExecutedFile): string[] => {
    const earlier = file === null ? undefined : seen.get(file);
    if (file !== null) seen.set(file, name);
    const isWhereItFails = outcome.status === "fails" && outcome.file === file && !finishes;
    return [
      earlier === undefined ? "" : color.yellow(earlier === name ? "again" : "second copy"),
      isCertain ? "" : color.dim("perhaps"),
      isWhereItFails && lastIn(executions, file)?.name === name ? color.red(`fails on line ${outcome.line}`) : "",
    ].filter(Boolean);
  };

  const describe = ({ execution }: Node): string => {
    const { name, file, importedAt } = execution;
    const origin = importedAt
      ? ` (from ${displayPath(importedAt.file, cwd).replace(/^.*[\\/]/, "")}:${importedAt.line})`
      : "";
    const place = color.dim(`${file === null ? "no file" : displayPath(file, cwd)}${origin}`);
    return [color.bold(printable(name)), place, ...remarksOn(execution)].join("  ");
  };

  const draw = (nodes: readonly Node[], indent: string | undefined): string[] => {
    const groups = groupsOf(nodes, isOpen);
    return groups.flatMap((group, index) => {
      const [first] = group;
      const row: Row = isOpen(first)
        ? { text: describe(first), children: first.children }
        : { text: color.dim(folded(group)), children: [] };
      const isLast = index === groups.length - 1;
      const branch = indent === undefined ? "" : `${indent}${isLast ? "└─ " : "├─ "}`;
      const below = indent === undefined ? "" : `${indent}${isLast ? "   " : "│  "}`;
      return [color.dim(branch) + row.text, ...draw(row.children, below)];
    });
  };

  return draw(forestOf(executions), undefined);
}

function lastIn(executions: readonly ExecutedFile[], file: string | null): ExecutedFile | undefined {
  return executions.findLast((execution) => execution.file === file && !execution.finishes);
}

function forestOf(executions: readonly ExecutedFile[]): Node[] {
  const roots: Node[] = [];
  const running: Node[] = [];
  for (const execution of executions) {
    while ((running.at(-1)?.execution.depth ?? -1) >= execution.depth) running.pop();
    const node = { execution, children: [] };
    (running.at(-1)?.children ?? roots).push(node);
    running.push(node);
  }
  return roots;
}

/** Each open node alone, and neighbouring folded ones of one owner together. */
function groupsOf(nodes: readonly Node[], isOpen: (node: Node) => boolean): [Node, ...Node[]][] {
  const groups: [Node, ...Node[]][] = [];
  for (const node of nodes) {
    const last = groups.at(-1);
    if (last && last[0].execution.ownership === node.execution.ownership && !isOpen(last[0]) && !isOpen(node))
      last.push(node);
    else groups.push([node]);
  }
  return groups;
}

function folded(nodes: readonly [Node, ...Node[]]): string {
  const sizeOf = (each: readonly Node[]): number => each.reduce((sum, node) => sum + 1 + sizeOf(node.children), 0);
  const names = [...new Set(nodes.map(({ execution }) => printable(execution.name.replace(/\..*/, ""))))];
  const listed = names.length > MAX_FOLDED_NAMES ? [...names.slice(0, MAX_FOLDED_NAMES), "..."] : names;
  const owner = nodes[0].execution.ownership === "stdlib" ? "standard library" : "installed";
  const size = sizeOf(nodes);
  return `${listed.join(", ")}  [${owner}, ${size} ${size === 1 ? "file" : "files"}]`;
}
