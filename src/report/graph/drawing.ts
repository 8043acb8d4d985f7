// A module graph, ready to be written in any notation.
import type { ModuleGraph } from "../../check/graph.js";
import type { CheckReport } from "../../check/report.js";
import type { ChainLink, Finding } from "../../rules/finding.js";
import type { Execution, Simulation } from "../../simulate/result.js";
import { displayPath } from "../terminal.js";

/** `cycle` leads to a crash, and `crash` is the import that crashes. */
export type EdgeStyle = "plain" | "deferred" | "cycle" | "crash";

export interface Drawing {
  readonly nodes: readonly { readonly label: string; readonly fails: boolean }[];
  /** `from` and `to` are places in `nodes`. */
  readonly edges: readonly Edge[];
}

interface Edge {
  readonly from: number;
  readonly to: number;
  readonly style: EdgeStyle;
}

export function drawingOfProject({ modules, imports }: ModuleGraph, report: CheckReport): Drawing {
  const failing = new Set(report.modules.filter(({ outcome }) => outcome.status === "fails").map(({ file }) => file));
  const indexes = new Map(modules.map(({ file }, index) => [file, index]));
  const edges = imports.map(
    ({ from, to, isDeferred }): Edge => ({ from, to, style: isDeferred ? "deferred" : "plain" }),
  );
  return {
    nodes: modules.map(({ name, file }) => ({ label: name, fails: failing.has(file) })),
    edges: merged([...edges, ...cycleEdges(report.findings, ({ file }) => indexes.get(file))]),
  };
}

export function drawingOfLaunch(
  { launch, executions, events }: Simulation,
  findings: readonly Finding[],
  isShown: (execution: Execution) => boolean,
): Drawing {
  const shown = executions.filter((execution) => isShown(execution) || execution.state === "failed");
  const indexes = new Map<Execution | undefined, number>(shown.map((execution, index) => [execution, index]));
  const imports = [
    ...shown.map((module) => ({ at: module.importedAt, module })),
    ...events.filter((event) => event.kind === "import"),
  ];
  const edges = imports.flatMap(({ at, module }) =>
    edgeBetween(indexes.get(at?.execution), indexes.get(module), "plain"),
  );
  const indexOf = ({ module }: ChainLink) => indexes.get(shown.findLast(({ name }) => name === module));
  return {
    nodes: shown.map(({ name, file, state }) => ({
      label: name === "__main__" && file ? `${displayPath(file, launch.cwd)} (__main__)` : name,
      fails: state === "failed",
    })),
    edges: merged([...edges, ...cycleEdges(findings, indexOf)]),
  };
}

function cycleEdges(
  findings: readonly Pick<Finding, "cycle">[],
  indexOf: (link: ChainLink) => number | undefined,
): Edge[] {
  return findings.flatMap(({ cycle = [] }) => {
    const nodes = cycle.map(indexOf).filter((index) => index !== undefined);
    return nodes.flatMap((from, at) =>
      at === nodes.length - 1 ? edgeBetween(from, nodes[0], "crash") : edgeBetween(from, nodes[at + 1], "cycle"),
    );
  });
}

function edgeBetween(from: number | undefined, to: number | undefined, style: EdgeStyle): Edge[] {
  return from === undefined || to === undefined || from === to ? [] : [{ from, to, style }];
}

/** One edge for each pair, in the style that matters most. */
function merged(edges: readonly Edge[]): Edge[] {
  const byPair = new Map<string, Edge>();
  for (const edge of edges) {
    const pair = `${edge.from} ${edge.to}`;
    if (byPair.get(pair)?.style !== "crash") byPair.set(pair, edge);
  }
  return [...byPair.values()];
}
