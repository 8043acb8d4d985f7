import type { ChainLink, Finding } from "../../rules/finding.js";
import { groupBy } from "../../support/collections.js";
import { type Edge, type Graph, isWithin, merged } from "./model.js";

/** Marks the way round each crashing cycle. A step of it that is no import of the graph is marked as indirect. */
export function withCrashes(
  { nodes, edges }: Graph,
  findings: readonly Pick<Finding, "cycle">[],
  placeOf: (link: ChainLink) => number | undefined,
): Graph {
  const outgoing = groupBy(edges, ({ from }) => from);
  // `import shop.cart` imports `shop` too.
  const imports = (from: number, to: number) =>
    outgoing.get(from)?.some((edge) => !edge.isIndirect && isWithin(nodes[edge.to]?.name ?? "", nodes[to]?.name ?? ""));
  const marks = findings.flatMap(({ cycle = [] }) => {
    const places = cycle.flatMap((link) => placeOf(link) ?? []);
    return places.map((from, step): Edge => {
      const to = places[(step + 1) % places.length] ?? from;
      return { from, to, style: step === places.length - 1 ? "crash" : "cycle", isIndirect: !imports(from, to) };
    });
  });
  return { nodes, edges: merged([...edges, ...marks]) };
}
