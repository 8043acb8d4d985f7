import { appendPath, isWindows } from "../files/paths.js";
import type { ArchivePlace, FileTree } from "../files/tree.js";
import type { LoaderKind, Lookup, ModuleFinder, ModuleSpec } from "./spec.js";

/** How one interpreter treats the entries of a path. */
export interface PathRules {
  readonly extensionSuffixes: readonly string[];
  /** Whether zipimport sees a folder that has no entry of its own in the archive. */
  readonly impliesArchiveFolders: boolean;
  readonly readsZip64: boolean;
}

type Suffixes = readonly (readonly [suffix: string, loader: LoaderKind])[];

/** zipimport takes a `.pyc` first, but only one made from the source beside it, so the source tells what runs. */
const ARCHIVE_SUFFIXES: Suffixes = [
  [".py", "source"],
  [".pyc", "sourceless"],
];

/** importlib's PathFinder, with its FileFinder and zipimporter. */
export class PathFinder implements ModuleFinder {
  private readonly suffixes: Suffixes;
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

  /** What one entry of a path offers. `stem` is the file's name without a suffix, where it is not the module's. */
  findIn(entry: string, name: string, stem = name.slice(name.lastIndexOf(".") + 1)): ModuleSpec | undefined {
    const listing = this.tree.list(entry);
    if (!listing) return undefined;
    const place = this.archiveAt(entry);
    if (place?.isZip64 && !this.rules.readsZip64) return undefined;
    const archive = place?.archive;
    const folder = listing.get(stem) === "directory" ? appendPath(this.tree.paths, entry, stem) : undefined;
    const initializer = folder && this.fileIn(folder, "__init__", archive);
    if (initializer) return { name, ...initializer, submoduleSearchLocations: [folder], archive };
    const file = this.fileIn(entry, stem, archive);
    if (file) return { name, ...file, submoduleSearchLocations: undefined, archive };
    if (!folder || (archive && !this.seesArchiveFolder(folder))) return undefined;
    return { name, loader: "namespace", origin: undefined, submoduleSearchLocations: [folder], archive };
  }

  /** Whether Python takes the path for a zip archive, or a place in one. */
  opensAsArchive(path: string): boolean {
    const place = this.archiveAt(path);
    return place !== undefined && (this.rules.readsZip64 || !place.isZip64);
  }

  /** Goes by the listing, so letter case must match even where the file system ignores it. */
  private fileIn(folder: string, stem: string, archive: string | undefined) {
    const listing = this.tree.list(folder);
    for (const [suffix, loader] of archive ? ARCHIVE_SUFFIXES : this.suffixes) {
      if (listing?.get(stem + suffix) !== "file") continue;
      return { loader, origin: appendPath(this.tree.paths, folder, stem + suffix) };
    }
    return undefined;
  }

  private seesArchiveFolder(folder: string): boolean {
    return this.rules.impliesArchiveFolders || this.tree.archiveOf(folder)?.hasEntry === true;
  }

  private archiveAt(entry: string): ArchivePlace | undefined {
    if (!this.archives.has(entry)) this.archives.set(entry, this.tree.archiveOf(entry));
    return this.archives.get(entry);
  }
}
