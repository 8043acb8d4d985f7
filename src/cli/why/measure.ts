import { join } from "node:path";
import type { RunPlan } from "../../repair/plan.js";
import { executePlan } from "../../runtime/launch/execute.js";
import { UsageError } from "../../support/errors.js";
import { ownCodeOf } from "../../tools/own-code.js";
import { withScratchFolder } from "../../tools/scratch.js";
import { type Timeline, type TraceTree, treesOf } from "../../tools/trace/timeline.js";
import type { LoadTree } from "../../why/weights.js";
import { readReport } from "../observing.js";
import { say } from "../say.js";

const NANOSECONDS_IN_MILLISECOND = 1e6;

/** Runs the launch once, without its standard output. */
export async function measureImports(plan: RunPlan): Promise<LoadTree[]> {
  const timeline = await withScratchFolder(async (folder) => {
    const report = join(folder, "report");
    const tool = { name: "trace_imports", settings: { ownCode: ownCodeOf(plan.launch), report, spanLimit: 0 } };
    await executePlan(plan, { tool, discardsOutput: true });
    return readReport<Timeline>(report);
  });
  if (!timeline) throw new UsageError("cannot measure: the program ended without running its exit handlers");
  if (timeline.exception) await say(`the program ended with ${timeline.exception}, so the times are those up to then`);
  return treesOf(timeline).map(loadTreeOf);
}

/** Main's own time is the program's work, so it counts for its imports alone. */
function loadTreeOf({ node, children }: TraceTree): LoadTree {
  const trees = children.map(loadTreeOf);
  const ofImports = trees.reduce((sum, { weight }) => sum + weight, 0);
  const weight = node.name === "__main__" ? ofImports : node.time / NANOSECONDS_IN_MILLISECOND;
  return { name: node.name, weight, children: trees };
}
