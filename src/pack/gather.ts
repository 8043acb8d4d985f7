// Decides what goes into the archive.

import type { Distribution } from "../environment/distributions.js";
import { isAtOrBelow } from "../facts/references.js";
import { isInside } from "../files/paths.js";
import type { RunPlan } from "../repair/plan.js";
import type { Simulation } from "../simulate/result.js";
import { Boundary } from "./boundary.js";
import { Contents, type Guards } from "./contents.js";
import { type Entry, entryOf } from "./entry.js";
import { Inclusions } from "./inclusions.js";
import { Modules, memberOf } from "./modules.js";
import { Reach } from "./reach.js";
import { Selection } from "./selection.js";

export interface Choices {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly external: readonly string[];
}

export interface Gathered {
  readonly entry: Entry;
  readonly modules: Modules;
  readonly selection: Selection;
  readonly reach: Reach;
  readonly contents: Contents;
}

export function gather(
  plan: RunPlan,
  simulation: Simulation,
  { include, exclude, external }: Choices,
  guards: Pick<Guards, "output" | "isKey">,
): Gathered {
  const { launch } = plan;
  const { tree, interpreter } = launch.environment;
  const modules = new Modules(launch, simulation);
  const entry = entryOf(plan, modules);
  const { file, name, distribution } = entry.module;
  const boundary = new Boundary(launch, (!distribution && file) || launch.cwd, modules);
  const selection = new Selection(launch, modules, exclude, external);
  const reach = new Reach(modules, selection, boundary, interpreter.stdlibNames);
  const inclusions = new Inclusions(launch, modules, reach, boundary);

  if (file && plan.typed.main.kind === "script") boundary.admit(file);
  for (const word of include) inclusions.admit(word);
  reach.follow({ name, reason: "main", isNeeded: true });
  followComputedImports(simulation, modules, reach);
  for (const word of include) inclusions.add(word);

  const contents = new Contents(tree, modules, { ...guards, selection, boundary });
  for (const [name, bytes] of entry.bootstrap) {
    contents.add({ name, kind: "bootstrap", source: null, reason: `starts ${entry.module.name}` }, bytes);
  }
  for (const [module, reason] of reach.modules) contents.addModule(module, reason);
  for (const included of inclusions.files) contents.addIncluded(included);
  for (const module of reach.modules.keys()) if (!module.distribution) contents.addDataOf(module);
  for (const dependency of reach.distributions.keys()) contents.addDistribution(dependency);
  for (const own of ownDistributions(plan, modules, reach)) contents.addMetadata(own);
  return { entry, modules, selection, reach, contents };
}

/** The simulation has computed names that the syntax does not give away. */
function followComputedImports({ executions }: Simulation, modules: Modules, reach: Reach): void {
  for (const { spec, importedAt, ownership } of executions) {
    if (!spec || !importedAt || ownership === "stdlib") continue;
    const { execution, source, start } = importedAt;
    const importer = execution.name === "__main__" ? modules.main : modules.find(execution.name);
    if (!importer || (!reach.modules.has(importer) && execution.ownership !== "stdlib")) continue;
    if (modules.edgesOf(importer).some(({ name }) => isAtOrBelow(name, spec.name))) continue;
    const place = importer.file ? `${memberOf(importer)}:${source.positionOf(start).line}` : execution.name;
    reach.follow({ name: spec.name, reason: `imported by ${place}`, isNeeded: false });
  }
}

/** Programs ask for their own version and entry points, which an editable install or a build has written down. */
function ownDistributions({ launch }: RunPlan, { distributions }: Modules, reach: Reach): Distribution[] {
  const { tree } = launch.environment;
  const own = [...reach.modules.keys()].flatMap(({ file, distribution }) => (!distribution && file) || []);
  return distributions.all.filter((it) => {
    if (distributions.isInstalled(it) || distributions.named(it.key) !== it) return false;
    const folder = tree.realPath(it.checkout ?? it.site);
    return own.some((file) => isInside(tree.paths, folder, tree.realPath(file)));
  });
}
