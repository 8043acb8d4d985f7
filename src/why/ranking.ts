// The project's imports, by what deferring each would save.
import { topOf } from "../importlib/resolve.js";
import { groupBy } from "../support/collections.js";
import { INTERPRETER } from "./graph.js";
import { DeferralJudge } from "./judge.js";
import {
  type DeferralReport,
  deferralReport,
  type Source,
  type StartupReport,
  sourceOf,
  startupReport,
} from "./report.js";
import type { Startup } from "./startup.js";
import type { Saving, Weights } from "./weights.js";

/** Judging an import takes a few simulations. */
export const JUDGED_IMPORTS = 15;

export interface RankedImport extends Source, Partial<Omit<DeferralReport, keyof Source>> {
  /** The module that it names. */
  readonly imports: string;
  /** Counts only the modules that nothing else loads. */
  readonly saves: Saving;
}

/** A package that several imports load, so that none of them saves it alone. */
export interface SharedPackage {
  readonly name: string;
  readonly imports: number;
  readonly saves: Saving;
}

export interface Ranking extends StartupReport {
  /** Those that save anything, heaviest first. The first few say whether they are safe. */
  readonly imports: readonly RankedImport[];
  readonly shared: readonly SharedPackage[];
}

export function rankImports(startup: Startup, weights: Weights): Ranking {
  const { graph } = startup;
  const loaded = graph.loadedBy([INTERPRETER]);
  const sites = startup.sites.filter(({ statement, links }) => statement && loaded.has(links[0].from));
  const judge = new DeferralJudge(startup);
  const ranked = heaviestFirst(sites.map((site) => ({ site, saves: weights.savingOf(graph.lostWithout(site.links)) })));
  const imports = ranked.map(({ site, saves }, index) => {
    const [deferral] = index < JUDGED_IMPORTS ? judge.judgeTogether([site]) : [];
    const { to } = site.links.findLast(({ kind }) => kind !== "parent") ?? site.links[0];
    return { ...(deferral ? deferralReport(startup, deferral) : sourceOf(site.at)), imports: to, saves };
  });
  const foreign = sites.flatMap((site) => site.links.map((link) => ({ site, link })));
  const byPackage = groupBy(
    foreign.filter(({ link }) => (graph.executions.get(link.to)?.ownership ?? "project") !== "project"),
    ({ link }) => topOf(link.to),
  );
  const shared = [...byPackage].flatMap(([name, uses]) => {
    const count = new Set(uses.map(({ site }) => site)).size;
    return count > 1
      ? { name, imports: count, saves: weights.savingOf(graph.lostWithout(uses.map((it) => it.link))) }
      : [];
  });
  return { ...startupReport(startup, weights), imports, shared: heaviestFirst(shared) };
}

function heaviestFirst<Item extends { readonly saves: Saving }>(items: readonly Item[]): Item[] {
  const weightOf = ({ saves }: Item) => saves.milliseconds ?? saves.bytes;
  return items.filter(({ saves }) => saves.modules > 0).sort((a, b) => weightOf(b) - weightOf(a));
}
