import { ancestorsOf, isInside } from "../../files/paths.js";
import type { FileTree } from "../../files/tree.js";
import { frameworkRootsIn } from "../../frameworks/adapters.js";
import type { Layout } from "../../project/layout.js";
import { lineageOf, type Project, type Projects } from "../../project/projects.js";
import type { SearchPath } from "../../project/subject.js";
import { memoize } from "../../support/collections.js";

/** Decides what is on `sys.path` when a project's files are imported or started. */
export class SearchPaths {
  private readonly known = new Map<string, SearchPath>();

  constructor(
    private readonly tree: FileTree,
    private readonly layout: Layout,
    private readonly projects: Projects,
    /** Every project of the check. */
    private readonly members: readonly Project[],
  ) {}

  /** For an import from the root `first`. Nothing tells how the importer was started, so every root above counts. */
  readonly forImport = memoize((first: string): SearchPath => {
    const { paths } = this.tree;
    const project = this.projects.of(first);
    const above = ancestorsOf(paths, first).filter(
      (folder) => isInside(paths, project.folder, folder) && this.layout.rootOf(folder) === folder,
    );
    const top = lineageOf(project).at(-1)?.folder ?? first;
    const configured = ancestorsOf(paths, first).filter((folder) => isInside(paths, top, folder));
    return this.pathOf(project, first, [
      ...this.rootsOf(project),
      ...above,
      ...configured.flatMap(this.frameworkRootsIn),
    ]);
  });

  private readonly frameworkRootsIn = memoize((folder: string) => frameworkRootsIn(this.tree, folder));

  /** For a script in the folder `first`, which finds the rest of its project only if that can be installed. */
  readonly forScript = memoize((first: string): SearchPath => {
    const project = this.projects.of(first);
    return this.pathOf(project, first, project.isInstallable ? this.rootsOf(project) : project.declaredRoots);
  });

  /** For a command that the project declares. */
  forCommand(project: Project): SearchPath {
    return this.forImport(this.rootsOf(project)[0] ?? project.folder);
  }

  private readonly rootsOf = memoize((project: Project): readonly string[] => {
    const src = this.tree.paths.join(project.folder, "src");
    const hasSrc = this.tree.kindOf(src) === "directory" && this.layout.rootOf(src) === src;
    return [...project.declaredRoots, ...(hasSrc ? [src] : []), this.layout.rootOf(project.folder)];
  });

  private pathOf(project: Project, first: string, own: readonly string[]): SearchPath {
    const inherited = lineageOf(project.parent).flatMap(({ declaredRoots }) => declaredRoots);
    const roots = [...new Set([first, ...own, ...inherited])];
    const key = [project.folder, ...roots].join("\0");
    let path = this.known.get(key);
    if (!path) {
      const others = this.members.filter((member) => member !== project && member.isInstallable);
      const neighbours = [...new Set(others.flatMap(this.rootsOf))].filter((root) => !roots.includes(root));
      const renamed = new Map([...this.members, project].flatMap(({ renamedPackages }) => [...renamedPackages]));
      path = { cwd: this.layout.rootOf(project.folder), first, roots: roots.slice(1), neighbours, renamed };
      this.known.set(key, path);
    }
    return path;
  }
}
