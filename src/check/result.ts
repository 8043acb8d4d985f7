import { lineageOf } from "../project/projects.js";
import type { Analysis } from "./analyze.js";
import type { CheckRequest, CheckResult } from "./check.js";
import { projectGraph } from "./graph.js";

export function resultOf({ report, inventory, environment }: Analysis, { withGraph }: CheckRequest): CheckResult {
  const { tree } = environment;
  const lineage = lineageOf(inventory.project);
  // A monorepo has one baseline, wherever the check begins.
  const owner = lineage.find(({ settings }) => settings.baseline !== undefined);
  const { folder } = owner ?? lineage.at(-1) ?? inventory.project;
  return {
    report,
    projectFolder: folder,
    baseline: owner?.settings.baseline === undefined ? null : tree.paths.resolve(folder, owner.settings.baseline),
    graph: projectGraph(environment, withGraph ? inventory.modules : [], report),
  };
}
