import type { ModuleGraph } from "../../check/graph.js";
import type { CheckReport } from "../../check/report.js";
import type { Environment } from "../../environment/environment.js";
import { packageVersion } from "../../files/assets.js";
import { renderGithub } from "../../report/check/github.js";
import { renderSarif } from "../../report/check/sarif.js";
import { renderCheck, renderConcise } from "../../report/check/text.js";
import { drawingOfProject } from "../../report/graph/drawing.js";
import { notations } from "../../report/graph/notations.js";
import { colorsFor, printableJson } from "../../report/terminal.js";
import type { CheckFlags } from "../definitions/check.js";

export function wantsGraph({ format }: CheckFlags): boolean {
  return format === "dot" || format === "mermaid";
}

export function renderReport(report: CheckReport, graph: ModuleGraph, cwd: string, flags: CheckFlags): string {
  const { format = flags.json ? "json" : "text", verbose = false } = flags;
  switch (format) {
    case "text":
      return renderCheck(report, { cwd, color: colorsFor(process.stdout), verbose });
    case "concise":
      return renderConcise(report, cwd);
    case "json":
      return `${printableJson(report)}\n`;
    case "sarif":
      return renderSarif(report, cwd, packageVersion());
    case "github":
      return renderGithub(report, cwd, process.env.GITHUB_WORKSPACE || cwd);
    case "dot":
    case "mermaid":
      return notations[format](drawingOfProject(graph, report));
  }
}

export async function writeHtml(
  file: string,
  report: CheckReport,
  { sources }: Environment,
  cwd: string,
): Promise<void> {
  const { checkPage } = await import("../../report/html/check-page.js");
  const { writePage } = await import("../../report/html/page.js");
  writePage(file, checkPage(report, { sources, cwd }));
}
