import { appendPath, isWindows } from "../files/paths.js";
import type { ArchivePlace, FileTree } from "../files/tree.js";
import { type BytecodeRules, judgeBytecode } from "./bytecode.js";
import type { LoaderKind, Lookup, ModuleFinder, ModuleSpec } from "./spec.js";

/** How one interpreter treats the entries of a path. */
export interface PathRules extends BytecodeRules {
  readonly extensionSuffixes: readonly string[];
  /** Whether zipimport sees a folder that has no entry of its own in the archive. */
  readonly impliesArchiveFolders: boolean;
  readonly readsZip64: boolean;
}

type PathHook = (name: string) => readonly string[] | undefined;
type Suffixes = readonly (readonly [suffix: string, loader: LoaderKind])[];

const ARCHIVE_SUFFIXES: Suffixes = [
  [".py", "source"],
  [".pyc", "sourceless"],
];

/** importlib's PathFinder, with its FileFinder and zipimporter. */
export class PathFinder implements ModuleFinder {
  private readonly suffixes: Suffixes;
  private readonly hooks = new Map<string, PathHook>();
  private readonly archives = new Map<string, ArchivePlace | undefined>();

  constructor(
    private readonly tree: FileTree,
    private readonly rules: PathRules,
  ) {
    this.suffixes = [
      ...rules.extensionSuffixes.map((suffix) => [suffix, "extension"] as const),
      [".py", "source"],
      ...(isWindows(tree.paths) ? [[".pyw", "source"] as const] : []),
      [".pyc", "sourceless"],
    ];
  }

  findSpec(name: string, path: readonly string[]): Lookup {
    const portions: ModuleSpec[] = [];
    for (const entry of path) {
      const place = this.archiveAt(entry);
      if (place?.refusal) return { kind: "unknown", because: `${place.archive} was not read: ${place.refusal}` };
      const spec = this.findIn(entry, name);
      // A folder without `__init__.py` counts only if no later entry has a module of that name.
      if (spec?.loader === "namespace") portions.push(spec);
      else if (spec) return { kind: "found", spec };
    }
    const [first] = portions;
    if (!first) return { kind: "missing", searched: path };
    const submoduleSearchLocations = portions.flatMap((portion) => portion.submoduleSearchLocations ?? []);
    return { kind: "found", spec: { ...first, submoduleSearchLocations } };
  }

  /** What an import gets from one entry of a path. `stem` is the file's name, where it is not the module's. */
  findIn(entry: string, name: string, stem?: string): ModuleSpec | undefined {
    return this.offersIn(entry, name, stem)[0];
  }

  /** All that one entry has under a name, best first: a package, then modules by suffix, then a bare folder. */
  offersIn(entry: string, name: string, stem = name.slice(name.lastIndexOf(".") + 1)): ModuleSpec[] {
    const listing = this.tree.list(entry);
    if (!listing) return this.offersOfHook(entry, name);
    const place = this.archiveAt(entry);
    if (place?.isZip64 && !this.rules.readsZip64) return [];
    const archive = place?.archive;
    const modules = this.filesIn(entry, stem, { name, submoduleSearchLocations: undefined, archive });
    if (listing.get(stem) !== "directory") return modules;
    const folder = appendPath(this.tree.paths, entry, stem);
    const packages = this.filesIn(folder, "__init__", { name, submoduleSearchLocations: [folder], archive });
    const isPortion = packages.length === 0 && (!archive || this.seesArchiveFolder(folder));
    return isPortion ? [...modules, namespaceSpec(name, [folder], archive)] : [...packages, ...modules];
  }

  /** As `sys.path_hooks`: `portionsOf` answers for an entry that is no path, with a namespace package's folders. */
  addPathHook(entry: string, portionsOf: PathHook): void {
    this.hooks.set(entry, portionsOf);
  }

  /** Whether Python takes the path for a zip archive, or a place in one. */
  opensAsArchive(path: string): boolean {
    const place = this.archiveAt(path);
    return place !== undefined && (this.rules.readsZip64 || !place.isZip64);
  }

  /** Goes by the listing, so letter case must match even where the file system ignores it. */
  private filesIn(folder: string, stem: string, fields: Omit<ModuleSpec, "loader" | "origin">): ModuleSpec[] {
    const listing = this.tree.list(folder);
    const specs: ModuleSpec[] = [];
    for (const [suffix, loader] of fields.archive ? ARCHIVE_SUFFIXES : this.suffixes) {
      if (listing?.get(stem + suffix) !== "file") continue;
      specs.push({ ...fields, loader, origin: appendPath(this.tree.paths, folder, stem + suffix) });
    }
    return fields.archive ? this.inArchiveOrder(specs) : specs;
  }

  /** Unlike the finder of a folder, zipimport takes a valid `.pyc` before the source beside it. */
  private inArchiveOrder(specs: ModuleSpec[]): ModuleSpec[] {
    const [source, compiled] = specs;
    if (!source?.origin || !compiled?.origin) return specs;
    const verdict = judgeBytecode(this.tree, this.rules, compiled.origin, source.origin);
    if (verdict === "same-code") return [{ ...source, bytecode: compiled.origin }];
    return verdict === "taken" ? [compiled, source] : specs;
  }

  /** By its last part, since callers make every entry absolute. */
  private offersOfHook(entry: string, name: string): ModuleSpec[] {
    const portions = this.hooks.size > 0 ? this.hooks.get(this.tree.paths.basename(entry))?.(name) : undefined;
    return portions ? [namespaceSpec(name, portions)] : [];
  }

  private seesArchiveFolder(folder: string): boolean {
    return this.rules.impliesArchiveFolders || this.tree.archiveOf(folder)?.hasEntry === true;
  }

  private archiveAt(entry: string): ArchivePlace | undefined {
    if (!this.archives.has(entry)) this.archives.set(entry, this.tree.archiveOf(entry));
    return this.archives.get(entry);
  }
}

export function namespaceSpec(name: string, portions: readonly string[], archive?: string): ModuleSpec {
  return { name, loader: "namespace", origin: undefined, submoduleSearchLocations: portions, archive };
}
