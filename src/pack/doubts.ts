// What may go wrong in the archive although its launch simulates well.

import type { Distribution } from "../environment/distributions.js";
import { isAtOrBelow } from "../facts/references.js";
import type { PythonCommand } from "../launch/launch.js";
import { quoteWord } from "../launch/shell.js";
import type { Simulation } from "../simulate/result.js";
import type { Choices, Gathered } from "./gather.js";
import { type Module, memberOf, moduleNameOf } from "./modules.js";
import type { DynamicCall } from "./references.js";
import type { DynamicImport } from "./result.js";
import { moduleNameIn } from "./selection.js";

const CODE = /\.(py[cdi]?|pth|pxd|pyx|so|[ch])$|py\.typed$/;

/** The computed imports that neither the simulation nor the user has settled. */
export function dynamicImportsOf(gathered: Gathered, { events }: Simulation, choices: Choices): DynamicImport[] {
  const { modules, reach } = gathered;
  const chosen = [...choices.include, ...choices.exclude, ...choices.external];
  const named = chosen.map((word) => moduleNameIn(word.replace(/\/(\*.*)?$/, "").replaceAll("/", ".")));
  const simulated = events.flatMap((event) => (event.kind === "import" ? [event.at] : []));
  const isSettled = (call: DynamicCall, { file }: Module) =>
    named.some(
      (name) => call.package !== undefined && (isAtOrBelow(call.package, name) || isAtOrBelow(name, call.package)),
    ) ||
    (!call.isInFunction && simulated.some((at) => at.source.path === file && at.start === call.start));

  return [...reach.modules.keys()].flatMap((module) => {
    const source = modules.parsed(module)?.source;
    const calls = modules.referencesOf(module).dynamicCalls.filter((call) => !isSettled(call, module));
    return calls.map((call) => ({
      file: memberOf(module),
      line: source?.positionOf(call.start).line ?? 1,
      call: source?.text.slice(call.start, call.end).replace(/\s+/g, " ") ?? "",
      package: call.package ?? null,
      distribution: module.distribution?.name ?? null,
    }));
  });
}

export function warningsOf(gathered: Gathered, { flags, args }: PythonCommand): string[] {
  const { modules, distributions } = gathered.reach;
  const own = [...modules.keys()].filter(({ distribution }) => !distribution);
  return [
    ...own.flatMap((module) => [...fileWarnings(gathered, module), ...readingWarnings(gathered, module)]),
    ...[...distributions.keys()].flatMap((distribution) => dataWarnings(gathered, distribution)),
    ...gathered.selection.unusedExclusions.map((word) => `--exclude ${word} matches nothing`),
    ...(flags.length > 0 ? [`an archive cannot hold python's flags (${flags.join(" ")}); --shebang can`] : []),
    ...(args.length > 0 ? ["the arguments served only the simulation: the archive takes its own"] : []),
  ];
}

/** One for each of a dependency's packages in which a module uses `__file__` and has data beside or below it. */
function dataWarnings(gathered: Gathered, { files, rootModules }: Distribution): string[] {
  const { members } = gathered.contents;
  const data = files.filter((name) => !CODE.test(name) && members.has(name));
  const suspects = files.filter((name) => {
    const folder = name.slice(0, name.lastIndexOf("/") + 1);
    return name.endsWith(".py") && data.some((it) => it.startsWith(folder));
  });
  const found = suspects.flatMap((name) => gathered.modules.find(moduleNameOf(name)) ?? []);
  return rootModules.flatMap((root) =>
    found.flatMap((module) => (isAtOrBelow(module.name, root) ? fileWarnings(gathered, module) : [])).slice(0, 1),
  );
}

function fileWarnings({ modules }: Gathered, module: Module): string[] {
  const [use] = modules.referencesOf(module).fileUses;
  const line = use && modules.parsed(module)?.source.positionOf(use.start).line;
  if (!line) return [];
  const remedy = module.distribution
    ? `if that matters, use --external ${quoteWord(module.distribution.name)}`
    : "importlib.resources can";
  return [`${memberOf(module)}:${line} uses __file__, and open() cannot read inside an archive; ${remedy}`];
}

function readingWarnings({ modules }: Gathered, module: Module): string[] {
  if (module.kind !== "python" || modules.parsed(module)) return [];
  const cause = module.file?.endsWith(".pyc") ? "is bytecode" : "cannot be parsed";
  return [`${memberOf(module)} ${cause}, so its imports were not followed`];
}
