import type { Variables } from "../environment/variables.js";
import type { DiskTree } from "../files/disk-tree.js";
import { appendPath, isInside } from "../files/paths.js";
import { memoize } from "../support/collections.js";
import { hasPythonShebang } from "../syntax/shebang.js";
import { Filters } from "./filters.js";
import { lineageOf, type Projects } from "./projects.js";

export interface Listing {
  /** Python source, and the scripts without a suffix. */
  readonly files: string[];
  /** The folders that hold a `pyproject.toml` or a `setup.py`. */
  readonly projectFolders: string[];
  /** What could not be looked into, with the reason. */
  readonly unreadable: Map<string, string>;
}

const NEVER_SOURCE = /^(\..*|__pycache__|__pypackages__|node_modules|(site|dist)-packages|.*\.(egg|dist)-info)$/;
const TEMPLATE = /\{[{%]/;
const TEST_DATA = /(^|[\\/])tests?[\\/](test_?)?(data|fixtures)$/;
const BUILD_OUTPUT = /^(_?build|dist)$/;
const ENVIRONMENT_MARKS = ["pyvenv.cfg", "conda-meta", "CACHEDIR.TAG"];
const COMMAND_FOLDERS = /^(bin|scripts|tools)$/;

/** Lists a project's own Python files. */
export class Walker {
  constructor(
    private readonly tree: DiskTree,
    private readonly projects: Projects,
    /** They say where git's global settings are. */
    private readonly variables: Variables = {},
  ) {}

  /** A folder that is asked for is listed even if the patterns above it leave it out. */
  readonly listingOf = memoize((start: string): Listing => {
    const listing: Listing = { files: [], projectFolders: [], unreadable: new Map() };
    const inherited = this.filtersAbove(start);
    const filters = inherited.excludes(start, "directory") ? this.noFilters(start) : inherited.sparing(start);
    this.walk(start, filters, false, [this.tree.realPath(start)], listing);
    return listing;
  });

  private walk(folder: string, outer: Filters, inPackage: boolean, covered: string[], listing: Listing): void {
    const { tree } = this;
    const names = tree.list(folder);
    if (!names) listing.unreadable.set(folder, "the folder cannot be listed");
    if (!names) return;
    if (names.has("pyproject.toml") || names.has("setup.py")) listing.projectFolders.push(folder);
    const filters = this.filtersIn(folder, outer);
    const links = tree.linksIn(folder);
    const isPackage = inPackage || names.has("__init__.py");
    for (const [name, kind] of names) {
      if (kind === "other" || (kind === "file" && !name.endsWith(".py") && name.includes("."))) continue;
      const path = appendPath(tree.paths, folder, name);
      if (kind === "file") {
        if (this.isSource(folder, name) && !filters.leavesOut(path, "file")) listing.files.push(path);
      } else if (!NEVER_SOURCE.test(name) && !TEMPLATE.test(name) && !filters.leavesOut(path, "directory")) {
        if (links.includes(name) && !this.cover(path, covered)) continue;
        if (!this.holdsNoSource(path, name, isPackage)) this.walk(path, filters, isPackage, covered, listing);
      }
    }
    for (const name of links.filter((link) => link.endsWith(".py") && !link.startsWith(".") && !names.has(link))) {
      const path = appendPath(tree.paths, folder, name);
      if (!filters.leavesOut(path, "file")) listing.unreadable.set(path, "the link loops, or leads nowhere");
    }
  }

  private isSource(folder: string, name: string): boolean {
    if (name.endsWith(".py")) return !name.startsWith(".");
    const { paths } = this.tree;
    return COMMAND_FOLDERS.test(paths.basename(folder)) && hasPythonShebang(this.tree, appendPath(paths, folder, name));
  }

  private holdsNoSource(folder: string, name: string, inPackage: boolean): boolean {
    const names = this.tree.list(folder);
    if (!names || names.has("__init__.py")) return false;
    return (
      ENVIRONMENT_MARKS.some((mark) => names.has(mark)) ||
      (!inPackage && (BUILD_OUTPUT.test(name) || TEST_DATA.test(folder)))
    );
  }

  /** Whether a link leads to a folder that the walk reaches in no other way. If so, it now does. */
  private cover(link: string, covered: string[]): boolean {
    const { paths } = this.tree;
    const target = this.tree.realPath(link);
    if (covered.some((folder) => isInside(paths, folder, target) || isInside(paths, target, folder))) return false;
    covered.push(target);
    return true;
  }

  /** Whether git ignores a file, which need not exist. */
  isIgnored(file: string): boolean {
    return this.filtersAbove(file).ignores(file, "file");
  }

  /** Whether the settings exclude a file, as they do even one that was named on the command line. */
  isExcluded(file: string): boolean {
    return this.filtersAbove(file).excludes(file, "file");
  }

  private filtersAbove(path: string): Filters {
    const parent = this.tree.paths.dirname(path);
    const top = lineageOf(this.projects.of(path)).at(-1)?.folder ?? path;
    return path === top || parent === path ? this.noFilters(path) : this.filtersAt(parent);
  }

  private readonly filtersAt = memoize((folder: string): Filters => {
    const outer = this.filtersAbove(folder);
    return this.filtersIn(folder, this.projects.isOwnPlace(folder) ? outer.sparing(folder) : outer);
  });

  private filtersIn(folder: string, outer: Filters): Filters {
    const hasSettings = this.tree.list(folder)?.has("pyproject.toml");
    return outer.inside(folder, hasSettings ? this.projects.of(folder).settings.exclude : []);
  }

  private noFilters(top: string): Filters {
    return Filters.none({ tree: this.tree, variables: this.variables }, top);
  }
}
