import type { PathOrigin } from "../environment/environment.js";
import { hasBehaviour } from "../environment/versions.js";
import { isInside } from "../files/paths.js";
import { resolveName } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import { searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import { withFlags } from "../repair/candidates.js";
import { covers } from "../repair/imports.js";
import { packageRootOf, topOf } from "../repair/places.js";
import { ownershipOf } from "../simulate/ownership.js";
import type { Event, Execution, Failure, StackFrame } from "../simulate/simulation.js";
import {
  chainOf,
  type Diagnosis,
  distinctBy,
  type Evidence,
  type FailureRule,
  framesTo,
  locate,
  shown,
  shownPlace,
} from "./compose.js";
import type { Finding, Severity } from "./finding.js";
import { foldersOnPath, isSameModule, libraryModule, offersName, pathOf, rivalsOf } from "./rivals.js";

/** An import that got one module where another was meant. */
interface Mixup {
  readonly got: Execution;
  /** The top-level module that lost. */
  readonly meant: ModuleSpec;
  readonly at: StackFrame;
}

type ImportEvent = Extract<Event, { kind: "import" }>;

const ORIGINS: Partial<Record<PathOrigin, string>> = {
  "script-folder": "the script's folder",
  "working-folder": "the working folder",
  target: "the folder that was started",
  pythonpath: "a folder on PYTHONPATH",
};

export const shadowedModule: FailureRule = (evidence, failure) => {
  const mixup = wrongModule(evidence, failure) ?? intrusions(evidence).find((each) => isBehind(each, failure));
  if (!mixup) return undefined;
  const { launch } = evidence;
  const isIndirect = mixup.at.execution.ownership !== "project";
  const notes = isIndirect
    ? [`it is ${mixup.at.execution.name} that imports ${topOf(mixup.got.name)}, at ${shownPlace(launch, mixup.at)}`]
    : [];
  const canShun = hasBehaviour(launch.environment.interpreter.minor, "safePath") && !launch.options.safePath;
  const guesses =
    canShun && launch.main.kind !== "function" ? [withFlags(launch, [...launch.command.flags, "-P"])] : [];
  return { rule: "shadowed-module", ...reasonOf(evidence, mixup), notes, guesses };
};

/** The failing statement wants something that another module of the same name has. */
function wrongModule(evidence: Evidence, { cause, stack }: Failure): Mixup | undefined {
  const { launch } = evidence;
  const at = stack.at(-1);
  if (!at) return undefined;
  if (cause.kind === "module-missing" || cause.kind === "not-a-package") {
    const got = cause.parent;
    const meant = got && !isWithin(at, got) && rivalsOf(evidence, cause.name, at).find(({ spec }) => spec.origin)?.top;
    return got && meant ? { got, meant, at } : undefined;
  }
  if (cause.kind !== "name-missing" || cause.access === "global") return undefined;
  const { module: got, name, definedAt } = cause;
  // `from random import choice` in random.py binds the name, but that shows nothing.
  const definesIt = definedAt && !(definedAt.source === at.source && covers(definedAt, at));
  if (definesIt || isWithin(at, got) || (got.ownership === "stdlib" && at.execution.ownership !== "project"))
    return undefined;
  const rival = rivalsOf(evidence, got.name, at).find(
    ({ spec }) => !isSameModule(launch, spec, got.spec) && offersName(launch, spec, name),
  );
  return rival && { got, meant: rival.top, at };
}

/** A package that imports its own modules means them, whatever an older release had. */
function isWithin({ execution }: StackFrame, got: Execution): boolean {
  return execution.name.includes(".") && topOf(execution.name) === topOf(got.name);
}

/** Library code that asks for a standard module, and gets another file. */
function intrusions({ launch, events, executions }: Evidence): Mixup[] {
  const imports = [
    ...executions.flatMap((got) => (got.importedAt ? { got, at: got.importedAt } : [])),
    ...events.flatMap((event) => (event.kind === "import" ? { got: event.module, at: event.at } : [])),
  ];
  const standard = new Set(launch.environment.interpreter.stdlibNames);
  return imports.flatMap(({ got, at }) => {
    if (at.execution.ownership === "project" || got.ownership === "stdlib" || !standard.has(got.name)) return [];
    const meant = libraryModule(launch, got.name);
    const isRival = meant && got.spec && ownershipOf(launch, meant) === "stdlib";
    // An installed package may stand in for a standard one on purpose, through a finder.
    return isRival && (got.ownership === "project" || isFirstOnPath(launch, got)) ? { got, meant, at } : [];
  });
}

function isFirstOnPath(launch: Launch, { name, spec }: Execution): boolean {
  const lookup = launch.startup.pathFinder.findSpec(name, searchPathOf(launch));
  return lookup.kind === "found" && isSameModule(launch, lookup.spec, spec);
}

function isBehind({ got, at }: Mixup, { stack, cause }: Failure): boolean {
  const involved = [...stack.map(({ execution }) => execution), cause.kind === "name-missing" && cause.module];
  return involved.includes(got) || involved.includes(at.execution);
}

/** Imports that succeed, but with the wrong file. */
export function silentShadows(evidence: Evidence): Finding[] {
  const { launch, events } = evidence;
  const own = events.filter(
    (event): event is ImportEvent => event.kind === "import" && event.at.execution.ownership === "project",
  );
  const judged = distinctBy(own, ({ at, name }) => `${at.source.path}\0${topOf(name)}`).flatMap(
    (event) => judge(launch, event) ?? [],
  );
  const all = [...intrusions(evidence).map((mixup) => ({ ...mixup, severity: "warning" as const })), ...judged];
  const gravestFirst = all.toSorted((a, b) => Number(a.severity === "note") - Number(b.severity === "note"));
  return distinctBy(gravestFirst, ({ got }) => topOf(got.name)).map(({ severity, ...mixup }) => ({
    rule: "shadowed-module",
    severity,
    ...locate(framesTo(mixup.at).findLast(({ execution }) => execution.ownership !== "stdlib") ?? mixup.at),
    message: `'${topOf(mixup.got.name)}' is not ${described(launch, mixup.meant)}`,
    chain: chainOf(framesTo(mixup.at)),
    notes: [],
    ...reasonOf(evidence, mixup),
  }));
}

function judge(launch: Launch, event: ImportEvent): (Mixup & { severity: Severity }) | undefined {
  const { module: got, at, name } = event;
  if (!got.spec || got.name !== name || got.ownership === "stdlib") return undefined;
  const hidden = got.ownership === "installed" ? ownPackageOf(launch, at, name) : nearerNamesake(launch, event);
  if (hidden) return { got, meant: hidden, at, severity: "warning" };
  const library = got.ownership === "project" && !name.includes(".") ? libraryModule(launch, name) : undefined;
  if (!library || isSameModule(launch, library, got.spec) || isWithin(at, got)) return undefined;
  const isPlainFile = got.spec.submoduleSearchLocations === undefined;
  if (isPlainFile && (at.execution.file === got.file || usesOnlyRivalsName(launch, event, library))) {
    return { got, meant: library, at, severity: "warning" };
  }
  // A checkout is expected to win over its installed release.
  return ownershipOf(launch, library) === "stdlib" && name !== "test"
    ? { got, meant: library, at, severity: "note" }
    : undefined;
}

/** The package in which the importing file lies, if that has the name of the installed one that it got. */
function ownPackageOf(launch: Launch, { execution: { file } }: StackFrame, name: string): ModuleSpec | undefined {
  const { tree } = launch.environment;
  const root = file?.includes(topOf(name)) && packageRootOf(tree, file);
  const spec = root ? launch.startup.pathFinder.findIn(root, topOf(name)) : undefined;
  const [folder] = spec?.submoduleSearchLocations ?? [];
  return file && folder && isInside(tree.paths, folder, file) ? spec : undefined;
}

/** The file beside the importer that the path now leads to, where `sys.modules` answers with another. */
function nearerNamesake(
  launch: Launch,
  { name, wasLoaded, module, searchPath, at }: ImportEvent,
): ModuleSpec | undefined {
  if (!wasLoaded || name.includes(".")) return undefined;
  const { lookup } = resolveName(launch.startup.finder, name, searchPath);
  if (lookup.kind !== "found" || !lookup.spec.origin || isSameModule(launch, lookup.spec, module.spec))
    return undefined;
  const { paths } = launch.environment.tree;
  return isInside(paths, paths.dirname(pathOf(lookup.spec) ?? ""), at.source.path) ? lookup.spec : undefined;
}

/** Whether the importer, perhaps in a function that was not reached, uses an attribute that only the rival has. */
function usesOnlyRivalsName(launch: Launch, { at, name, module }: ImportEvent, rival: ModuleSpec): boolean {
  const uses = [...at.source.text.matchAll(/^[^#"'\n]*?(?<![\w.])(\w+)\.(\w+)/gm)];
  return uses.some(
    ([, owner, attribute = ""]) =>
      owner === name &&
      !attribute.startsWith("__") &&
      module.spec &&
      !offersName(launch, module.spec, attribute) &&
      offersName(launch, rival, attribute),
  );
}

function described(launch: Launch, spec: ModuleSpec): string {
  const ownership = ownershipOf(launch, spec);
  if (ownership === "stdlib") return "the standard library's module";
  return `${ownership === "installed" ? "the installed " : ""}${shown(launch, pathOf(spec) ?? spec.name)}`;
}

function reasonOf(evidence: Evidence, { got, meant }: Mixup): Pick<Diagnosis, "cause" | "remedy"> {
  const { launch } = evidence;
  const { paths } = launch.environment.tree;
  const name = topOf(got.name);
  const top = got.name === name ? got : (evidence.executions.find((each) => each.name === name) ?? got);
  const winnerPath = pathOf(top.spec) ?? top.file ?? name;
  const [winner, loser] = [shown(launch, winnerPath), described(launch, meant)];
  const onPath = foldersOnPath(evidence);
  const isServed = launch.startup.finder.findSpec(name, []).kind === "found";
  const isReachable = isServed || onPath.includes(paths.dirname(pathOf(meant) ?? ""));
  if (top.ownership === "stdlib") {
    const why = isReachable ? "is loaded or built in before the program starts" : "is what a bare name finds";
    return {
      cause: `the standard library's ${name} ${why}, so the import never comes to ${loser}`,
      remedy: `rename ${loser}${isReachable ? "" : ", or import it through its package"}`,
    };
  }
  if (meant.loader === "namespace") {
    return {
      cause: `${loser} has no __init__.py, so ${winner} wins over it, wherever that stands on sys.path`,
      remedy: `add an __init__.py to ${loser}`,
    };
  }
  if (top.spec?.loader === "namespace") {
    return {
      cause: `the folder ${winner} passes for an empty namespace package, so the import never comes to ${loser}`,
      remedy: `rename ${winner}, or start the program from a folder that does not hold it`,
    };
  }
  if (!isReachable) {
    const remedy =
      top.ownership === "installed"
        ? "install the checkout in editable mode, in place of that copy"
        : `rename ${winner}, and put the folder that holds ${loser} on sys.path`;
    return {
      cause: `'${name}' finds ${top.ownership === "installed" ? "the installed " : ""}${winner}, since the folder that holds ${loser} is not on sys.path`,
      remedy,
    };
  }
  const earlier = evidence.events.find(
    (event) => event.kind === "import" && event.name === name && nearerNamesake(launch, event),
  );
  if (earlier && top.importedAt) {
    return {
      cause: `${shownPlace(launch, top.importedAt)} has already imported ${winner} as '${name}', and sys.modules answers before ${loser} is looked for`,
      remedy: "give the two modules different names, or import each through a package of its own",
    };
  }
  const entry = launch.sysPath.find(({ path }) => paths.resolve(launch.cwd, path) === paths.resolve(winnerPath, ".."));
  const folder = entry ? (ORIGINS[entry.origin] ?? "its folder") : "its folder, which the program has added,";
  const remedy =
    entry && entry.origin !== "pythonpath"
      ? `rename ${winner}`
      : `take that folder off the path, or remove or rename ${winner}`;
  return { cause: `${winner} hides ${loser}, since ${folder} comes earlier on sys.path`, remedy };
}
