// What `--html` and the graph formats do, for every command that has them. The renderers are loaded on use.
import type { ModuleGraph } from "../check/graph.js";
import type { CheckReport } from "../check/report.js";
import { checkOutput, writeOutput } from "../files/outputs.js";
import type { Graph } from "../report/graph/model.js";
import type { PageContext } from "../report/html/finding.js";
import { UsageError } from "../support/errors.js";
import type { PictureFlags } from "./definitions/pictures.js";
import { say } from "./say.js";

const STANDARD_OUTPUT = "-";

export function wantsPicture(flags: PictureFlags): boolean {
  return notationOf(flags) !== undefined || flags.html !== undefined;
}

/** Whether a picture takes the place of the usual output. */
export function printsPicture(flags: PictureFlags): boolean {
  return notationOf(flags) !== undefined || flags.html === STANDARD_OUTPUT;
}

/** Refuses what cannot be carried out, before any work is done. */
export function checkPictureFlags(flags: PictureFlags): void {
  const { html, depth, json, format } = flags;
  const stray = (["focus", "depth", "cycles"] as const).find((name) => flags[name] !== undefined);
  if (stray && !notationOf(flags)) throw new UsageError(`--${stray} needs --format dot or --format mermaid`);
  if (depth !== undefined && !/^[1-9]\d*$/.test(depth))
    throw new UsageError(`--depth needs a whole number from 1 up, not '${depth}'`);
  if (html === STANDARD_OUTPUT && (json || format))
    throw new UsageError(`--html - and --${json ? "json" : "format"} cannot both have standard output`);
  if (html === undefined || html === STANDARD_OUTPUT) return;
  if (html === "") throw new UsageError("--html needs the name of the page to write, or - for standard output");
  // As in `--html app.py`, with the page's name forgotten.
  if (/\.(py[cwiz]?|toml|zip)$/i.test(html))
    throw new UsageError(`--html needs the name of the page to write, not ${html}`);
  checkOutput(html, "page");
}

export function writePage(file: string, text: string): void {
  if (file === STANDARD_OUTPUT) process.stdout.write(text);
  else writeOutput(file, "page", text);
}

/** Does nothing unless `--format` names a notation. */
export async function printGraph(draw: () => Graph, flags: PictureFlags): Promise<void> {
  const notation = notationOf(flags);
  if (!notation) return;
  const { notations } = await import("../report/graph/notations.js");
  const { adviceOn, viewOf } = await import("../report/graph/view.js");
  const whole = draw();
  const view = { ...flags, depth: flags.depth === undefined ? undefined : Number(flags.depth) };
  // The advice comes first: a reader of the pipe, such as `dot`, may take minutes.
  const advice = adviceOn(whole, view, notation);
  if (advice) await say(advice);
  process.stdout.write(notations[notation](viewOf(whole, view)));
}

export async function drawProject(
  report: CheckReport,
  modules: ModuleGraph,
  context: PageContext,
  flags: PictureFlags,
): Promise<void> {
  const { graphOfProject } = await import("../report/graph/project.js");
  const graph = graphOfProject(modules, report);
  await printGraph(() => graph, flags);
  if (flags.html === undefined) return;
  const { checkPage } = await import("../report/html/check-page.js");
  writePage(flags.html, checkPage(report, graph, context));
}

function notationOf({ format }: PictureFlags): "dot" | "mermaid" | undefined {
  return format === "dot" || format === "mermaid" ? format : undefined;
}
