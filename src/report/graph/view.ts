// The part of a graph that `--cycles`, `--focus` and `--depth` choose, and which of them a large graph needs.
import { closestName } from "../../rules/spelling.js";
import { groupBy } from "../../support/collections.js";
import { componentsOf } from "../../support/components.js";
import { UsageError } from "../../support/errors.js";
import { counted } from "../table.js";
import { ancestorOf, folded, type Graph, isOnCrash, isWithin, subgraph } from "./model.js";

export interface View {
  readonly cycles?: boolean | undefined;
  readonly focus?: string | undefined;
  readonly depth?: number | undefined;
}

/** Past this many nodes or edges a drawing is no longer read, and `dot` begins to take minutes. */
const READABLE_SIZE = 300;
/** Mermaid's default `maxEdges` before version 13. */
const MERMAID_EDGES = 500;

export function viewOf(whole: Graph, { cycles, focus, depth }: View): Graph {
  if (focus !== undefined) requireName(whole, focus);
  let graph = cycles ? cyclesOf(whole) : whole;
  if (focus !== undefined) graph = around(graph, focus);
  if (depth === undefined) return graph;
  // What is in focus is never folded into a package above it.
  const focusDepth = Math.max(depth, focus?.split(".").length ?? 0);
  return folded(graph, (name) => ancestorOf(name, focus !== undefined && isWithin(name, focus) ? focusDepth : depth));
}

function requireName({ nodes }: Graph, focus: string): void {
  if (nodes.some(({ name }) => isWithin(name, focus))) return;
  const names = nodes.map(({ name }) => name);
  const dotted = focus.replace(/(\/__init__)?\.py$|\/$/, "").replaceAll("/", ".");
  const endings = names.filter((name) => `.${name}`.endsWith(`.${dotted}`));
  const guess = endings.sort((a, b) => a.length - b.length)[0] ?? closestName(focus, names);
  throw new UsageError(`--focus: the graph has no module named ${focus}${guess ? `; did you mean ${guess}?` : ""}`);
}

/** The cycles that execute on import. An import in a function is the usual cure for one, so it closes none. */
function cyclesOf({ nodes, edges }: Graph): Graph {
  const executed = edges.filter((edge) => edge.style === "eager" || isOnCrash(edge));
  const outgoing = groupBy(executed, ({ from }) => from);
  const cycleOf = new Map<number, readonly number[]>();
  for (const members of componentsOf(nodes.keys(), (node) => outgoing.get(node)?.map(({ to }) => to) ?? [])) {
    if (members.length > 1) for (const member of members) cycleOf.set(member, members);
  }
  const within = executed.filter(({ from, to }) => cycleOf.get(from) === cycleOf.get(to));
  return subgraph({ nodes, edges: within }, (_, index) => cycleOf.has(index));
}

/** A module or a package, with what it imports and what imports it. */
function around({ nodes, edges }: Graph, focus: string): Graph {
  const isInFocus = nodes.map(({ name }) => isWithin(name, focus));
  const touching = edges.filter(({ from, to }) => isInFocus[from] || isInFocus[to]);
  const ends = new Set(touching.flatMap(({ from, to }) => [from, to]));
  return subgraph({ nodes, edges: touching }, (_, index) => isInFocus[index] || ends.has(index));
}

/** What to say on stderr of a view that is empty or too large, with the options that would serve. */
export function adviceOn(whole: Graph, view: View, notation: string): string | undefined {
  const graph = viewOf(whole, view);
  if (view.cycles && graph.nodes.length === 0) return "no cycle of imports was found, so the graph is empty";
  if (isReadable(graph)) return undefined;
  const deepest = graph.nodes.reduce((most, { name }) => Math.max(most, name.split(".").length), 0);
  const depths = Array.from({ length: deepest - 1 }, (_, index) => deepest - 1 - index);
  const offer = (flag: string, change: View) => {
    const smaller = viewOf(whole, { ...view, ...change });
    return isReadable(smaller) && smaller.edges.length > 0 ? `${flag} (${sizeOf(smaller)})` : [];
  };
  const options = [
    depths.flatMap((depth) => offer(`--depth ${depth}`, { depth })).slice(0, 1),
    offer("--cycles", { cycles: true }),
    view.focus === undefined ? "--focus MODULE" : "a narrower --focus",
  ].flat();
  const isRefused = notation === "mermaid" && graph.edges.length > MERMAID_EDGES;
  const limit = isRefused ? `, and Mermaid before version 13 draws at most ${MERMAID_EDGES} edges` : "";
  return `the graph is too large to read (${sizeOf(graph)})${limit}: use ${options.join(" or ")}`;
}

function isReadable({ nodes, edges }: Graph): boolean {
  return Math.max(nodes.length, edges.length) <= READABLE_SIZE;
}

function sizeOf({ nodes, edges }: Graph): string {
  return `${counted(nodes.length, "node")}, ${counted(edges.length, "edge")}`;
}
