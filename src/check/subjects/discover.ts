import type { PlatformPath } from "node:path";
import ignore from "ignore";
import type { DiskEnvironment } from "../../environment/open.js";
import { isInside } from "../../files/paths.js";
import type { Application } from "../../frameworks/adapter.js";
import { createLaunch, searchPathOf } from "../../launch/create.js";
import { Layout } from "../../project/layout.js";
import { lineageOf, type Project, Projects } from "../../project/projects.js";
import type { EntryPoint, Module, Subject } from "../../project/subject.js";
import { type Listing, Walker } from "../../project/walk.js";
import { groupBy, memoize } from "../../support/collections.js";
import { UsageError } from "../../support/errors.js";
import { compareText } from "../../support/text.js";
import { hasPythonShebang } from "../../syntax/shebang.js";
import { applicationsOf, asFrameworksImport } from "./applications.js";
import { Classifier } from "./classify.js";
import { declaredEntryPoints, moduleStartedBy } from "./declared.js";
import { Importers } from "./importers.js";
import { SearchPaths } from "./search-paths.js";
import { type NameClash, Tests } from "./tests.js";

/** All that there is to check. */
export interface Inventory {
  readonly modules: readonly Module[];
  readonly entryPoints: readonly EntryPoint[];
  /** What frameworks start. These entry points are not among the others. */
  readonly applications: ReadonlyMap<EntryPoint, Application>;
  readonly clashes: readonly NameClash[];
  readonly files: readonly string[];
  /** Files and folders that cannot be read, with the reason. */
  readonly unreadable: ReadonlyMap<string, string>;
  /** The project of the first operand. */
  readonly project: Project;
  readonly projects: Projects;
  readonly layout: Layout;
  readonly walker: Walker;
}

/** `operands` are absolute. `exclude` are patterns as in `.gitignore`, from `cwd`. */
export function discover(
  environment: DiskEnvironment,
  operands: readonly string[],
  cwd: string,
  exclude: readonly string[] = [],
): Inventory {
  const { tree } = environment;
  const folders = operands.map((operand) => folderOf(environment, operand));
  const starts = [...new Set([cwd, ...folders.filter((folder) => !isInside(tree.paths, cwd, folder))])];
  const projects = new Projects(tree, starts, folders);
  const walker = new Walker(tree, projects, environment.variables);
  const layout = new Layout({ environment, projects, walker, starts, isForeign: foreignNames(environment, cwd) });

  const listings = operands.map((operand, index) =>
    operand === folders[index] ? walker.listingOf(operand) : listingOfFile(walker, operand),
  );
  const isExcluded = excludedBy(tree.paths, cwd, exclude);
  const files = [...new Set(listings.flatMap((listing) => listing.files))]
    .filter((file) => !isExcluded(file))
    .sort(compareText);
  const listed = listings
    .flatMap(({ projectFolders }) => projectFolders)
    .filter((folder) => !layout.isInPackage(folder));
  const members = [...new Set([...folders, ...listed].flatMap((folder) => lineageOf(projects.of(folder))))];
  const searchPaths = new SearchPaths(tree, layout, projects, members);
  const importers = new Importers(environment, searchPaths);
  const tests = new Tests(environment, layout, projects, importers, (folder) => walker.listingOf(folder).files);
  const isLeftOut = (file: string) => isExcluded(file) || walker.isExcluded(file);
  const applications = applicationsOf({ environment, layout, projects, importers, tests, operands, files, isLeftOut });
  const classifier = new Classifier(environment, layout, tests, searchPaths, cwd);
  const subjects = files.flatMap((file) => classifier.subjectsOf(file));
  const started = [...applications.values()];
  const modules = subjects.flatMap(
    (subject) => (subject.role === "module" && asFrameworksImport(subject, started)) || [],
  );

  const isChecked = (path: string) => operands.some((operand) => isInside(tree.paths, operand, path));
  const declared = members
    .flatMap((project) => withFiles(declaredEntryPoints(tree, project, searchPaths), modules))
    .filter(({ file, declaredAt }) => [file, declaredAt?.file].some((path) => path !== undefined && isChecked(path)));
  const unreadable = [...listings.flatMap((listing) => [...listing.unreadable]), ...projects.unreadable];
  return {
    modules,
    entryPoints: joinEntryPoints(declared, subjects),
    applications,
    clashes: modules.flatMap(({ file, collectedFrom }) => (collectedFrom && tests.clashOf(file)) || []),
    files,
    unreadable: new Map(unreadable.filter(([path]) => !isExcluded(path))),
    project: projects.of(folders[0] ?? cwd),
    projects,
    layout,
    walker,
  };
}

function folderOf({ tree }: DiskEnvironment, operand: string): string {
  const kind = tree.plainKind(operand);
  if (kind === "directory") return operand;
  if (!kind) throw new UsageError(`cannot check ${operand}: no such file or directory`);
  const isSource = kind === "file" && (operand.endsWith(".py") || hasPythonShebang(tree, operand));
  if (!isSource) throw new UsageError(`cannot check ${operand}: it is neither a folder nor Python source`);
  return tree.paths.dirname(operand);
}

function excludedBy(paths: PlatformPath, cwd: string, patterns: readonly string[]): (path: string) => boolean {
  if (patterns.length === 0) return () => false;
  const matcher = ignore({ ignorecase: false, allowRelativePaths: true });
  matcher.add(patterns.map((pattern) => pattern.replace(/^\.\//, "/")));
  return (path) => matcher.ignores(paths.relative(cwd, path).replaceAll(paths.sep, "/"));
}

function listingOfFile(walker: Walker, file: string): Listing {
  return { files: walker.isExcluded(file) ? [] : [file], projectFolders: [], unreadable: new Map() };
}

function foreignNames(environment: DiskEnvironment, cwd: string): (name: string) => boolean {
  const launch = createLaunch(environment, { flags: [], target: { kind: "code", code: "" }, args: [] }, cwd);
  const { main } = launch;
  if (main.kind === "refused" && main.reason) {
    throw new UsageError(`Python cannot start: ${main.reason.cause}; ${main.reason.remedy}`);
  }
  const outside = launch.startup.sysPath.filter(({ origin }) => origin === "site-packages" || origin === "user-site");
  const path = searchPathOf({ ...launch, sysPath: outside });
  return memoize(
    (name) =>
      environment.interpreter.stdlibNames.includes(name) ||
      launch.startup.pathFinder.findSpec(name, path).kind === "found",
  );
}

function withFiles(entryPoints: readonly EntryPoint[], modules: readonly Module[]): EntryPoint[] {
  const byName = entryPoints.length > 0 ? groupBy(modules, ({ name }) => name) : undefined;
  return entryPoints.map((entryPoint) => {
    const name = moduleStartedBy(entryPoint);
    const candidates = name === undefined ? [] : (byName?.get(name) ?? []);
    const module = candidates.find(({ start }) => start.path.cwd === entryPoint.start.path.cwd);
    return { ...entryPoint, file: entryPoint.file ?? module?.file };
  });
}

/** A launch that the settings name stands in for the one that its file suggests. */
function joinEntryPoints(declared: readonly EntryPoint[], subjects: readonly Subject[]): EntryPoint[] {
  const isFunction = ({ start }: EntryPoint) => start.kind === "launch" && start.main !== undefined;
  const taken = new Set(declared.filter((entry) => !isFunction(entry)).flatMap(({ name, file }) => [name, file]));
  const found = subjects.filter((subject) => subject.role === "entry-point");
  return [...declared, ...found.filter(({ name, file }) => !taken.has(name) && !taken.has(file))];
}
