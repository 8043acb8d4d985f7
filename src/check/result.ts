import type { DiskEnvironment } from "../environment/open.js";
import { lineageOf } from "../project/projects.js";
import { type Analysis, conclude, predict } from "./analyze.js";
import type { CheckRequest, CheckResult } from "./check.js";
import { graphOf } from "./graph.js";
import type { OnProgress } from "./project-simulator.js";

export function computeResult(
  environment: DiskEnvironment,
  request: CheckRequest,
  onProgress?: OnProgress,
): CheckResult {
  return resultOf(conclude(predict(environment, request, { onProgress })), request);
}

export function resultOf({ report, inventory, environment }: Analysis, { withGraph }: CheckRequest): CheckResult {
  const { tree, sources } = environment;
  const lineage = lineageOf(inventory.project);
  // A monorepo has one baseline, wherever the check begins.
  const owner = lineage.find(({ settings }) => settings.baseline !== undefined);
  const { folder } = owner ?? lineage.at(-1) ?? inventory.project;
  return {
    report,
    projectFolder: folder,
    baseline: owner?.settings.baseline === undefined ? null : tree.paths.resolve(folder, owner.settings.baseline),
    graph: graphOf(sources, withGraph ? inventory.modules : []),
  };
}
