// The cheapest set of arcs without which no path leads from one node to another, by Edmonds and Karp's maximum flow.

export interface Arc<Node> {
  readonly from: Node;
  readonly to: Node;
  /** Infinite for one that cannot be cut. */
  readonly cost: number;
}

interface Residual<Node> {
  readonly from: Node;
  readonly to: Node;
  room: number;
  reverse?: Residual<Node>;
}

/** Of equally cheap cuts, the nearest to the sink. Undefined if some path has no arc that can be cut. */
export function minimumCut<Node, Each extends Arc<Node>>(
  arcs: readonly Each[],
  source: Node,
  sink: Node,
): Each[] | undefined {
  const entering = new Map<Node, Residual<Node>[]>();
  for (const { from, to, cost } of arcs) {
    const forward: Residual<Node> = { from, to, room: cost };
    forward.reverse = { from: to, to: from, room: 0, reverse: forward };
    for (const each of [forward, forward.reverse]) entering.get(each.to)?.push(each) ?? entering.set(each.to, [each]);
  }
  for (;;) {
    // Searching back from the sink leaves, in the end, the smallest part of the graph on its side.
    const onward = new Map<Node, Residual<Node> | undefined>([[sink, undefined]]);
    for (const node of onward.keys()) {
      for (const arc of entering.get(node) ?? []) if (arc.room > 0 && !onward.has(arc.from)) onward.set(arc.from, arc);
    }
    if (!onward.has(source)) return arcs.filter(({ from, to }) => !onward.has(from) && onward.has(to));
    const path: Residual<Node>[] = [];
    for (let arc = onward.get(source); arc; arc = onward.get(arc.to)) path.push(arc);
    const flow = Math.min(...path.map(({ room }) => room));
    if (flow === Number.POSITIVE_INFINITY) return undefined;
    for (const arc of path) {
      arc.room -= flow;
      if (arc.reverse) arc.reverse.room += flow;
    }
  }
}
