// What each file is: a module, a test, a script, or more than one of them.

import type { Environment } from "../../environment/environment.js";
import { importsInFile, parsedModule } from "../../facts/files.js";
import { levelOf, namesAskedBy } from "../../facts/imports.js";
import { guardsOf } from "../../facts/main-guard.js";
import { ancestorsOf } from "../../files/paths.js";
import { topOf } from "../../importlib/resolve.js";
import type { Target } from "../../launch/launch.js";
import type { Layout } from "../../project/layout.js";
import type { EntryPoint, Module, Start, Subject } from "../../project/subject.js";
import { memoize } from "../../support/collections.js";
import { hasPythonShebang } from "../../syntax/shebang.js";
import type { SearchPaths } from "./search-paths.js";
import type { Tests } from "./tests.js";

export class Classifier {
  private readonly paths;

  constructor(
    private readonly environment: Environment,
    private readonly layout: Layout,
    private readonly tests: Tests,
    private readonly searchPaths: SearchPaths,
    private readonly cwd: string,
  ) {
    this.paths = environment.tree.paths;
  }

  subjectsOf(file: string): Subject[] {
    const folder = this.paths.dirname(file);
    const fileName = this.paths.basename(file);
    const root = this.rootOf(folder);
    if (!/^[^.]+\.py$/.test(fileName)) {
      if (this.isRunnable(file)) return [this.entryPoint(file, undefined)];
      return this.isTemplate(file) ? [] : [this.nameless(file)];
    }
    if (folder === root && fileName === "__main__.py") return [this.entryPoint(file, undefined)];
    const { tests } = this;
    if (tests.collection.isTest(file)) {
      return tests.collection.isIgnored(file) ? [] : [tests.startedByPytest(this.module(file, tests.rootOf(folder)))];
    }
    const isRunnable = this.isRunnable(file);
    const isScript = isRunnable && (fileName === "__main__.py" || !this.layout.isInPackage(folder));
    const module = { ...this.module(file, root), isScript };
    // A `setup.py` is started by an installer, in an environment of its own.
    if (fileName === "setup.py") return [{ ...module, isScript: false }];
    return isRunnable && (isScript || !this.isCompiled(file)) ? [module, this.entryPoint(file, module)] : [module];
  }

  /** A folder of tests that no import can name, such as `test`, is reached only by pytest putting it on the path. */
  private readonly rootOf = memoize((folder: string): string => {
    const root = this.layout.rootOf(folder);
    const isTests = () =>
      this.pythonFilesIn(folder).some((file) => this.tests.collection.isTest(file)) &&
      this.tests.isHidden(folder, root);
    return root !== folder && !this.layout.isInPackage(folder) && isTests() ? folder : root;
  });

  private pythonFilesIn(folder: string): string[] {
    const names = [...(this.environment.tree.list(folder)?.keys() ?? [])].filter((name) => name.endsWith(".py"));
    return names.map((name) => this.paths.join(folder, name));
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
    const { sources, tree } = this.environment;
    const module = parsedModule(sources, file);
    if (guardsOf(module?.body ?? []).some(({ asMain }) => asMain.length > 0)) return true;
    // Bytes that are read beside the parser make every edit of the file count for the cache.
    const mayHaveShebang = module?.source.lineText(1).startsWith("#!") ?? true;
    return mayHaveShebang && !this.layout.isInPackage(this.paths.dirname(file)) && hasPythonShebang(tree, file);
  }

  private module(file: string, root: string): Module {
    const name = this.layout.nameOf(file, root);
    const folder = this.paths.dirname(file);
    return {
      role: "module",
      name,
      file,
      package: this.layout.nameOf(folder, root),
      start: this.importOf(file, root),
      otherStarts: () => this.nearerRootsOf(folder, root).map((nearer) => this.importOf(file, nearer)),
      isScript: false,
    };
  }

  /** A file such as `settings/local.example.py`, whose relative imports work only in a copy under another name. */
  private isTemplate(file: string): boolean {
    const hasRelativeImport = importsInFile(this.environment.sources, file).some((it) => levelOf(it.statement) > 0);
    return hasRelativeImport && file.endsWith(".py") && this.belongsToPackage(this.paths.dirname(file));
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
    return this.pythonFilesIn(folder)
      .filter((file) => this.isRunnable(file))
      .flatMap((file) => importsInFile(this.environment.sources, file))
      .flatMap(({ statement }) => namesAskedBy(statement))
      .some((name) => this.layout.provides(folder, topOf(name)));
  });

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
    return { kind: "import", path: this.searchPaths.forImport(root), name: this.layout.nameOf(file, root) };
  }
}
