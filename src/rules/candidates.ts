// The other modules that a name could have meant.

import { bindingsIn } from "../facts/bindings.js";
import { isInside } from "../files/paths.js";
import { resolveName, topOf } from "../importlib/resolve.js";
import type { ModuleFinder, ModuleSpec } from "../importlib/spec.js";
import { searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import { mainFileOf, Neighbourhood, rootOfAncestor } from "../project/package-roots.js";
import { libraryFolders } from "../repair/candidates.js";
import type { Event, StackFrame } from "../simulate/result.js";
import type { Evidence } from "./compose.js";
import { moduleIn } from "./syntax-at.js";

/** A module that has the name in question, with the top-level module through which it is reached. */
export interface Rival {
  readonly spec: ModuleSpec;
  readonly top: ModuleSpec;
}

export type ImportEvent = Extract<Event, { kind: "import" }>;

const knownFolders = new WeakMap<readonly Event[], readonly string[]>();

/** Every folder that is on `sys.path` at some time. */
export function foldersOnPath({ launch, events }: Evidence): readonly string[] {
  let folders = knownFolders.get(events);
  if (!folders) {
    const paths = events.flatMap((event) =>
      event.kind === "import" && !event.name.includes(".") ? [event.searchPath] : [],
    );
    folders = [...new Set([searchPathOf(launch), ...new Set(paths)].flat())];
    knownFolders.set(events, folders);
  }
  return folders;
}

/** What each entry of the path, each finder and each folder near the importer has under a dotted name. */
export function rivalsOf(evidence: Evidence, name: string, importer: StackFrame | undefined): Rival[] {
  const { launch } = evidence;
  const { pathFinder, metaPath, finder } = launch.startup;
  const topName = topOf(name);
  // What lies beside a package's `__init__.py` is part of it, and no rival.
  const isNeighbour = importer?.execution.ownership === "project" && importer.execution.name !== topName;
  const file = isNeighbour ? importer.execution.file : mainFileOf(launch);
  const aboveNamesake = isNeighbour && file ? rootOfAncestor(launch.environment.tree, file, topName) : undefined;
  const nearby = [...new Neighbourhood(launch, file).folders, ...(aboveNamesake ? [aboveNamesake] : [])];
  const served = metaPath.filter(({ kind }) => kind === "hook").map((hook) => hook.findSpec(topName, []));
  const tops = [
    ...foldersOnPath(evidence).flatMap((folder) => pathFinder.findIn(folder, topName) ?? []),
    ...served.flatMap((lookup) => (lookup.kind === "found" ? lookup.spec : [])),
    ...nearby.flatMap((folder) => pathFinder.findIn(folder, topName) ?? []),
  ];
  return tops
    .flatMap((top) => [top, ...hiddenByPackage(launch, top)])
    .flatMap((top) => {
      const throughTop: ModuleFinder = {
        findSpec: (each, path) => (each === topName ? { kind: "found", spec: top } : finder.findSpec(each, path)),
      };
      const { lookup } = resolveName(throughTop, name, []);
      return lookup.kind === "found" ? { spec: lookup.spec, top } : [];
    });
}

/** In one folder a package wins over a module of its name, which no finder then gives. */
function hiddenByPackage({ environment }: Launch, spec: ModuleSpec): ModuleSpec[] {
  const [folder] = spec.submoduleSearchLocations ?? [];
  const origin = `${folder}.py`;
  if (folder === undefined || environment.tree.kindOf(origin) !== "file") return [];
  return [{ ...spec, loader: "source", origin, submoduleSearchLocations: undefined }];
}

/** What the name finds among the standard library and the installed packages. */
export function libraryModule({ startup }: Launch, name: string): ModuleSpec | undefined {
  const lookup = startup.finder.findSpec(name, libraryFolders(startup));
  return lookup.kind === "found" && lookup.spec.loader !== "namespace" ? lookup.spec : undefined;
}

/** The file beside the importer that the path now leads to, where `sys.modules` answers with another. */
export function nearerNamesake(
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

/** A module's file, or a package's folder. */
export function pathOf(spec: ModuleSpec | undefined): string | undefined {
  return spec?.submoduleSearchLocations?.[0] ?? spec?.origin;
}

export function isSameModule(
  { environment: { tree } }: Launch,
  first: ModuleSpec,
  second: ModuleSpec | undefined,
): boolean {
  const placesOf = (spec: ModuleSpec | undefined) =>
    (spec?.origin ? [spec.origin] : (spec?.submoduleSearchLocations ?? [])).map((path) => tree.realPath(path));
  return placesOf(first).some((place) => placesOf(second).includes(place));
}

/** Whether the module has the name, as far as its syntax tells. A star import or compiled code may bring any name. */
export function offersName(launch: Launch, spec: ModuleSpec, name: string): "yes" | "perhaps" | "no" {
  const locations = spec.submoduleSearchLocations;
  if (locations && launch.startup.finder.findSpec(`${spec.name}.${name}`, locations).kind === "found") return "yes";
  if (spec.loader === "namespace") return "no";
  const module = spec.loader === "extension" ? undefined : moduleIn(launch, spec.origin);
  const bindings = module && bindingsIn(module.body);
  if (bindings?.has(name)) return "yes";
  return !bindings || bindings.has("*") || bindings.has("__getattr__") ? "perhaps" : "no";
}
