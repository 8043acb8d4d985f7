import type { RunPlan } from "../../repair/plan.js";
import { colorsFor } from "../../report/terminal.js";
import { renderCalls, renderComparison, renderImports, type TraceView } from "../../report/trace-text.js";
import { UsageError } from "../../support/errors.js";
import { ownCodeOf } from "../../tools/own-code.js";
import { callGraphOf, chromeTraceOf } from "../../tools/trace/formats.js";
import { SPAN_LIMIT, type Timeline } from "../../tools/trace/timeline.js";
import type { Action } from "../command.js";
import type { RepairOptions } from "../definitions/run.js";
import { observe, outputTo, planForTool } from "../observing.js";
import { say } from "../say.js";

interface TraceOptions extends RepairOptions {
  readonly compare?: boolean;
  readonly calls?: boolean;
  readonly lines?: boolean;
  readonly all?: boolean;
  readonly output?: string;
  readonly dot?: string;
}

export const action: Action<TraceOptions> = async (invocation) => {
  const { options } = invocation;
  const isOutputDot = options.dot === undefined && /\.(dot|gv)$/.test(options.output ?? "");
  const writeGraph = outputTo(isOutputDot ? options.output : options.dot, "call-graph");
  const writeTrace = outputTo(isOutputDot ? undefined : options.output, "trace");
  const showsCalls = options.calls || writeGraph !== undefined;
  const followsCode = showsCalls || options.lines;
  if (options.compare && followsCode)
    throw new UsageError("--compare is about imports, and goes without --calls, --lines and --dot");
  const plan = await planForTool(invocation);
  const { launch } = plan;
  const compare = options.compare ? await comparerFor(plan) : undefined;
  return observe<Timeline>(plan, options, {
    name: followsCode ? "trace_calls" : "trace_imports",
    settings: { lines: options.lines ?? false, spanLimit: writeTrace ? SPAN_LIMIT : 0 },
    async present(timeline) {
      writeGraph?.(callGraphOf(timeline));
      writeTrace?.(chromeTraceOf(timeline, followsCode ? "call" : "import"));
      if (writeTrace && timeline.spans.length > SPAN_LIMIT)
        await say(`the Chrome trace is thinned after ${SPAN_LIMIT} calls`);
      const view = { launch, color: colorsFor(process.stderr), showsAll: options.all ?? false };
      if (followsCode) return showsCalls ? renderCalls(timeline, view) : "";
      return renderImports(timeline, view) + (compare ? `\n${compare(timeline, view)}` : "");
    },
  });
};

/** Predicts before the program runs, since it may change its own files. */
async function comparerFor(plan: RunPlan): Promise<(timeline: Timeline, view: TraceView) => string> {
  const { simulate } = await import("../../simulate/simulate.js");
  const { compareTrace } = await import("../../tools/trace/compare.js");
  const { underRun } = await import("../../repair/trial.js");
  const simulation = simulate(plan.launch, { ...underRun, shareMainAs: plan.sharesMain ? plan.realName : undefined });
  return (timeline, view) => renderComparison(compareTrace(timeline, simulation, ownCodeOf(plan.launch)), view);
}
