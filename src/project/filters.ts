// What a walk leaves out: the files that git ignores, and those that the settings exclude.
import type { Surroundings } from "../environment/variables.js";
import { readText } from "../files/text.js";
import { Repository } from "./git/repository.js";
import { Patterns } from "./patterns.js";

type Kind = "file" | "directory";

/** The name of a module that no pattern would single out. */
const ANY_MODULE = "a0z.py";

/** Those that hold in one folder. The two lists are apart so that neither can bring back what the other leaves out. */
export class Filters {
  private constructor(
    private readonly surroundings: Surroundings,
    private readonly ignored: Patterns,
    private readonly excluded: Patterns,
    private readonly repository: Repository | undefined,
  ) {}

  static none(surroundings: Surroundings, top: string): Filters {
    const empty = new Patterns(surroundings.tree.paths, top);
    return new Filters(surroundings, empty, empty, undefined);
  }

  /** The filters inside a folder, given its `exclude` setting. A repository of its own starts afresh. */
  inside(folder: string, exclude: readonly string[]): Filters {
    const { surroundings } = this;
    const { tree } = surroundings;
    const has = (name: string) => tree.list(folder)?.has(name);
    const own = has(".git") ? new Repository(surroundings, folder) : undefined;
    if (!own && !has(".gitignore") && exclude.length === 0) return this;
    const outer = own ? new Patterns(tree.paths, folder, own.ignoresCase).with(folder, own.excludes) : this.ignored;
    return new Filters(
      surroundings,
      outer.with(folder, readText(tree, tree.paths.join(folder, ".gitignore"))?.text ?? ""),
      this.excluded.with(folder, exclude.map((pattern) => pattern.replace(/^\.\//, "/")).join("\n")),
      own ?? this.repository,
    );
  }

  /** Drops git's patterns if they take the whole folder, as those of a repository of dotfiles take every project. */
  sparing(folder: string): Filters {
    const { surroundings, ignored, excluded, repository } = this;
    const { paths } = surroundings.tree;
    const takesAll =
      ignored.match(paths.join(folder, ANY_MODULE), "file") && !repository?.tracks(ignored.nameOf(folder));
    return takesAll ? new Filters(surroundings, new Patterns(paths, folder), excluded, undefined) : this;
  }

  leavesOut(path: string, kind: Kind): boolean {
    return this.excludes(path, kind) || this.ignores(path, kind);
  }

  excludes(path: string, kind: Kind): boolean {
    return this.excluded.match(path, kind);
  }

  /** As in git, what is tracked is never ignored. */
  ignores(path: string, kind: Kind): boolean {
    return this.ignored.match(path, kind) && !this.repository?.tracks(this.ignored.nameOf(path));
  }
}
