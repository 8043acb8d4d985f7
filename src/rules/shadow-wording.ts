// Why one module hides another, and what to do about it.

import type { PathOrigin } from "../environment/environment.js";
import { topOf } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import type { Launch } from "../launch/launch.js";
import type { Execution } from "../simulate/result.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import { foldersOnPath, nearerNamesake, pathOf } from "./candidates.js";
import { type Evidence, type Reason, shown, shownFolder, shownPlace } from "./compose.js";
import { releaseOf } from "./releases.js";

/** A name that got one module where another was meant. */
export interface Mixup {
  readonly got: Pick<Execution, "name" | "spec" | "ownership" | "importedAt">;
  /** The top-level module that lost. */
  readonly meant: ModuleSpec;
}

const ORIGINS: Partial<Record<PathOrigin, string>> = {
  "script-folder": "the script's folder",
  "working-folder": "the working folder",
  target: "the folder that was started",
};

export function headlineOf(evidence: Evidence, mixup: Mixup): string {
  const { name, winner, loser } = sidesOf(evidence, mixup);
  return `'${name}' finds ${winner}, not ${loser}`;
}

export function reasonOf(evidence: Evidence, mixup: Mixup): Pick<Reason, "cause" | "remedy"> {
  const { launch } = evidence;
  const { meant } = mixup;
  const { name, top, winner, loser } = sidesOf(evidence, mixup);
  const home = launch.environment.tree.paths.dirname(pathOf(meant) ?? "");
  const isReachable =
    launch.startup.finder.findSpec(name, []).kind === "found" || foldersOnPath(evidence).includes(home);
  if (top.ownership === "stdlib") {
    const why = isReachable ? "is loaded or built in before the program starts" : "is what a bare name finds";
    const remedy = `rename ${loser}${isReachable ? "" : ", or import it through its package"}`;
    return { cause: `the standard library's ${name} ${why}, so the import never comes to ${loser}`, remedy };
  }
  if (pathOf(meant) === `${pathOf(top.spec)}.py`) return behindPackage(launch, top, mixup.meant, winner, loser);
  if (meant.loader === "namespace" && !isReachable && top.ownership === "installed") {
    return {
      cause: `${loser} has the name of ${winner}, which an import of '${name}' finds in its place`,
      remedy: `rename ${loser}, and correct the imports that go through it`,
    };
  }
  if (meant.loader === "namespace") {
    const cause = `${loser} has no __init__.py, so ${winner} wins over it, wherever that stands on sys.path`;
    return { cause, remedy: `add an __init__.py to ${loser}` };
  }
  if (top.spec?.loader === "namespace") {
    const cause = `${winner} passes for an empty namespace package, so the import never comes to ${loser}`;
    return { cause, remedy: `rename ${winner}, or start the program from a folder that does not hold it` };
  }
  if (!isReachable) {
    const folder = shownFolder(launch, home);
    const remedy =
      top.ownership === "installed"
        ? "install the checkout in editable mode, in place of that copy"
        : `rename ${winner}, and put ${folder} on sys.path`;
    return { cause: `'${name}' finds ${winner}, since ${folder}, which holds ${loser}, is not on sys.path`, remedy };
  }
  return alreadyLoaded(evidence, mixup) ?? earlierOnPath(evidence, mixup);
}

function behindPackage(launch: Launch, top: Mixup["got"], meant: ModuleSpec, winner: string, loser: string): Reason {
  const cause = `${winner} hides ${loser}, since in one folder a package wins over a module`;
  if (top.ownership !== "installed") return { cause, remedy: "merge the two, or rename one of them" };
  const got = releaseOf(launch, { name: top.name, file: top.spec?.origin });
  const wanted = releaseOf(launch, { name: meant.name, file: meant.origin });
  if (got.name === wanted.name)
    return { cause, remedy: `one is a leftover: delete both, and install ${got.name} again` };
  return {
    cause: `${got.title} and ${wanted.title} both install '${top.name}', and ${cause}`,
    remedy: `uninstall ${got.name}, if ${wanted.name} is the one that you need`,
  };
}

function alreadyLoaded(evidence: Evidence, mixup: Mixup): Reason | undefined {
  const { launch, events } = evidence;
  const { name, top, winner, loser } = sidesOf(evidence, mixup);
  const isServedAgain = events.some(
    (event) => event.kind === "import" && event.name === name && nearerNamesake(launch, event),
  );
  if (!isServedAgain || !top.importedAt) return undefined;
  return {
    cause: `${shownPlace(launch, top.importedAt)} has already imported ${winner} as '${name}', and sys.modules answers before ${loser} is looked for`,
    remedy: "give the two modules different names, or import each through a package of its own",
  };
}

function earlierOnPath(evidence: Evidence, mixup: Mixup): Reason {
  const { sysPath, cwd, environment } = evidence.launch;
  const { paths } = environment.tree;
  const { top, winner, loser } = sidesOf(evidence, mixup);
  const entry = sysPath.find(({ path }) => paths.resolve(cwd, path) === paths.resolve(pathOf(top.spec) ?? "", ".."));
  // A check puts a module's own root where PYTHONPATH would, though nobody has set that.
  const isSet = entry?.origin === "pythonpath" && isOnPythonPath(evidence.launch, entry.path);
  const folder = entry
    ? isSet
      ? "a folder on PYTHONPATH"
      : (ORIGINS[entry.origin] ?? "its folder")
    : "its folder, which the program has added,";
  const isTargets = entry !== undefined && !isSet;
  return {
    cause: `${winner} hides ${loser}, since ${folder} comes earlier on sys.path`,
    remedy: isTargets ? `rename ${winner}` : `take that folder off the path, or remove or rename ${winner}`,
  };
}

function isOnPythonPath({ startup }: Launch, folder: string): boolean {
  return startup.sysPath.some(({ path, origin }) => origin === "pythonpath" && path === folder);
}

/** The two top-level modules, as a sentence names them. */
function sidesOf({ launch, executions }: Evidence, { got, meant }: Mixup) {
  const name = topOf(got.name);
  const top = got.name === name ? got : (executions.find((each) => each.name === name) ?? got);
  return { name, top, winner: top.spec ? described(launch, top.spec) : name, loser: described(launch, meant) };
}

function described(launch: Launch, spec: ModuleSpec): string {
  const ownership = ownershipOf(launch, spec);
  if (ownership === "stdlib") return `the standard library's ${spec.name}`;
  const path = shown(launch, pathOf(spec) ?? spec.name);
  if (ownership === "installed") return `the installed ${path}`;
  return spec.submoduleSearchLocations ? `the folder ${path === "." ? launch.cwd : path}` : path;
}
