// The files that a wheel should have had, by its own RECORD or by the source tree that it lies in.
import type { Distribution } from "../../../environment/distributions.js";
import { groupBy } from "../../../support/collections.js";
import { type CheckFinding, plainFinding } from "../../report.js";
import type { Packages } from "../../third-party.js";
import { shownFrom } from "../wording.js";
import { membersOf, rootsOfWheel } from "./wheel.js";

/** What a build compiles or a person reads. Code that reads such a file is noticed by itself. */
const SOURCE_ONLY =
  /\.(md|rst|c|cc|cpp|cxx|h|hpp|f|f90|rs|pyx|pxd|pxi|pyi|pyc|so|pyd|po|pot|in|proto|orig|ipynb)$|^(readme|license|makefile|meson\.build|cmakelists)/i;
const REMEDY = "include it in the settings of the build back end, and build the wheel again";

/** Files are named as in the wheel, with "/" between folders. */
export class LeftOutFiles {
  private readonly tree;
  private readonly members: ReadonlySet<string>;
  private readonly sourceRoots: readonly string[];
  private readonly explained: string[] = [];

  constructor(
    private readonly wheel: Distribution,
    private readonly packages: Packages,
    private readonly cwd: string,
  ) {
    const { inventory, declarations } = packages;
    const { folder, declaredRoots } = inventory.project;
    this.tree = wheel.tree;
    this.members = new Set(rootsOfWheel(wheel).flatMap((root) => membersOf(this.tree, root).map((it) => it.join("/"))));
    const isItsSource =
      (declarations.inFolder(folder).key ?? wheel.key) === wheel.key && inventory.project.isInstallable;
    this.sourceRoots = isItsSource ? [...declaredRoots, this.tree.paths.join(folder, "src"), folder] : [];
  }

  has(name: string): boolean {
    return this.members.has(name) || [...this.members].some((member) => member.startsWith(`${name}/`));
  }

  /** Why the wheel lacks a file or a folder, if something says that it should not. */
  explain(name: string): Pick<CheckFinding, "cause" | "remedy"> | undefined {
    if (this.has(name)) return undefined;
    const source = this.sourceOf(name);
    const isRecorded = this.wheel.files.some((file) => `${file}/`.startsWith(`${name}/`));
    if (source === undefined && !isRecorded) return undefined;
    this.explained.push(name);
    if (source !== undefined)
      return { cause: `${shownFrom(this.tree, this.cwd, source)} was left out of the wheel`, remedy: REMEDY };
    return { cause: `the wheel's RECORD lists ${name}, but the archive lacks it`, remedy: "build the wheel again" };
  }

  /** For what no other finding has named: one for each outermost folder that is missing, or that lacks files. */
  remainingFindings(): CheckFinding[] {
    const isExplained = (name: string) => this.explained.some((known) => `${name}/`.startsWith(`${known}/`));
    const recorded = this.wheel.files.filter((name) => this.tree.kindOf(this.wheel.pathOf(name)) === undefined);
    const tops = new Set([...this.members].map((name) => name.split("/", 1)[0] ?? ""));
    const inSource = [...tops].flatMap((top) => this.sourceFilesOf(top)).filter((name) => !this.members.has(name));
    const missing = [...new Set([...recorded, ...inSource])].filter((name) => !isExplained(name)).sort();
    return [...groupBy(missing, (name) => this.folderLacking(name))].map(([folder, names]) => {
      const [first, ...others] = names;
      const subject = others.length > 0 && !this.has(folder) ? folder : first;
      const more = subject === first ? others.map((name) => name.slice(folder.length + 1)) : [];
      return plainFinding({
        rule: "missing-from-wheel",
        severity: "warning",
        file: this.sourceOf(first) ?? this.wheel.site,
        line: null,
        message: `${subject}${subject === first ? "" : `/ (${names.length} files)`} is not in the wheel`,
        notes: more.length > 0 ? [`nor, in the same folder: ${more.join(", ")}`] : [],
        ...this.explain(subject),
      });
    });
  }

  /** The outermost folder above the file that the wheel lacks, or else the file's own. */
  private folderLacking(name: string): string {
    const folders = name.split("/").map((_, depth, parts) => parts.slice(0, depth).join("/"));
    return folders.slice(1).find((folder) => !this.has(folder)) ?? folders.at(-1) ?? "";
  }

  private sourceOf(name: string): string | undefined {
    const { paths } = this.tree;
    const renamed = [...this.packages.inventory.project.renamedPackages].flatMap(([module, path]) => {
      const prefix = `${module.replaceAll(".", "/")}/`;
      return this.sourceRoots.length > 0 && `${name}/`.startsWith(prefix)
        ? paths.join(path, name.slice(prefix.length))
        : [];
    });
    return [...renamed, ...this.sourceRoots.map((root) => paths.join(root, name))].find((it) => this.tree.kindOf(it));
  }

  /** Without tests, and without what git ignores. */
  private sourceFilesOf(name: string): string[] {
    const { declarations, inventory } = this.packages;
    const path = this.sourceOf(name);
    if (path === undefined || /(^|\/)(\.|__pycache__$|node_modules$)/.test(name)) return [];
    if (!declarations.isShipped(path) || inventory.walker.isIgnored(path)) return [];
    if (this.tree.kindOf(path) === "file") return SOURCE_ONLY.test(this.tree.paths.basename(path)) ? [] : [name];
    // A link to a folder may lead in a circle.
    const children = this.tree.linkTarget(path) === undefined ? [...(this.tree.list(path)?.keys() ?? [])] : [];
    return children.flatMap((child) => this.sourceFilesOf(`${name}/${child}`));
  }
}
