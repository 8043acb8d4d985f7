import { isProjectRoot, projectRoot } from "../environment/project-root.js";
import { isInside } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import { searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import type { Modules } from "./modules.js";

/** Where files may come from unasked: a checkout must not be able to put the rest of the disk into an archive. */
export class Boundary {
  readonly root: string;
  private readonly tree: FileTree;
  private readonly isMarked: boolean;
  private readonly environmentFolders: readonly string[];
  private readonly trusted: readonly string[];
  private readonly named: string[] = [];

  /** `start` is main's file, or the working folder. */
  constructor(launch: Launch, start: string, { sites, distributions }: Modules) {
    const { tree } = launch.environment;
    this.tree = tree;
    this.root = projectRoot(tree, start, launch.cwd);
    this.isMarked = isProjectRoot(tree, this.root);
    const entries = searchPathOf(launch);
    this.environmentFolders = sites.filter((entry) => !this.isMarked || !this.holds(this.root, entry));
    // A repair finds its entries in the checkout, where `src` may itself be a link.
    const chosen = entries.filter((entry, at) => launch.sysPath[at]?.origin !== "repair" || !this.isLinked(entry));
    const checkouts = distributions.all.flatMap((it) => (sites.includes(it.site) && it.checkout) || []);
    this.trusted = [...(this.isMarked ? [this.root] : []), ...chosen, ...checkouts];
  }

  /** Why a file is not packed unasked, if it is not. */
  objectionTo(file: string): string | undefined {
    // Some installers link every file to a store.
    if (this.environmentFolders.some((folder) => this.holds(folder, file))) return undefined;
    const real = this.tree.realPath(file);
    const isTrusted = this.isTrusted(real);
    if (!this.isLinked(file)) return isTrusted || !this.isMarked ? undefined : "it lies outside the project";
    if (!isTrusted) return `a link leads out of the project, to ${real}`;
    if (this.named.some((path) => this.holds(path, file) && this.isSameWay(path, file))) return undefined;
    const hidden = (path: string) => path.split(this.tree.paths.sep).filter((part) => part.startsWith("."));
    return hidden(real).some((part) => !hidden(file).includes(part)) ? `a link leads to the hidden ${real}` : undefined;
  }

  isTrusted(path: string): boolean {
    return [...this.trusted, ...this.named].some((folder) => this.reallyHolds(folder, path));
  }

  /** Lets in a file or a folder that the user has named, but not where a link inside it leads. */
  admit(path: string): void {
    this.named.push(path);
  }

  private reallyHolds(folder: string, path: string): boolean {
    return this.holds(this.tree.realPath(folder), this.tree.realPath(path));
  }

  /** Whether no link lies between a folder and a file in it. */
  private isSameWay(folder: string, file: string): boolean {
    const { paths } = this.tree;
    return paths.join(this.tree.realPath(folder), paths.relative(folder, file)) === this.tree.realPath(file);
  }

  private isLinked(path: string): boolean {
    return this.tree.realPath(path) !== this.tree.paths.resolve(path);
  }

  private holds(folder: string, path: string): boolean {
    return isInside(this.tree.paths, folder, path);
  }
}
