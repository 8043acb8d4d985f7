// What `--include` adds.

import { isInside } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import type { Launch } from "../launch/launch.js";
import { UsageError } from "../support/errors.js";
import type { Boundary } from "./boundary.js";
import { type Module, type Modules, moduleNameOf } from "./modules.js";
import type { Reach } from "./reach.js";
import { moduleNameIn, patternOf } from "./selection.js";
import { filesBelow, isClutter } from "./walk.js";

export interface IncludedFile {
  readonly member: string;
  readonly file: string;
  readonly reason: string;
  /** Only a file that is named by itself overrides the guards against secrets and links. */
  readonly isNamed: boolean;
}

export class Inclusions {
  readonly files: IncludedFile[] = [];
  private readonly tree: FileTree;

  constructor(
    private readonly launch: Launch,
    private readonly modules: Modules,
    private readonly reach: Reach,
    private readonly boundary: Boundary,
  ) {
    this.tree = launch.environment.tree;
  }

  /** Opens the boundary for what a word names. This comes before anything is followed. */
  admit(word: string): void {
    const module = this.moduleNamed(word);
    const path = this.tree.paths.resolve(this.launch.cwd, word);
    for (const named of module?.folders ?? [module?.file ?? path]) this.boundary.admit(named);
  }

  /** A word is a file, else a module, else a distribution, else a folder or a pattern. */
  add(word: string): void {
    const reason = `--include ${word}`;
    const path = this.tree.paths.resolve(this.launch.cwd, word);
    const module = this.moduleNamed(word);
    const distribution = this.modules.distributions.named(word);
    if (this.tree.kindOf(path) === "file") this.addFile(path, reason, true);
    else if (module?.kind === "standard") throw new UsageError(`${reason}: it is in the standard library`);
    else if (module) this.addModule(module, reason);
    else if (distribution) this.reach.addDistribution(distribution, reason, true);
    else this.addMatches(word, path, reason);
    this.reach.follow();
  }

  private moduleNamed(word: string): Module | undefined {
    return /[\\/]|^\.|^$/.test(word) ? undefined : this.modules.find(moduleNameIn(word));
  }

  private addModule(module: Module, reason: string): void {
    this.reach.follow({ name: module.name, reason, isNeeded: true });
    const seen = new Set<string>();
    const addChildren = (parent: Module): void => {
      const folder = this.tree.realPath(parent.folders?.[0] ?? "");
      if (!parent.folders || parent.distribution || seen.has(folder)) return;
      seen.add(folder);
      for (const child of this.modules.childrenOf(parent)) {
        if (child.kind !== "namespace")
          this.reach.follow({ name: child.name, reason, isNeeded: child.kind !== "native" });
        if (!child.folders?.some((it) => isClutter(this.tree, it))) addChildren(child);
      }
    };
    addChildren(module);
  }

  private addMatches(word: string, path: string, reason: string): void {
    const files = this.tree.kindOf(path) === "directory" ? this.listed(path) : this.matching(word);
    if (files.length === 0) throw new UsageError(`${reason}: no module, distribution or file matches it`);
    for (const file of files) this.addFile(file, reason, false);
  }

  /** As in `.gitignore`, a pattern with no "/" matches at any depth. */
  private matching(word: string): string[] {
    const { paths } = this.tree;
    const parts = word.replaceAll(paths.sep, "/").split("/");
    const firstWild = parts.findIndex((part) => /[*?[]/.test(part));
    if (firstWild < 0) return [];
    const folder = paths.resolve(this.launch.cwd, parts.slice(0, firstWild).join("/"));
    const pattern = patternOf((parts.length > 1 ? "/" : "") + parts.slice(firstWild).join("/"));
    return this.listed(folder).filter((file) =>
      pattern.ignores(paths.relative(folder, file).replaceAll(paths.sep, "/")),
    );
  }

  private listed(folder: string): string[] {
    const enters = (inner: string) => !isClutter(this.tree, inner) && this.boundary.objectionTo(inner) === undefined;
    return filesBelow(this.tree, folder, enters).map((name) => this.tree.paths.join(folder, name));
  }

  private addFile(file: string, reason: string, isNamed: boolean): void {
    const member = this.memberFor(file);
    this.files.push({ member, file, reason, isNamed });
    if (!/^[^.]+\.py$/.test(member) || this.boundary.objectionTo(file)) return;
    const name = moduleNameOf(member);
    const module = this.modules.find(name) ?? (name.includes(".") ? undefined : this.modules.adopt(name, file));
    if (module?.file !== file) return;
    this.reach.follow({ name, reason, isNeeded: true });
  }

  /** Where the program will look for it: in its package, else from its entry of the path, else from the project's root. */
  private memberFor(file: string): string {
    const { paths } = this.tree;
    const packages = [...this.reach.modules.keys()].flatMap(({ name, folders = [] }) =>
      folders.map((folder) => ({ folder, prefix: `${name.replaceAll(".", "/")}/` })),
    );
    const roots = [...this.modules.path, this.boundary.root].map((folder) => ({ folder, prefix: "" }));
    const holders = [...packages, ...roots].filter(({ folder }) => isInside(paths, folder, file));
    const [nearest] = holders.sort((a, b) => b.folder.length - a.folder.length);
    if (!nearest) return paths.basename(file);
    return nearest.prefix + paths.relative(nearest.folder, file).replaceAll(paths.sep, "/");
  }
}
