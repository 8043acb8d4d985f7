import type { DiskEnvironment } from "../environment/open.js";
import { lineageOf } from "../project/projects.js";
import { type Analysis, analyze } from "./analyze.js";
import type { Answer, Question } from "./check.js";
import { graphOf } from "./graph.js";
import type { OnProgress } from "./project-simulator.js";

export function computeAnswer(environment: DiskEnvironment, question: Question, onProgress?: OnProgress): Answer {
  return answerOf(analyze(environment, question.operands, question.cwd, onProgress), question);
}

export function answerOf({ report, inventory, environment }: Analysis, { withGraph }: Question): Answer {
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
