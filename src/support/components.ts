/**
 * The strongly connected components that the roots lead to, each after all those below it.
 * Tarjan's algorithm, without recursion: a chain of imports can be thousands of modules long.
 */
export function* componentsOf<Node>(
  roots: Iterable<Node>,
  targetsOf: (node: Node) => readonly Node[],
): Generator<Node[]> {
  const visits = new Map<Node, { index: number; low: number; targets: readonly Node[]; next: number }>();
  const assigned = new Set<Node>();
  const unassigned: Node[] = [];
  for (const root of roots) {
    const path = assigned.has(root) ? [] : [root];
    for (let node = path.at(-1); node !== undefined; node = path.at(-1)) {
      let visit = visits.get(node);
      if (!visit) {
        visit = { index: visits.size, low: visits.size, targets: targetsOf(node), next: 0 };
        visits.set(node, visit);
        unassigned.push(node);
      }
      const target = visit.targets[visit.next];
      if (target === undefined) {
        path.pop();
        if (visit.low !== visit.index) continue;
        const members = unassigned.splice(unassigned.lastIndexOf(node));
        for (const member of members) assigned.add(member);
        yield members;
      } else if (visits.has(target)) {
        if (!assigned.has(target)) visit.low = Math.min(visit.low, visits.get(target)?.low ?? 0);
        visit.next++;
      } else path.push(target);
    }
  }
}
