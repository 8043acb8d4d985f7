// Which file a name finds at the start of a launch, where Python looks, and what loses.
import type { PathOrigin } from "../environment/environment.js";
import { parentName, type Resolution, resolveName } from "../importlib/resolve.js";
import type { LoaderKind, ModuleSpec } from "../importlib/spec.js";
import { UsageError } from "../support/errors.js";
import { searchPathOf } from "./create.js";
import type { Launch } from "./launch.js";
import { locateMain } from "./locate.js";
import { repr } from "./repr.js";

/** A module that a finder offers. */
export interface FoundModule {
  readonly name: string;
  readonly loader: LoaderKind;
  /** Null for a built-in module and a namespace package. */
  readonly file: string | null;
  /** A package's `__path__`. */
  readonly submoduleSearchLocations: readonly string[] | null;
  /** The zip archive that holds it. */
  readonly archive: string | null;
}

/** One place where Python looks. */
export interface PlaceTried {
  /** The name looked for: a parent package, or the name itself. */
  readonly name: string;
  /** `hook` is a finder that a `.pth` file installs, and `package` a folder of the parent package. */
  readonly origin: PathOrigin | "sys.modules" | "built-in" | "frozen" | "hook" | "package";
  /** The folder or archive; for a hook, its `.pth` file. */
  readonly path: string | null;
  /** A `portion` is a folder without `__init__.py`, after which the search goes on. */
  readonly result: "found" | "portion" | "absent" | "unknown";
}

/** Plain data: this is also the JSON of `mainspring which`. */
export interface SpecReport {
  readonly version: 1;
  readonly name: string;
  readonly status: "found" | "missing" | "unknown";
  /** The file that the name finds, if it finds one. */
  readonly file: string | null;
  readonly spec: FoundModule | null;
  /** Python's error where the name is missing; the reason where the answer is unknown. */
  readonly message: string | null;
  /** In order, as far as the place that decides. */
  readonly tried: readonly PlaceTried[];
  /** The other modules of this name, which lose to it or to one of its parents. */
  readonly hidden: readonly FoundModule[];
  readonly notes: readonly string[];
}

/** What `import NAME` would load as the first statement of a launch. Executes nothing, not even parent packages. */
export function findSpec(launch: Launch, name: string): SpecReport {
  if (name.split(".").includes("") || /[\\/]/.test(name)) {
    throw new UsageError(`${repr(name)} is not a module's name; give one as \`import\` takes it, such as 'pkg.mod'`);
  }
  const resolution = resolve(launch, name);
  const { lookup, parents } = resolution;
  const spec = lookup.kind === "found" ? lookup.spec : undefined;
  const names = [...parents.map((parent) => parent.name), resolution.name];
  const paths = [searchPathOf(launch), ...parents.map((parent) => parent.submoduleSearchLocations)];
  const hidden = hiddenBy(launch, name, spec);
  return {
    version: 1,
    name,
    status: lookup.kind,
    file: spec?.bytecode ?? spec?.origin ?? null,
    spec: spec ? foundModule(spec) : null,
    message: messageOf(resolution),
    tried: names.flatMap((part, index) => placesTried(launch, part, paths[index])),
    hidden: hidden.map(foundModule),
    notes: lookup.kind === "missing" ? notesOnMissing(launch, resolution) : notesOnLoaded(launch, name, hidden),
  };
}

function isLoaded({ startup }: Launch, name: string): boolean {
  return name === "__main__" || startup.loadedModules.includes(name);
}

/** What is in `sys.modules` already was found before the target's folder joined the path. */
function resolve(launch: Launch, dottedName: string): Resolution {
  const { finder, sysPath } = launch.startup;
  const startupPath = searchPathOf({ ...launch, sysPath });
  const findSpec = (name: string, path: readonly string[]) => {
    if (name === "__main__") return { kind: "found", spec: mainSpec(launch) } as const;
    return finder.findSpec(name, isLoaded(launch, name) && !name.includes(".") ? startupPath : path);
  };
  const resolution = resolveName({ findSpec }, dottedName, searchPathOf(launch));
  if (dottedName !== "os.path" || resolution.parents.length === 0) return resolution;
  // `os` is no package: it enters its platform's module into `sys.modules` under this name.
  const lookup = findSpec(launch.environment.interpreter.platform === "win32" ? "ntpath" : "posixpath", startupPath);
  return { ...resolution, lookup };
}

function mainSpec(launch: Launch): ModuleSpec {
  const location = locateMain(launch);
  if (location.kind === "module" && launch.main.kind !== "function") return location.spec;
  const origin = location.kind === "script" ? location.file : undefined;
  const loader = origin === undefined ? "built-in" : origin.endsWith(".pyc") ? "sourceless" : "source";
  return { name: "__main__", loader, origin, submoduleSearchLocations: undefined, archive: undefined };
}

function placesTried(launch: Launch, name: string, path: readonly string[] | undefined): PlaceTried[] {
  if (isLoaded(launch, name)) return [{ name, origin: "sys.modules", path: null, result: "found" }];
  if (!path) return [];
  const places: PlaceTried[] = [];
  const isTopLevel = !name.includes(".");
  for (const entry of launch.startup.metaPath) {
    const { kind } = entry.findSpec(name, path);
    const result = kind === "missing" ? "absent" : kind;
    if (entry.kind === "path") places.push(...entriesTried(launch, name, path));
    else if (isTopLevel || kind !== "missing")
      places.push({ name, origin: entry.kind, path: entry.addedBy ?? null, result });
    if (kind !== "missing") break;
  }
  return places;
}

function entriesTried({ startup, sysPath }: Launch, name: string, path: readonly string[]): PlaceTried[] {
  const places: PlaceTried[] = [];
  for (const [index, entry] of path.entries()) {
    const lookup = startup.pathFinder.findSpec(name, [entry]);
    const origin = (name.includes(".") ? undefined : sysPath[index]?.origin) ?? "package";
    const isPortion = lookup.kind === "found" && lookup.spec.loader === "namespace";
    const result = lookup.kind === "missing" ? "absent" : isPortion ? "portion" : lookup.kind;
    places.push({ name, origin, path: entry, result });
    if (result === "found" || result === "unknown") break;
  }
  return places;
}

/** Follows every candidate for every part of the name, since a copy of a package hides all that is in it. */
function hiddenBy(launch: Launch, dottedName: string, winner: ModuleSpec | undefined): ModuleSpec[] {
  const { tree } = launch.environment;
  const parts = dottedName.split(".");
  let path: readonly string[] = searchPathOf(launch);
  let offers: ModuleSpec[] = [];
  for (let depth = 1; depth <= parts.length; depth++) {
    offers = allOffers(launch, parts.slice(0, depth).join("."), path);
    path = offers.flatMap((spec) => spec.submoduleSearchLocations ?? []);
  }
  const placesOf = (spec: ModuleSpec) =>
    (spec.origin ? [spec.origin] : (spec.submoduleSearchLocations ?? [spec.loader])).map((place) =>
      tree.paths.isAbsolute(place) ? tree.realPath(place) : place,
    );
  const seen = new Set(winner && placesOf(winner));
  return offers.filter((spec) => {
    const isNew = placesOf(spec).some((place) => !seen.has(place));
    for (const place of placesOf(spec)) seen.add(place);
    return isNew;
  });
}

function allOffers({ startup }: Launch, name: string, path: readonly string[]): ModuleSpec[] {
  return startup.metaPath.flatMap((entry) => {
    if (entry.kind === "path") return path.flatMap((folder) => startup.pathFinder.offersIn(folder, name));
    const lookup = entry.findSpec(name, path);
    return lookup.kind === "found" ? [lookup.spec] : [];
  });
}

function messageOf({ lookup, name, path }: Resolution): string | null {
  if (lookup.kind !== "missing") return lookup.kind === "unknown" ? lookup.because : null;
  return `No module named ${repr(name)}${path ? "" : `; ${repr(parentName(name))} is not a package`}`;
}

function notesOnLoaded(launch: Launch, name: string, hidden: readonly ModuleSpec[]): string[] {
  if (!isLoaded(launch, name) || hidden.length === 0) return [];
  return [`${repr(name)} is loaded before the program starts, so the path is not searched for it`];
}

function notesOnMissing(
  { environment: { tree }, startup }: Launch,
  { name, path = [], parents }: Resolution,
): string[] {
  const stem = name.slice(name.lastIndexOf(".") + 1);
  const stemOf = (file: string) => file.replace(/\.py$/, "");
  const otherCases = path.flatMap((folder) =>
    [...(tree.list(folder)?.keys() ?? [])]
      .filter((file) => stemOf(file) !== stem && stemOf(file).toLowerCase() === stem.toLowerCase())
      .map((file) => `${tree.paths.join(folder, file)} differs only in letter case, which must match`),
  );
  const parent = parents.at(-1);
  const parentNote = parent?.origin ? [`${repr(parent.name)} is ${parent.origin}`] : [];
  const hooks = startup.unreadHooks
    .filter(({ mayAlterImports }) => mayAlterImports)
    .map(({ file, line }) => `${file}:${line} runs at start-up, and may add places to search`);
  const suffixNote = stem === "py" ? ["a module's name has no '.py' at its end"] : [];
  return [...parentNote, ...suffixNote, ...otherCases, ...hooks];
}

function foundModule({ name, loader, origin, bytecode, submoduleSearchLocations, archive }: ModuleSpec): FoundModule {
  return {
    name,
    loader: bytecode ? "sourceless" : loader,
    file: bytecode ?? origin ?? null,
    submoduleSearchLocations: submoduleSearchLocations ?? null,
    archive: archive ?? null,
  };
}
