import { groupBy } from "../../support/collections.js";
import { componentsOf } from "../../support/components.js";
import { type Edge, type Graph, isOnCrash } from "./model.js";

/**
 * Leaves out each edge that a longer way implies, as Graphviz's `tred` does: with a -> b -> c, a -> c goes.
 * Edges that run against the layers are reduced apart from the rest, so that no cycle makes every edge look implied.
 */
export function withoutImplied(graph: Graph): Edge[] {
  const isDownward = directionIn(graph);
  const eager = graph.edges.filter(({ style }) => style !== "lazy");
  const directions = groupBy(eager, isDownward);
  const implied = new Set([...directions.values()].flatMap(impliedAmong));
  return graph.edges.filter((edge) => isOnCrash(edge) || !implied.has(edge));
}

/** Tells the edges that run down the layers. Within a cycle, the nodes that are imported most lie lowest. */
export function directionIn({ nodes, edges }: Graph): (edge: Edge) => boolean {
  const [outgoing, incoming] = [groupBy(edges, ({ from }) => from), groupBy(edges, ({ to }) => to)];
  const height = (node: number) => (outgoing.get(node)?.length ?? 0) - (incoming.get(node)?.length ?? 0);
  const components = componentsOf(nodes.keys(), (node) => outgoing.get(node)?.map(({ to }) => to) ?? []);
  const order = [...components].flatMap((members) => members.reverse().sort((a, b) => height(a) - height(b)));
  const layers = new Map(order.map((node, layer) => [node, layer]));
  return ({ from, to }) => (layers.get(from) ?? 0) > (layers.get(to) ?? 0);
}

/** The edges must form no cycle. */
function impliedAmong(edges: readonly Edge[]): Edge[] {
  const outgoing = groupBy(edges, ({ from }) => from);
  const targetsOf = (node: number) => outgoing.get(node)?.map(({ to }) => to) ?? [];
  return [...outgoing.values()].flatMap((own) => {
    // A set's iterator also visits what is added on the way.
    const further = new Set(own.flatMap(({ to }) => targetsOf(to)));
    for (const node of further) for (const target of targetsOf(node)) further.add(target);
    return own.filter(({ to }) => further.has(to));
  });
}
