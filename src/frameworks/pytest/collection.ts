// Which files pytest collects, and together with which others.
import type { Environment } from "../../environment/environment.js";
import { lastName } from "../../facts/expressions.js";
import { parsedModule } from "../../facts/files.js";
import { importsIn, namesAskedBy } from "../../facts/imports.js";
import { mayMention } from "../../facts/uses.js";
import { ancestorsOf, isInside } from "../../files/paths.js";
import { topOf } from "../../importlib/resolve.js";
import { memoize } from "../../support/collections.js";
import type { Statement } from "../../syntax/ast.js";
import { fnmatch } from "../support/glob.js";
import type { Evaluated } from "../support/importer.js";
import { PytestSettings, pytestSettingsIn } from "./settings.js";

export const CONFTEST = "conftest.py";
const USUAL_NAME = /^(test_.*|.*_test)\.py$/;
const TEST_FOLDER = /^(tests?|testing)$/;

export class Collection {
  private readonly tree;

  constructor(
    private readonly environment: Environment,
    /** The folder's own project, then each one around it. */
    private readonly projectsOf: (folder: string) => readonly string[],
    private readonly evaluate: (conftest: string) => Evaluated,
  ) {
    this.tree = environment.tree;
  }

  /** Those of the nearest settings file. */
  readonly settingsFor = memoize((folder: string): PytestSettings => {
    const found = this.foldersAbove(folder).map(this.settingsIn).find(Boolean);
    return found ?? this.defaultsIn(this.projectsOf(folder)[0] ?? folder);
  });

  private readonly settingsIn = memoize((folder: string) => pytestSettingsIn(this.tree, folder));
  private readonly defaultsIn = memoize((folder: string) => new PytestSettings(this.tree, folder));

  /** A file such as `test_client.py` with no test in it is more likely a module of a library. */
  isTest(file: string): boolean {
    const name = this.tree.paths.basename(file);
    if (name === CONFTEST) return true;
    if (!USUAL_NAME.test(name) && !this.matchesPatterns(file)) return false;
    const module = parsedModule(this.environment.sources, file);
    if (!module || module.body.some(definesTest)) return true;
    const imported = importsIn(module).flatMap(({ statement }) => namesAskedBy(statement).map(topOf));
    return imported.includes("pytest") || imported.includes("unittest");
  }

  matchesPatterns(file: string): boolean {
    const patterns = this.settingsFor(this.tree.paths.dirname(file)).words("python_files");
    return patterns.some((pattern) => this.matches(file, pattern));
  }

  /** As `pytest_ignore_collect`, of a file and of each folder on the way to it. */
  isIgnored(file: string): boolean {
    const { paths } = this.tree;
    const settings = this.settingsFor(paths.dirname(file));
    const resolve = (path: string) => paths.resolve(settings.folder, path);
    const ignoring = this.conftestsAbove(file).map(this.ignoredBy);
    const exact = [...settings.option("--ignore").map(resolve), ...ignoring.flatMap((each) => each.exact)];
    const globs = [...settings.option("--ignore-glob").map(resolve), ...ignoring.flatMap((each) => each.globs)];
    const start = settings.paths("testpaths").find((path) => isInside(paths, path, file)) ?? settings.folder;
    return ancestorsOf(paths, file)
      .filter((path) => path.length > start.length)
      .some(
        (path) =>
          exact.includes(path) ||
          globs.some((glob) => fnmatch(path, glob)) ||
          (path !== file && settings.words("norecursedirs").some((pattern) => this.matches(path, pattern))),
      );
  }

  /** Outermost first, as they are imported. */
  conftestsAbove(file: string): string[] {
    const { paths } = this.tree;
    const folders = this.foldersAbove(paths.dirname(file)).filter((folder) => this.tree.list(folder)?.has(CONFTEST));
    return folders
      .map((folder) => paths.join(folder, CONFTEST))
      .filter((conftest) => conftest !== file)
      .reverse();
  }

  /** The same for tests that are surely run together: all of `testpaths`, or else one folder of tests. */
  runOf(file: string): string | undefined {
    const { paths } = this.tree;
    const settings = this.settingsFor(paths.dirname(file));
    const testpaths = settings.paths("testpaths");
    if (testpaths.length > 0) {
      const isWithin = ancestorsOf(paths, file).some((path) => testpaths.some((glob) => fnmatch(path, glob)));
      return isWithin ? settings.folder : undefined;
    }
    const folders = ancestorsOf(paths, file).filter((path) => path.length > settings.folder.length);
    return folders.findLast((folder) => TEST_FOLDER.test(paths.basename(folder)));
  }

  private readonly ignoredBy = memoize((conftest: string) => {
    const { paths } = this.tree;
    const module = parsedModule(this.environment.sources, conftest);
    const globals = module && mayMention(module, "collect_ignore") ? this.evaluate(conftest) : undefined;
    const listed = (name: string) =>
      (globals?.get(name)?.at("*") ?? []).flatMap(({ text }) => (text ? paths.resolve(conftest, "..", text) : []));
    return { exact: listed("collect_ignore"), globs: listed("collect_ignore_glob") };
  });

  /** As `fnmatch_ex`: a pattern without a separator is for the last name alone. */
  private matches(path: string, pattern: string): boolean {
    const { paths } = this.tree;
    if (!pattern.includes("/")) return fnmatch(paths.basename(path), pattern);
    return fnmatch(path.replaceAll(paths.sep, "/"), `*/${pattern}`);
  }

  private readonly foldersAbove = memoize((folder: string): string[] => {
    const top = this.projectsOf(folder).at(-1) ?? folder;
    return ancestorsOf(this.tree.paths, folder).filter((path) => path.length >= top.length);
  });
}

function definesTest(statement: Statement): boolean {
  if (statement.kind === "FunctionDef") return statement.name.startsWith("test");
  if (statement.kind !== "ClassDef") return false;
  const names = [statement.name, ...statement.bases.map((base) => lastName(base) ?? "")];
  return names.some((name) => name.includes("Test")) || statement.body.some(definesTest);
}
