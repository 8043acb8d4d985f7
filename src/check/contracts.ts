// `[tool.mainspring.never-loads]`: the modules that importing another must not load.
import { resolveName, topOf } from "../importlib/resolve.js";
import { searchPathOf } from "../launch/create.js";
import { quoteWord } from "../launch/shell.js";
import { lineageOf, type Project } from "../project/projects.js";
import type { Module, Start } from "../project/subject.js";
import { chainOf, distinctBy, isFile, locate, projectFrame } from "../rules/compose.js";
import { closestName } from "../rules/spelling.js";
import { simulate } from "../simulate/simulate.js";
import { type Chain, chainsTo, isCertain } from "../why/chains.js";
import { LoadGraph, MAIN } from "../why/graph.js";
import type { Simulated } from "./analyze.js";
import { type CheckFinding, plainFinding } from "./report.js";

const RULE = "unwanted-import";

/** A contract holds for its whole project, so it is judged whichever of the project's files are checked. */
export function unwantedImports(simulated: Pick<Simulated, "inventory" | "simulator">): CheckFinding[] {
  const { inventory, simulator } = simulated;
  const { paths } = simulator.exact.environment.tree;
  const members = new Map<Project, Module[]>();
  for (const module of inventory.modules) {
    for (const project of lineageOf(inventory.projects.of(paths.dirname(module.file)))) {
      if (project.settings.neverLoads.size > 0) members.get(project)?.push(module) ?? members.set(project, [module]);
    }
  }
  return [...members].flatMap(([project, modules]) =>
    [...project.settings.neverLoads].flatMap(([name, unwanted]) => {
      const start = startOf(simulated, name, modules);
      if (start === undefined) return unknownKey(project, name, modules);
      const { assuming } = simulator;
      const graph = new LoadGraph(simulate(assuming.launchOf(start), { ...assuming.options, importStacks: true }));
      return unwanted.flatMap((target) => breaches(project, name, target, chainsTo(graph, target, MAIN)));
    }),
  );
}

/** On the path of the module itself if it is being checked, else on that of a neighbour. */
function startOf({ simulator }: Pick<Simulated, "simulator">, name: string, modules: readonly Module[]) {
  const nearestFirst = [
    ...modules.filter((it) => it.name === name),
    ...modules.filter((it) => topOf(it.name) === topOf(name)),
    ...modules,
  ];
  const starts = distinctBy(nearestFirst, ({ start }) => start.path).map(({ start }): Start => {
    return { kind: "import", path: start.path, name };
  });
  return starts.find((start) => {
    const launch = simulator.exact.launchOf(start);
    return resolveName(launch.startup.finder, name, searchPathOf(launch)).lookup.kind !== "missing";
  });
}

/** One finding for each line of the project by which the unwanted module comes in. */
function breaches(project: Project, name: string, target: string, chains: readonly Chain[]): CheckFinding[] {
  const ways = chains.map((chain) => {
    const frames = chain.flatMap((link) => link.frames).filter(({ source }) => isFile(source.path));
    return { chain, frames, at: projectFrame(frames) };
  });
  return distinctBy(ways, ({ at }) => at && `${at.source.path}:${at.start}`).map(({ chain, frames, at }) =>
    plainFinding({
      rule: RULE,
      severity: isCertain(chain) ? "error" : "warning",
      ...(at ? locate(at) : placeOfKey(project, name)),
      message: `importing ${name} ${isCertain(chain) ? "loads" : "may load"} ${target}`,
      chain: chainOf(frames),
      cause: `never-loads, in pyproject.toml, forbids ${target} to ${name}`,
      notes: isCertain(chain) ? [] : ["whether it does is decided at run time"],
      remedy: `defer the import: mainspring why ${quoteWord(target)} --from -c ${quoteWord(`import ${name}`)} says where that is safe`,
    }),
  );
}

function unknownKey(project: Project, name: string, modules: readonly Module[]): CheckFinding {
  const names = modules.map((module) => module.name);
  const nearest = closestName(name, names) ?? names.find((it) => it.endsWith(`.${name}`) || name.endsWith(`.${it}`));
  return plainFinding({
    rule: RULE,
    severity: "error",
    ...placeOfKey(project, name),
    message: `never-loads names "${name}", which is no module`,
    cause: "a contract for a module that does not exist checks nothing",
    remedy: nearest === undefined ? "write the name by which the module is imported" : `did you mean "${nearest}"?`,
  });
}

function placeOfKey({ pyproject }: Project, name: string) {
  const lines = pyproject?.text.split("\n") ?? [];
  const section = lines.findIndex((line) => line.includes("never-loads"));
  const index = lines.findIndex((line, at) => at >= section && line.split("#")[0]?.includes(name));
  const excerpt = lines[index];
  return { file: pyproject?.file ?? null, ...(excerpt === undefined ? { line: null } : { line: index + 1, excerpt }) };
}
