// The graphs of a project and of a launch.
import type { ModuleGraph } from "../../check/graph.js";
import type { CheckReport } from "../../check/report.js";
import type { ChainLink, Finding } from "../../rules/finding.js";
import type { Execution, Simulation } from "../../simulate/result.js";
import { groupBy } from "../../support/collections.js";
import { displayPath } from "../terminal.js";
import { type Edge, type Graph, isWithin, merged } from "./model.js";

export function drawingOfProject({ modules, imports }: ModuleGraph, report: CheckReport): Graph {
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

export function drawingOfLaunch(
  { launch, executions, events }: Simulation,
  findings: readonly Finding[],
  isShown: (execution: Execution) => boolean,
): Graph {
  const shown = executions.filter((execution) => isShown(execution) || execution.state === "failed");
  const indexes = new Map<Execution | undefined, number>(shown.map((execution, index) => [execution, index]));
  const imports = [
    ...shown.map((module) => ({ at: module.importedAt, module })),
    ...events.filter((event) => event.kind === "import"),
  ];
  const edges = imports.flatMap(({ at, module }): Edge[] => {
    const [from, to] = [indexes.get(at?.execution), indexes.get(module)];
    return from === undefined || to === undefined ? [] : [{ from, to, style: "eager" }];
  });
  const nodes = shown.map(({ name, file, state }) => ({
    name,
    label: name === "__main__" && file ? `${displayPath(file, launch.cwd)} (__main__)` : name,
    status: state === "failed" ? ("fails" as const) : ("ok" as const),
  }));
  return withCrashes({ nodes, edges }, findings, ({ module }) =>
    indexes.get(shown.findLast(({ name }) => name === module)),
  );
}

/** Marks the way round each crashing cycle. A step of it that is no import of the graph is marked as indirect. */
function withCrashes(
  { nodes, edges }: Graph,
  findings: readonly Pick<Finding, "cycle">[],
  placeOf: (link: ChainLink) => number | undefined,
): Graph {
  const outgoing = groupBy(edges, ({ from }) => from);
  // `import shop.cart` imports `shop` too.
  const imports = (from: number, to: number) =>
    outgoing.get(from)?.some((edge) => !edge.isIndirect && isWithin(nodes[edge.to]?.name ?? "", nodes[to]?.name ?? ""));
  const marks = findings.flatMap(({ cycle = [] }) => {
    const places = cycle.flatMap((link) => placeOf(link) ?? []);
    return places.map((from, step): Edge => {
      const to = places[(step + 1) % places.length] ?? from;
      return { from, to, style: step === places.length - 1 ? "crash" : "cycle", isIndirect: !imports(from, to) };
    });
  });
  return { nodes, edges: merged([...edges, ...marks]) };
}
