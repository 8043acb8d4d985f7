import { hasBehaviour } from "../environment/versions.js";
import { covers } from "../facts/expressions.js";
import { namesTakenFrom } from "../facts/search.js";
import { isInside } from "../files/paths.js";
import { resolveName, topOf } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import { searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import { packageRootOf } from "../project/package-roots.js";
import type { Severity } from "../project/rule-names.js";
import { withFlags } from "../repair/candidates.js";
import type { Execution, Failure, StackFrame } from "../simulate/result.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import { type ImportEvent, isSameModule, libraryModule, nearerNamesake, offersName, rivalsOf } from "./candidates.js";
import {
  chainOf,
  type Diagnosis,
  distinctBy,
  type Evidence,
  type FailureRule,
  framesTo,
  gravestFirst,
  locateInProject,
  shown,
  shownPlace,
} from "./compose.js";
import type { Finding } from "./finding.js";
import { headlineOf, type Mixup, reasonOf } from "./shadow-wording.js";
import { closestName } from "./spelling.js";
import { moduleIn } from "./syntax-at.js";

interface ImportMixup extends Mixup {
  readonly got: Execution;
  readonly at: StackFrame;
}

export const shadowedModule: FailureRule = (evidence, failure) => {
  const mixup = wrongModule(evidence, failure) ?? intrusions(evidence).find((each) => isBehind(each, failure));
  if (!mixup) return selfImport(evidence.launch, failure);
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
function wrongModule(evidence: Evidence, { cause, stack }: Failure): ImportMixup | undefined {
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
  // Where the name is a slip away from one that the module has, a rival that only may have it is no evidence.
  const enough = closestName(name, cause.available) === undefined ? ["yes", "perhaps"] : ["yes"];
  const rival = rivalsOf(evidence, got.name, at).find(
    ({ spec }) => !isSameModule(launch, spec, got.spec) && enough.includes(offersName(launch, spec, name)),
  );
  return rival && { got, meant: rival.top, at };
}

/** A file that asks itself for something that it never has means a module of the same name, installed or not. */
function selfImport(launch: Launch, { cause, stack }: Failure): Diagnosis | undefined {
  const at = stack.at(-1);
  const got =
    cause.kind === "not-a-package"
      ? cause.parent
      : cause.kind === "name-missing" && cause.access !== "global" && cause.module;
  if (!at || !got || got.file !== at.source.path || got.name.includes(".") || got.name === "__main__") return undefined;
  const isDefined = cause.kind === "name-missing" && cause.definedAt && !covers(cause.definedAt, at);
  if (isDefined || got.spec?.submoduleSearchLocations || launch.environment.tree.kindOf(got.file.slice(0, -3)))
    return undefined;
  const file = shown(launch, got.file);
  return {
    rule: "shadowed-module",
    cause: `${file} imports itself, since it has the name of the module that it wants`,
    remedy: `rename ${file}, and install the distribution that provides ${got.name}`,
  };
}

/** A package that imports its own modules means them, whatever an older release had. */
function isWithin({ execution }: StackFrame, got: Execution): boolean {
  return execution.name.includes(".") && topOf(execution.name) === topOf(got.name);
}

/** Library code that asks for a standard module, and gets another file. */
function intrusions({ launch, events, executions }: Evidence): ImportMixup[] {
  const standard = new Set(launch.environment.interpreter.stdlibNames);
  const isNamesake = ({ name, ownership }: Execution) => ownership !== "stdlib" && standard.has(name);
  const imports = [
    ...executions.filter(isNamesake).flatMap((got) => (got.importedAt ? { got, at: got.importedAt } : [])),
    ...events
      .filter((event): event is ImportEvent => event.kind === "import" && isNamesake(event.module))
      .map(({ module: got, at }) => ({ got, at })),
  ];
  return imports.flatMap(({ got, at }) => {
    if (at.execution.ownership === "project") return [];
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

function isBehind({ got, at }: ImportMixup, { stack, cause }: Failure): boolean {
  const involved = [...stack.map(({ execution }) => execution), cause.kind === "name-missing" && cause.module];
  return involved.includes(got) || involved.includes(at.execution);
}

/** The module that `-m` names is there, but behind another of the same top-level name. */
export function shadowedTarget(evidence: Evidence): Finding[] {
  const { launch } = evidence;
  const { main, startup } = launch;
  if (main.kind !== "module" || evidence.main !== undefined || locateMain(launch).kind !== "refused") return [];
  const { lookup } = resolveName(startup.finder, topOf(main.name), searchPathOf(launch));
  if (lookup.kind !== "found") return [];
  const { spec } = lookup;
  const rivals = [main.name, `${main.name}.__main__`].flatMap((name) => rivalsOf(evidence, name, undefined));
  const rival = rivals.find(
    ({ spec: leaf, top }) => !leaf.submoduleSearchLocations && !isSameModule(launch, top, spec),
  );
  if (!rival) return [];
  const got = { name: spec.name, spec, ownership: ownershipOf(launch, spec), importedAt: undefined };
  const mixup = { got, meant: rival.top };
  const finding = { rule: "shadowed-module", severity: "warning", file: spec.origin ?? null, line: null } as const;
  return [{ ...finding, message: headlineOf(evidence, mixup), chain: [], notes: [], ...reasonOf(evidence, mixup) }];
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
  return distinctBy(gravestFirst(all), ({ got }) => topOf(got.name)).map(({ severity, ...mixup }) => ({
    rule: "shadowed-module",
    severity,
    ...locateInProject(
      framesTo(mixup.at),
      framesTo(mixup.at).findLast(({ execution }) => execution.ownership !== "stdlib") ?? mixup.at,
    ),
    message: headlineOf(evidence, mixup),
    chain: chainOf(framesTo(mixup.at)),
    notes: [],
    ...reasonOf(evidence, mixup),
  }));
}

function judge(launch: Launch, event: ImportEvent): (ImportMixup & { severity: Severity }) | undefined {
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

/** Whether the importer, perhaps in a function that was not reached, uses an attribute that only the rival has. */
function usesOnlyRivalsName(launch: Launch, { at, name, module }: ImportEvent, rival: ModuleSpec): boolean {
  const { spec } = module;
  const importer = moduleIn(launch, at.source.path);
  if (!spec || !importer) return false;
  return namesTakenFrom(importer, name).some(
    (wanted) => offersName(launch, spec, wanted) === "no" && offersName(launch, rival, wanted) === "yes",
  );
}
