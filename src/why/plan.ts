// The fewest imports of the project that keep a module out of start-up, and whether each is safe to defer.
import type { Environment } from "../environment/environment.js";
import { hasBehaviour } from "../environment/versions.js";
import { INTERPRETER, type Link } from "./graph.js";
import { type Deferral, DeferralJudge } from "./judge.js";
import { minimumCut } from "./minimum-cut.js";
import type { Site } from "./sites.js";
import type { Startup } from "./startup.js";

export interface Plan {
  /** Empty if something other than the project's files loads the module. */
  readonly deferrals: readonly Deferral[];
  /** Imports that would have done as well or better, had they been safe. */
  readonly passedOver: readonly Deferral[];
}

/** An import that is safe is chosen over any likely number of those that are less so. */
const COSTS = { safe: 1, onlyOnLaterPython: 1e2, inDoubt: 1e4, breaks: 1e6 } as const;

export function planFor(startup: Startup, target: string): Plan {
  const loaders = startup.graph.loadersOf(target);
  const leadsThere = ({ from, to }: Link) => loaders.has(to) && from !== target;
  const judge = new DeferralJudge(startup, leadsThere);
  const judged = new Map<Site, Deferral>();
  const costOf = (site: Site) => costOfDeferral(startup, judged.get(site));
  // Only the imports in a cut are judged, since each takes a simulation. A cost never falls, so this ends.
  for (;;) {
    const cut = cheapestSites(startup, target, leadsThere, costOf);
    const dearer = judge.judgeTogether(cut).filter((deferral) => {
      const [earlier, now] = [costOf(deferral.site), costOfDeferral(startup, deferral)];
      if (now >= earlier) judged.set(deferral.site, deferral);
      return now > earlier;
    });
    if (dearer.length > 0) continue;
    const deferrals = cut.map((site) => judged.get(site) as Deferral);
    return { deferrals, passedOver: [...judged.values()].filter((it) => it.objection && !cut.includes(it.site)) };
  }
}

function costOfDeferral({ launch }: Startup, deferral: Deferral | undefined): number {
  if (deferral?.objection) return deferral.objection.isCertain ? COSTS.breaks : COSTS.inDoubt;
  return deferral && !takesEffect(launch.environment, deferral) ? COSTS.onlyOnLaterPython : COSTS.safe;
}

/** Whether the interpreter at hand would honour the edit. */
export function takesEffect({ interpreter }: Environment, { edit }: Deferral): boolean {
  return edit?.form !== "lazy-modules" || hasBehaviour(interpreter.minor, "lazyImports");
}

/** Each site is a node between its module and those that it loads, so that one arc stands for all its links. */
function cheapestSites(
  { graph, sites }: Startup,
  target: string,
  leadsThere: (link: Link) => boolean,
  costOf: (site: Site) => number,
): Site[] {
  const relevant = sites.filter(({ links }) => links.some(leadsThere));
  const siteOf = new Map(relevant.flatMap((site) => site.links.map((link) => [link, site])));
  const arcs = [
    ...relevant.map((site) => ({ from: site.links[0].from, to: site, cost: costOf(site) })),
    ...graph.links
      .filter(leadsThere)
      .map((link) => ({ from: siteOf.get(link) ?? link.from, to: link.to, cost: Infinity })),
  ];
  const cut = minimumCut<string | Site, (typeof arcs)[number]>(arcs, INTERPRETER, target) ?? [];
  return cut.flatMap(({ to }) => (typeof to === "string" ? [] : to));
}
