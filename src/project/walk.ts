import ignore, { type Ignore } from "ignore";
import type { DiskTree } from "../files/disk-tree.js";
import { ancestorsOf, appendPath, isInside } from "../files/paths.js";
import { readText } from "../files/text.js";
import { memoize } from "../support/collections.js";
import { hasPythonShebang } from "../syntax/shebang.js";
import { lineageOf, type Projects } from "./projects.js";

export interface Listing {
  /** Python source, and the scripts without a suffix. */
  readonly files: string[];
  /** The folders that hold a `pyproject.toml` or a `setup.py`. */
  readonly projectFolders: string[];
  /** What could not be looked into, with the reason. */
  readonly unreadable: Map<string, string>;
}

/** Patterns in `.gitignore` syntax, and the folder that they are relative to. */
interface Patterns {
  readonly folder: string;
  readonly matcher: Ignore;
}

/** Outermost first. The two are apart so that neither can re-include what the other leaves out. */
interface Filters {
  readonly ignored: readonly Patterns[];
  readonly excluded: readonly Patterns[];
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
  ) {}

  /** A folder that is asked for is listed even if the patterns above it leave it out. */
  readonly listingOf = memoize((start: string): Listing => {
    const listing: Listing = { files: [], projectFolders: [], unreadable: new Map() };
    const inherited = this.filtersAbove(start);
    const filters = this.leavesOut(inherited, start, "/") ? { ignored: [], excluded: [] } : inherited;
    this.walk(start, filters, false, [this.tree.realPath(start)], listing);
    return listing;
  });

  private walk(folder: string, outer: Filters, inPackage: boolean, covered: string[], listing: Listing): void {
    const { tree } = this;
    const names = tree.list(folder);
    if (!names) listing.unreadable.set(folder, "the folder cannot be listed");
    if (!names) return;
    if (names.has("pyproject.toml") || names.has("setup.py")) listing.projectFolders.push(folder);
    const filters = this.withFiltersOf(folder, outer);
    const links = tree.linksIn(folder);
    const isPackage = inPackage || names.has("__init__.py");
    for (const [name, kind] of names) {
      if (kind === "other" || (kind === "file" && !name.endsWith(".py") && name.includes("."))) continue;
      const path = appendPath(tree.paths, folder, name);
      if (kind === "file") {
        if (this.isSource(folder, name) && !this.leavesOut(filters, path, "")) listing.files.push(path);
      } else if (!NEVER_SOURCE.test(name) && !TEMPLATE.test(name) && !this.leavesOut(filters, path, "/")) {
        if (links.includes(name) && !this.cover(path, covered)) continue;
        if (!this.holdsNoSource(path, name, isPackage)) this.walk(path, filters, isPackage, covered, listing);
      }
    }
    for (const name of links.filter((link) => link.endsWith(".py") && !link.startsWith(".") && !names.has(link))) {
      const path = appendPath(tree.paths, folder, name);
      if (!this.leavesOut(filters, path, "")) listing.unreadable.set(path, "the link loops, or leads nowhere");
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

  private filtersAbove(start: string): Filters {
    const { paths } = this.tree;
    const top = lineageOf(this.projects.of(start)).at(-1)?.folder ?? start;
    const folders = ancestorsOf(paths, start).filter((folder) => folder !== start && isInside(paths, top, folder));
    return folders.reduceRight<Filters>((outer, folder) => this.withFiltersOf(folder, outer), {
      ignored: [],
      excluded: [],
    });
  }

  private withFiltersOf(folder: string, outer: Filters): Filters {
    const { tree } = this;
    const names = tree.list(folder);
    const textOf = (name: string, ...rest: string[]) =>
      names?.has(name) ? (readText(tree, tree.paths.join(folder, name, ...rest))?.text ?? []) : [];
    const add = (earlier: readonly Patterns[], patterns: string) =>
      patterns
        ? [...earlier, { folder, matcher: ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns) }]
        : earlier;
    const exclude = names?.has("pyproject.toml") ? this.projects.of(folder).settings.exclude : [];
    return {
      ignored: add(outer.ignored, [textOf(".git", "info", "exclude"), textOf(".gitignore")].flat().join("\n")),
      excluded: add(outer.excluded, exclude.map((pattern) => pattern.replace(/^\.\//, "/")).join("\n")),
    };
  }

  private leavesOut({ ignored, excluded }: Filters, path: string, suffix: "/" | ""): boolean {
    return this.matches(ignored, path, suffix) || this.matches(excluded, path, suffix);
  }

  /** As in git, the innermost file that has a word on the path decides. */
  private matches(layers: readonly Patterns[], path: string, suffix: string): boolean {
    const { sep } = this.tree.paths;
    let isMatch = false;
    for (const { folder, matcher } of layers) {
      const relative = path.slice(folder.endsWith(sep) ? folder.length : folder.length + 1);
      const { ignored, unignored } = matcher.test(relative.replaceAll(sep, "/") + suffix);
      if (ignored || unignored) isMatch = ignored;
    }
    return isMatch;
  }

  isIgnored(file: string): boolean {
    return this.matches(this.filtersAbove(file).ignored, file, "");
  }

  /** Whether the settings exclude a file, as they do even one that was named on the command line. */
  isExcluded(file: string): boolean {
    return this.matches(this.filtersAbove(file).excluded, file, "");
  }
}
