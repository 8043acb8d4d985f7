// How pytest imports a test: from which folder, and after which other files.
import type { Environment } from "../../environment/environment.js";
import { importsInFile, parsedModule } from "../../facts/files.js";
import { altersImports } from "../../facts/import-system.js";
import { namesAskedBy } from "../../facts/imports.js";
import { ancestorsOf } from "../../files/paths.js";
import { CONFTEST, Collection } from "../../frameworks/pytest/collection.js";
import { topOf } from "../../importlib/resolve.js";
import { repr } from "../../launch/repr.js";
import type { Layout } from "../../project/layout.js";
import { lineageOf, type Projects } from "../../project/projects.js";
import { codeStart, importCode, type Module } from "../../project/subject.js";
import { groupBy, memoize } from "../../support/collections.js";
import { compareText } from "../../support/text.js";
import type { Importers } from "./importers.js";

/** A test whose top-level name an earlier one has taken, in the one interpreter that collects both. */
export interface NameClash {
  readonly file: string;
  readonly name: string;
  readonly earlier: string;
}

interface Test {
  readonly file: string;
  readonly root: string;
}

export class Tests {
  readonly collection: Collection;
  private readonly paths;

  constructor(
    private readonly environment: Environment,
    private readonly layout: Layout,
    private readonly projects: Projects,
    private readonly importers: Importers,
    /** All the files in and below a folder, be they checked or not. */
    private readonly filesIn: (folder: string) => readonly string[],
  ) {
    this.paths = environment.tree.paths;
    this.collection = new Collection(
      environment,
      (folder) => lineageOf(projects.of(folder)).map((project) => project.folder),
      (conftest) => {
        const root = this.rootOf(this.paths.dirname(conftest));
        return importers.around(root).evaluate(layout.nameOf(conftest, root));
      },
    );
  }

  /** The entry of `sys.path` from which pytest names the tests in a folder. */
  readonly rootOf = memoize((folder: string): string => {
    const { layout } = this;
    const settings = this.collection.settingsFor(folder);
    const usual = layout.isInPackage(folder) ? layout.rootOf(folder) : folder;
    if (settings.importMode !== "importlib" && !settings.considersNamespaces) return usual;
    const known = [...settings.paths("pythonpath"), ...this.projects.of(folder).declaredRoots, settings.folder];
    const root = ancestorsOf(this.paths, usual).find((path) => known.includes(path)) ?? usual;
    const isNameable = !this.paths.relative(root, folder).includes(".") && !this.isHidden(folder, root);
    return isNameable ? root : usual;
  });

  /** Whether the folder's name below that root finds another package, as `test` finds the standard library's. */
  isHidden(folder: string, root: string): boolean {
    const [top = ""] = this.paths.relative(root, folder).split(this.paths.sep);
    if (top === "" || this.layout.hasInit(this.paths.join(root, top))) return false;
    return this.importers.around(root).find(top)?.origin !== undefined;
  }

  /** `module` is the test as an import from its root finds it. */
  startedByPytest(module: Module): Module {
    const { file, name } = module;
    const { path } = module.start;
    const { collection } = this;
    const settings = collection.settingsFor(this.paths.dirname(file));
    const editsPath = settings.importMode !== "importlib";
    const isCollected = this.paths.basename(file) === CONFTEST || collection.matchesPatterns(file);
    const test: Module = {
      ...module,
      ...(isCollected && { collectedFrom: settings.folder }),
      ...(!editsPath && { otherStarts: () => [] }),
    };
    const conftests = collection.conftestsAbove(file);
    const leftovers = settings.importMode === "prepend" ? this.leftoversFor({ file, root: path.first }) : [];
    if (conftests.length === 0 && leftovers.length === 0) return test;
    const preamble = ["import sys", ...leftovers, ...this.conftestImports(conftests, path.first, editsPath)].join("\n");
    const start = codeStart(path, `${preamble}\n${importCode(name)}`);
    const isAltered = leftovers.length > 0 || conftests.some(this.isAltering);
    return isAltered ? { ...test, start } : { ...test, afterConftests: { preamble, start } };
  }

  clashOf(file: string): NameClash | undefined {
    const { importMode, considersNamespaces } = this.collection.settingsFor(this.paths.dirname(file));
    if (importMode === "importlib" || considersNamespaces) return undefined;
    const top = this.outermostOf(file);
    const name = this.topNameOf(file);
    const earlier = this.runAround(file)?.byTopName.get(name)?.[0];
    // pytest forgets each `conftest` that is in no package.
    const isClash = earlier && this.outermostOf(earlier.file) !== top && name !== "conftest";
    return isClash && this.collection.matchesPatterns(file) ? { file, name, earlier: earlier.file } : undefined;
  }

  private readonly isAltering = memoize((conftest: string): boolean => {
    const module = parsedModule(this.environment.sources, conftest);
    return module !== undefined && altersImports(module);
  });

  /** Code that imports them as pytest does, and leaves the path as it is for a test in `testRoot`. */
  private conftestImports(conftests: readonly string[], testRoot: string, editsPath: boolean): string[] {
    const lines: string[] = [];
    let first = testRoot;
    const putFirst = (root: string) => {
      if (root !== first) lines.push(`sys.path.insert(0, ${repr(root)})`);
      first = root;
    };
    for (const file of conftests) {
      const folder = this.paths.dirname(file);
      const root = editsPath && !this.layout.hasInit(folder) ? folder : this.rootOf(folder);
      putFirst(root);
      lines.push(importCode(this.layout.nameOf(file, root)));
      if (root === folder) lines.push('del sys.modules["conftest"]');
    }
    putFirst(testRoot);
    return lines;
  }

  /** What the tests of other folders leave behind: their folders on the path, and their helpers in `sys.modules`. */
  private leftoversFor(test: Test): string[] {
    const run = this.runAround(test.file);
    if (!run || run.roots.length < 2) return [];
    const isEarlier = (other: Test) => this.compare(other, test) < 0;
    return this.namesImportedBy(test.file).flatMap((name) => {
      const holders = run.roots.filter(({ root }) => this.layout.provides(root, name));
      const rival = holders.find((holder) => holder.root !== test.root && isEarlier(holder));
      if (!rival || name === "conftest") return [];
      if (!this.importers.around(test.root).find(name)) return [`sys.path.append(${repr(rival.root)})`];
      const loader = run.tests.find(
        ({ file, root }) => holders.some((holder) => holder.root === root) && this.namesImportedBy(file).includes(name),
      );
      if (!loader || loader.root === test.root || !isEarlier(loader)) return [];
      return [`sys.path.insert(0, ${repr(loader.root)})`, importCode(name), `sys.path.insert(0, ${repr(test.root)})`];
    });
  }

  private readonly namesImportedBy = memoize((file: string): string[] => {
    const sure = importsInFile(this.environment.sources, file).filter((fact) => !fact.function && !fact.guards.length);
    return [...new Set(sure.flatMap(({ statement }) => namesAskedBy(statement).map(topOf)))];
  });

  /** Undefined where nothing says that pytest is used, or that the file is run with others. */
  private runAround(file: string) {
    const { folder, source } = this.collection.settingsFor(this.paths.dirname(file));
    const run = this.collection.runOf(file);
    return run !== undefined && (source || this.importers.around(folder).finds("pytest")) ? this.runIn(run) : undefined;
  }

  private readonly runIn = memoize((run: string) => {
    const { collection, paths } = this;
    const isCollected = (file: string) =>
      (paths.basename(file) === CONFTEST || collection.matchesPatterns(file)) &&
      collection.runOf(file) === run &&
      !collection.isIgnored(file);
    const tests = this.filesIn(run)
      .filter(isCollected)
      .map((file) => ({ file, root: this.rootOf(paths.dirname(file)) }))
      .sort(this.compare);
    const roots = [...groupBy(tests, ({ root }) => root).values()].map(([first]) => first);
    return { tests, roots, byTopName: groupBy(tests, ({ file }) => this.topNameOf(file)) };
  });

  /** pytest goes through each folder by name, after its `conftest.py`. */
  private readonly compare = (a: Test, b: Test): number => {
    const keyOf = ({ file }: Test) => file.replace(CONFTEST, "").replaceAll(this.paths.sep, "\0");
    return compareText(keyOf(a), keyOf(b));
  };

  /** The outermost package around the file that is reached through `__init__.py` files alone, or else the file. */
  private outermostOf(file: string): string {
    const isInPackage = (path: string) => this.layout.hasInit(this.paths.dirname(path));
    return ancestorsOf(this.paths, file).find((path) => !isInPackage(path)) ?? file;
  }

  private topNameOf(file: string): string {
    return this.paths.basename(this.outermostOf(file), ".py");
  }
}
