// The graph of the modules that a launch executes.
import { parsedModule } from "../../facts/files.js";
import { importAt } from "../../facts/imports.js";
import { topOf } from "../../importlib/resolve.js";
import type { Launch } from "../../launch/launch.js";
import type { Finding } from "../../rules/finding.js";
import type { Execution, Simulation, StackFrame } from "../../simulate/result.js";
import type { SyntaxProblem } from "../../syntax/module.js";
import type { Ending } from "../launch-ending.js";
import type { LaunchPicture } from "../launch-picture.js";
import { displayPath } from "../terminal.js";
import { withCrashes } from "./crashes.js";
import type { Edge, Graph, GraphNode } from "./model.js";

/** An edge whose ends may not be drawn. A string is a lazily imported module that never loads. */
interface Link extends Pick<Edge, "style" | "isIndirect"> {
  readonly from: Execution | undefined;
  readonly to: Execution | string;
}

export function graphOfLaunch({ simulation, ending, isShown }: LaunchPicture, findings: readonly Finding[]): Graph {
  const loads = simulation.events.filter((event) => event.kind === "begin" || event.kind === "uncompiled");
  const shown = [...new Set(loads.map(({ module }) => module))].filter(isShown);
  const links = [...importLinks(simulation), ...lazyLinks(simulation), ...otherLinks(simulation, isShown)].filter(
    ({ from }) => from && isShown(from),
  );
  const unloaded = new Set(links.flatMap(({ to }) => (typeof to === "string" ? to : [])));
  const places = new Map<Execution | string | undefined, number>(
    [...shown, ...unloaded].map((it, place) => [it, place]),
  );
  const problems = new Map(loads.map((load) => [load.module, "problem" in load ? load.problem : undefined]));
  const nodes = [
    ...shown.map((execution) => nodeOf(execution, problems.get(execution), simulation, ending)),
    ...[...unloaded].map((name): GraphNode => ({ name, status: "ok", isOutside: true })),
  ];
  const edges = links.flatMap((link) => {
    const [from, to] = [places.get(link.from), places.get(link.to)];
    return from === undefined || to === undefined ? [] : { ...link, from, to };
  });
  return withCrashes({ nodes, edges }, findings, ({ module }) =>
    places.get(shown.findLast(({ name }) => name === module)),
  );
}

function nodeOf(
  execution: Execution,
  problem: SyntaxProblem | undefined,
  { launch, outcome }: Simulation,
  ending: Ending,
): GraphNode {
  const { name, file, state } = execution;
  const label = name === "__main__" && file ? `${displayPath(file, launch.cwd)} (__main__)` : name;
  if (problem) {
    const { exception, line, column } = problem;
    return { name, label: `${label} (${exception} at line ${line} column ${column})`, status: "fails" };
  }
  const hasFailed = state === "failed" && !ending.exited?.has(execution);
  if (outcome.status !== "unknown") return { name, label, status: hasFailed ? "fails" : "ok" };
  const isInDoubt = hasFailed || ending.stack.some((frame) => frame.execution === execution);
  return { name, label, status: isInDoubt ? "unknown" : "ok" };
}

function importLinks({ events, launch }: Simulation): Link[] {
  const lazyPackages = new Set(events.flatMap((event) => (event.kind === "lazy-import" ? topOf(event.name) : [])));
  return events
    .filter((event) => event.kind === "import")
    .map(({ at, lazyAt, module: to }) => {
      if (lazyAt) return { from: lazyAt.execution, to, style: "lazy" };
      // A lazily imported submodule loads when anyone first asks its package for it.
      const isAsked = to.name.includes(".") && lazyPackages.has(topOf(to.name)) && !isAtImport(launch, at);
      return { from: at.execution, to, style: isAsked ? "lazy" : "eager", isIndirect: isAsked };
    });
}

function lazyLinks({ events, executions, launch }: Simulation): Link[] {
  const imported = events.flatMap((event) =>
    event.kind === "import" || event.kind === "uncompiled" ? event.module : [],
  );
  const loaded = new Map([...imported, ...executions].map((execution) => [execution.name, execution]));
  return events
    .filter((event) => event.kind === "lazy-import")
    .filter(({ name }) => !launch.startup.loadedModules.includes(name))
    .map(({ at, name }) => ({ from: at.execution, to: loaded.get(name) ?? name, style: "lazy" }));
}

/** To the modules that no import of a shown module names: parent packages, and those that a library loads. */
function otherLinks({ events, launch }: Simulation, isShown: (execution: Execution) => boolean): Link[] {
  const named = new Set(
    events.flatMap((it) => (it.kind === "import" && !it.wasLoaded && isShown(it.at.execution) ? it.module : [])),
  );
  return events.flatMap((event): Link[] => {
    if ((event.kind !== "begin" && event.kind !== "uncompiled") || named.has(event.module)) return [];
    const frame = isShown(event.module) && event.stack.findLast(({ execution }) => isShown(execution));
    if (!frame) return [];
    const isIndirect = frame !== event.stack.at(-1) || !isAtImport(launch, frame);
    return [{ from: frame.execution, to: event.module, style: "eager", isIndirect }];
  });
}

/** Code without a file is taken to be. */
function isAtImport({ environment }: Launch, frame: StackFrame): boolean {
  const parsed = parsedModule(environment.sources, frame.source.path);
  return !parsed || importAt(parsed, frame) !== undefined;
}
