import type { ModuleGraph } from "../../check/graph.js";
import type { CheckReport } from "../../check/report.js";
import { withCrashes } from "./crashes.js";
import type { Graph } from "./model.js";

export function graphOfProject({ modules, imports }: ModuleGraph, report: CheckReport): Graph {
  const statuses = new Map(report.modules.map(({ file, outcome }) => [file, outcome.status]));
  const places = new Map(modules.map(({ file }, place) => [file, place]));
  const nodes = modules.map(({ name, file, isOutside }) => ({
    name,
    status: statuses.get(file) ?? "ok",
    ...(isOutside && { isOutside }),
  }));
  const edges = imports.map(({ from, to, timing }) => ({ from, to, style: timing }));
  return withCrashes({ nodes, edges }, report.findings, ({ file }) => places.get(file));
}
