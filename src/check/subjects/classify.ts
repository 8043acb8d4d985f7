// What each file is: a module, a test, a script, or more than one of them.

import type { Environment } from "../../environment/environment.js";
import { importsInFile } from "../../facts/files.js";
import { namesAskedBy } from "../../facts/imports.js";
import { ancestorsOf, isInside } from "../../files/paths.js";
import { hasTestName, pytestSettingsOf } from "../../frameworks/pytest.js";
import { topOf } from "../../importlib/resolve.js";
import type { Target } from "../../launch/launch.js";
import { repr } from "../../launch/repr.js";
import type { Layout } from "../../project/layout.js";
import { lineageOf, type Projects } from "../../project/projects.js";
import { hasMainGuard, hasPythonShebang, textOf } from "../../project/scripts.js";
import {
  codeStart,
  type EntryPoint,
  importCode,
  type Module,
  type Start,
  type Subject,
} from "../../project/subject.js";
import { memoize } from "../../support/collections.js";
import type { SearchPaths } from "./search-paths.js";

const ALTERS_IMPORTS =
  /\bsys\.(path\.(insert|append|extend)|path\b[^=\n]*= |modules\[.*\] *= |modules\.(setdefault|update))|addsitedir/;

export class Classifier {
  private readonly paths;

  constructor(
    private readonly environment: Environment,
    private readonly layout: Layout,
    private readonly projects: Projects,
    private readonly searchPaths: SearchPaths,
    private readonly cwd: string,
  ) {
    this.paths = environment.tree.paths;
  }

  subjectsOf(file: string): Subject[] {
    const folder = this.paths.dirname(file);
    const fileName = this.paths.basename(file);
    const root = this.layout.rootOf(folder);
    if (!/^[^.]+\.py$/.test(fileName))
      return [this.isRunnable(file) ? this.entryPoint(file, undefined) : this.nameless(file)];
    if (folder === root && fileName === "__main__.py") return [this.entryPoint(file, undefined)];
    if (this.isTest(file, fileName)) return [this.test(file)];
    const isRunnable = this.isRunnable(file);
    const isScript = isRunnable && (fileName === "__main__.py" || !this.layout.isInPackage(folder));
    const module = { ...this.module(file, root), isScript };
    // A `setup.py` is started by an installer, in an environment of its own.
    if (fileName === "setup.py") return [{ ...module, isScript: false }];
    return isRunnable && (isScript || !this.isCompiled(file)) ? [module, this.entryPoint(file, module)] : [module];
  }

  /** Whether an extension module built from it takes its place, so that `-m` has nothing to run. */
  private isCompiled(file: string): boolean {
    const { tree, interpreter } = this.environment;
    const listing = tree.list(this.paths.dirname(file));
    const stem = this.paths.basename(file, ".py");
    return interpreter.extensionSuffixes.some((suffix) => listing?.has(stem + suffix));
  }

  private isRunnable(file: string): boolean {
    const fileName = this.paths.basename(file);
    if (fileName === "__init__.py" || fileName === "__main__.py") return fileName === "__main__.py";
    const source = this.environment.sources.load(file);
    return (
      hasMainGuard(source) || (hasPythonShebang(textOf(source)) && !this.layout.isInPackage(this.paths.dirname(file)))
    );
  }

  private isTest(file: string, fileName: string): boolean {
    if (!hasTestName(fileName)) return false;
    return (
      fileName === "conftest.py" ||
      /\b(def test|class \w*Test|pytest\b|unittest\b)/.test(textOf(this.environment.sources.load(file)))
    );
  }

  private module(file: string, root: string): Module {
    const name = this.nameOf(file, root);
    const folder = this.paths.dirname(file);
    return {
      role: "module",
      name,
      file,
      package: this.nameOf(folder, root),
      start: this.importOf(file, root),
      otherStarts: () => this.nearerRootsOf(folder, root).map((nearer) => this.importOf(file, nearer)),
      isScript: false,
    };
  }

  /** No import can name a file such as `server.conf.py`, so whatever reads it executes it by its path. */
  private nameless(file: string): Module {
    const path = this.searchPaths.forImport(this.layout.rootOf(this.paths.dirname(file)));
    const start: Start = { kind: "launch", path, target: { kind: "path", path: file } };
    const name = this.paths.relative(this.cwd, file);
    return { role: "module", name, file, package: "", start, otherStarts: () => [], isScript: false };
  }

  /** Within a package, a folder of examples, fixtures or scripts may be a root of its own. */
  private nearerRootsOf(folder: string, root: string): string[] {
    const between = ancestorsOf(this.paths, folder).filter((path) => path.length > root.length);
    return between.filter((path) => !this.layout.hasInit(path) || this.holdsSiblingScript(path));
  }

  /** Whether a script in the folder imports a neighbour by its bare name, as it may when started by its path. */
  private readonly holdsSiblingScript = memoize((folder: string): boolean => {
    const { tree, sources } = this.environment;
    const names = [...(tree.list(folder)?.keys() ?? [])].filter((name) => name.endsWith(".py"));
    const scripts = names.map((name) => this.paths.join(folder, name)).filter((file) => this.isRunnable(file));
    return scripts
      .flatMap((file) => importsInFile(sources, file))
      .flatMap(({ statement }) => namesAskedBy(statement))
      .some((name) => this.layout.provides(folder, topOf(name)));
  });

  /** pytest imports each `conftest.py` above a test before the test, and those often edit `sys.path`. */
  private test(file: string): Module {
    const folder = this.paths.dirname(file);
    const top = lineageOf(this.projects.of(folder)).at(-1)?.folder ?? folder;
    const module = this.module(file, this.pytestRootOf(folder));
    const conftests = ancestorsOf(this.paths, folder)
      .filter((path) => isInside(this.paths, top, path) && this.environment.tree.list(path)?.has("conftest.py"))
      .map((path) => this.paths.join(path, "conftest.py"))
      .filter((conftest) => conftest !== file)
      .reverse();
    if (conftests.length === 0) return module;
    const { path } = module.start;
    const preamble = this.conftestImports(conftests, path.first);
    const start = codeStart(path, `${preamble}\n${importCode(module.name)}`);
    const isAltering = conftests.some((conftest) =>
      ALTERS_IMPORTS.test(textOf(this.environment.sources.load(conftest))),
    );
    return isAltering ? { ...module, start } : { ...module, afterConftests: { preamble, start } };
  }

  /** pytest puts the folder of a test on the path, unless that is a package. */
  private pytestRootOf(folder: string): string {
    const editsPath = lineageOf(this.projects.of(folder)).every(
      (project) => pytestSettingsOf(this.environment.tree, project).editsPath,
    );
    return editsPath && !this.layout.isInPackage(folder) ? folder : this.layout.rootOf(folder);
  }

  /** Code that imports them as pytest does, and leaves the path as it is for a test in `testRoot`. */
  private conftestImports(conftests: readonly string[], testRoot: string): string {
    const lines = ["import sys"];
    let first = testRoot;
    const putFirst = (root: string) => {
      if (root !== first) lines.push(`sys.path.insert(0, ${repr(root)})`);
      first = root;
    };
    for (const file of conftests) {
      const folder = this.paths.dirname(file);
      const root = this.layout.hasInit(folder) ? this.layout.rootOf(folder) : folder;
      putFirst(root);
      lines.push(importCode(this.nameOf(file, root)), ...(root === folder ? ['del sys.modules["conftest"]'] : []));
    }
    putFirst(testRoot);
    return lines.join("\n");
  }

  /** `module` is the same file as an import finds it, if one can. */
  private entryPoint(file: string, module: Module | undefined): EntryPoint {
    const folder = this.paths.dirname(file);
    const isPackageMain = this.paths.basename(file) === "__main__.py";
    const byPath: Target = { kind: "path", path: isPackageMain ? folder : file };
    const asScript: Start = { kind: "launch", path: this.searchPaths.forScript(folder), target: byPath };
    const withRoots: Start = { ...asScript, path: this.searchPaths.forImport(folder) };
    const name = this.paths.relative(this.cwd, byPath.path) || ".";
    const script = { role: "entry-point", name, file, start: asScript, otherStarts: () => [withRoots] } as const;
    if (!module?.package) return { ...script, isStartMeant: true };

    const target: Target = { kind: "module", name: isPackageMain ? module.package : module.name };
    const asModule: Start = { kind: "launch", path: module.start.path, target };
    if (!isPackageMain && !this.belongsToPackage(folder)) {
      return { ...script, otherStarts: () => [asModule, withRoots], isStartMeant: true };
    }
    const otherStarts = () => [asScript, withRoots];
    return { role: "entry-point", name: `-m ${target.name}`, file, start: asModule, otherStarts, isStartMeant: false };
  }

  private belongsToPackage(folder: string): boolean {
    const root = this.layout.rootOf(folder);
    const packages = ancestorsOf(this.paths, folder).filter((path) => path.length > root.length);
    return this.layout.isInPackage(folder) || packages.some(this.layout.isUsedAsPackage);
  }

  private importOf(file: string, root: string): Start {
    return { kind: "import", path: this.searchPaths.forImport(root), name: this.nameOf(file, root) };
  }

  /** The dotted name of a file or a folder below `root`. */
  private nameOf(path: string, root: string): string {
    const parts = path.slice(root.length).replace(/\.py$/, "").split(this.paths.sep).filter(Boolean);
    if (parts.length > 1 && parts.at(-1) === "__init__") parts.pop();
    return parts.join(".");
  }
}
