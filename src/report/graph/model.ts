// The graph that DOT, Mermaid and the page's map all draw. The page's script uses this file too.

/** From the mildest to the gravest. */
const STATUSES = ["ok", "unknown", "fails"] as const;

/** From the weakest to the strongest. `cycle` leads to a crash, and `crash` is the import that crashes. */
const STYLES = ["deferred", "lazy", "eager", "cycle", "crash"] as const;

export type EdgeStyle = (typeof STYLES)[number];

export interface Graph {
  readonly nodes: readonly GraphNode[];
  /** At most one for each pair, and none from a node to itself. */
  readonly edges: readonly Edge[];
}

export interface GraphNode {
  /** A dotted name. */
  readonly name: string;
  /** What to call it, if not by its name. */
  readonly label?: string;
  readonly status: (typeof STATUSES)[number];
  /** How many modules were folded into it. */
  readonly size?: number;
  /** It is no part of what was asked about: a module that was not checked, or a lazy one that never loads. */
  readonly isOutside?: boolean;
}

/** `from` and `to` are places in `nodes`. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly style: EdgeStyle;
  /** No import statement joins the two: the way leads through a call, or through code that is not drawn. */
  readonly isIndirect?: boolean;
}

export function isWithin(name: string, packageName: string): boolean {
  return name === packageName || name.startsWith(`${packageName}.`);
}

export function isOnCrash({ style }: Edge): boolean {
  return style === "cycle" || style === "crash";
}

/** The package of `depth` name parts that holds a module, or the module itself. */
export function ancestorOf(name: string, depth: number): string {
  return name.split(".").slice(0, depth).join(".");
}

/** One edge for each pair, in the strongest of its styles. */
export function merged(edges: Iterable<Edge>): Edge[] {
  const byPair = new Map<string, Edge>();
  for (const edge of edges) {
    const { from, to } = edge;
    if (from === to) continue;
    const other = byPair.get(`${from} ${to}`) ?? edge;
    const style = last(STYLES, edge.style, other.style);
    byPair.set(`${from} ${to}`, { from, to, style, ...(edge.isIndirect && other.isIndirect && { isIndirect: true }) });
  }
  return [...byPair.values()];
}

/** The nodes that are wanted, and the edges among them. */
export function subgraph({ nodes, edges }: Graph, isWanted: (node: GraphNode, index: number) => boolean): Graph {
  const kept = [...nodes.entries()].filter(([index, node]) => isWanted(node, index));
  const places = new Map(kept.map(([index], place) => [index, place]));
  return { nodes: kept.map(([, node]) => node), edges: moved(edges, places) };
}

/** Joins the nodes that `packageOf` gives one name. A package fails if any of its modules does. */
export function folded({ nodes, edges }: Graph, packageOf: (name: string) => string): Graph {
  const packages = new Set(nodes.flatMap(({ name }) => (packageOf(name) === name ? [] : packageOf(name))));
  const boxes = new Map<string | number, { place: number; node: GraphNode }>();
  const places = new Map<number, number>();
  for (const [index, node] of nodes.entries()) {
    const name = packageOf(node.name);
    // Two modules of one name stay apart, unless a package of that name takes them in.
    const key = packages.has(name) ? name : index;
    const { place, node: earlier } = boxes.get(key) ?? { place: boxes.size, node: undefined };
    boxes.set(key, { place, node: key === index ? node : joined(name, earlier, node) });
    places.set(index, place);
  }
  return { nodes: [...boxes.values()].map(({ node }) => node), edges: merged(moved(edges, places)) };
}

function joined(name: string, box: GraphNode | undefined, node: GraphNode): GraphNode {
  return {
    name,
    status: last(STATUSES, box?.status ?? "ok", node.status),
    size: (box?.size ?? 0) + 1,
    isOutside: node.isOutside && (box?.isOutside ?? !box),
  };
}

function moved(edges: readonly Edge[], places: ReadonlyMap<number, number>): Edge[] {
  return edges.flatMap((edge) => {
    const [from, to] = [places.get(edge.from), places.get(edge.to)];
    return from === undefined || to === undefined ? [] : { ...edge, from, to };
  });
}

function last<Item>(order: readonly Item[], one: Item, other: Item): Item {
  return order.indexOf(one) > order.indexOf(other) ? one : other;
}
