import { isAtOrBelow } from "../facts/references.js";
import { type Edge, memberOf, packageOf, sourceModuleOf } from "../fix/member.js";
import { projectAround } from "../fix/project-files.js";
import { breaks, gravest, type Objection } from "../fix/safety/objection.js";
import { memoize } from "../support/collections.js";
import type { Alias } from "../syntax/ast.js";
import { type Attempt, attemptDeferral } from "./deferral.js";
import type { Link } from "./graph.js";
import { hazardsOf } from "./hazards.js";
import type { Site } from "./sites.js";
import type { Startup } from "./startup.js";

export interface Deferral {
  readonly site: Site;
  /** Those of the site's links that it takes away. */
  readonly links: readonly Link[];
  /** Undefined where no edit would serve. */
  readonly edit: (Omit<Attempt, "objection"> & { readonly edge: Edge }) | undefined;
  /** Undefined if it is safe. */
  readonly objection: Objection | undefined;
}

export class DeferralJudge {
  /** `isUnwanted` picks the links that are to go. Names that make no such link stay where they are. */
  constructor(
    private readonly startup: Startup,
    private readonly isUnwanted: (link: Link) => boolean = () => true,
  ) {}

  /** What one import alone would not keep out, several may, so each answers for its part of all that is lost. */
  judgeTogether(sites: readonly Site[]): Deferral[] {
    const { startup } = this;
    const { graph } = startup;
    const allLost = new Set(graph.lostWithout(sites.flatMap((site) => this.removalOf(site).links)));
    return sites.map((site) => {
      const { edge, links } = this.removalOf(site);
      if (edge === undefined) return { site, links, edit: undefined, objection: breaks(whyFixed(site)) };
      const isLost = ({ to }: Link) => allLost.has(to);
      const lost = graph.loadedBy(
        links.filter(isLost).map(({ to }) => to),
        isLost,
      );
      const project = projectAround(startup.launch.environment, edge);
      const hazard = gravest(hazardsOf(startup, project, { edge, links, lost }));
      if (hazard?.isCertain) return { site, links, edit: undefined, objection: hazard };
      const attempt = this.attemptAt(site);
      if ("form" in attempt) return { site, links, edit: { ...attempt, edge }, objection: hazard ?? attempt.objection };
      return { site, links, edit: undefined, objection: breaks((hazard ?? attempt).reason) };
    });
  }

  private readonly attemptAt = memoize((site: Site) => {
    const { edge, links } = this.removalOf(site);
    return attemptDeferral(this.startup, { edge: edge as Edge, links });
  });

  private readonly removalOf = memoize(({ at, statement, links }: Site): { edge?: Edge; links: readonly Link[] } => {
    const member = memberOf(this.startup.launch.environment, at.execution);
    if (!statement || !member) return { links };
    const source = statement.kind === "ImportFrom" ? `${sourceModuleOf(statement, packageOf(at.execution))}.` : "";
    const linksOf = (alias: Alias) => links.filter(({ to }) => isAtOrBelow(source + alias.name, to));
    const blamed = statement.names.filter((alias) => linksOf(alias).some(this.isUnwanted));
    // A star loads submodules that it does not name.
    const aliases = blamed.length > 0 ? blamed : statement.names;
    const staying = statement.names.filter((alias) => !aliases.includes(alias)).flatMap(linksOf);
    return { edge: { ...member, statement, aliases }, links: links.filter((link) => !staying.includes(link)) };
  });
}

function whyFixed({ at, links: [{ kind, frames }] }: Site): string {
  if (at.functionName) return `it is in ${at.functionName}(), which start-up calls anyway`;
  if (frames.length > 1) return "it is a call, which start-up makes anyway";
  if (kind === "lazy") return "the import is lazy already, and start-up uses its name here";
  return kind === "string" ? "it imports by a name in a string" : "its file is in an archive";
}
