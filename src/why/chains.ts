// The ways by which start-up comes to one module.
import { isAtOrBelow } from "../facts/references.js";
import { topOf } from "../importlib/resolve.js";
import { INTERPRETER, type Link, type LoadGraph } from "./graph.js";

export type Chain = readonly Link[];

/**
 * Paths can be exponentially many, so these are just enough to show every link that the project makes, and every
 * other package that imports the module. Shortest first.
 */
export function chainsTo(graph: LoadGraph, target: string, start = INTERPRETER): Chain[] {
  const preloading = graph.linksTo(target).find(({ from }) => from === start && from === INTERPRETER);
  if (preloading) return [[preloading]];
  const loaders = graph.loadersOf(target);
  const isOwn = ({ from }: Link) => graph.executions.get(from)?.ownership === "project";
  const own = graph.links.filter((link) => isOwn(link) && loaders.has(link.to) && link.from !== target);
  const isForeign = (link: Link) => !isOwn(link) && !isAtOrBelow(link.from, target);
  const importers = new Set<string>();
  const shown = new Set<Link>();
  const chains: Chain[] = [];
  for (const link of [...own, ...graph.linksTo(target).filter(isForeign)]) {
    if (shown.has(link) || (!isOwn(link) && importers.has(topOf(link.from)))) continue;
    const avoiding = (modules: readonly string[]) => (it: Link) => loaders.has(it.to) && !modules.includes(it.to);
    const head = bestPath(graph, start, link.from, avoiding([target, link.to]));
    const tail = head && bestPath(graph, link.to, target, avoiding(head.map(({ to }) => to)));
    if (!head || !tail) continue;
    const chain = [...head, link, ...tail];
    chains.push(chain);
    importers.add(topOf(chain.at(-1)?.from ?? start));
    for (const each of chain) shown.add(each);
  }
  return chains.sort((a, b) => Number(isCertain(b)) - Number(isCertain(a)) || a.length - b.length);
}

export function isCertain(chain: Chain): boolean {
  return chain.every((link) => link.isCertain);
}

/** The shortest that is certain, else the shortest. */
function bestPath(graph: LoadGraph, from: string, to: string, isOpen: (link: Link) => boolean): Chain | undefined {
  return (
    shortestPath(graph, from, to, (link) => link.isCertain && isOpen(link)) ?? shortestPath(graph, from, to, isOpen)
  );
}

function shortestPath(graph: LoadGraph, from: string, to: string, isOpen: (link: Link) => boolean): Chain | undefined {
  const paths = new Map<string, Chain>([[from, []]]);
  for (const [module, path] of paths) {
    if (module === to) return path;
    for (const link of graph.linksFrom(module)) {
      if (!paths.has(link.to) && isOpen(link)) paths.set(link.to, [...path, link]);
    }
  }
  return undefined;
}
