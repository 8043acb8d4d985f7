// All of the project around a module, whatever was asked about: its tests, scripts and settings use its names too.
import type { Environment } from "../environment/environment.js";
import { projectRoot } from "../environment/project-root.js";
import { parsedModule } from "../facts/files.js";
import { QualifiedNames } from "../facts/qualified-names.js";
import { appendPath, isInside } from "../files/paths.js";
import { readText } from "../files/text.js";
import type { FileTree } from "../files/tree.js";
import { parentName } from "../importlib/resolve.js";
import { memoize, memoizeWeakly } from "../support/collections.js";
import type { Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { beforeEdits } from "./edit.js";
import { importNameOf, type Member } from "./member.js";

const NOT_THE_PROJECTS = /^(?:\.(?!github$)|__pycache__$|node_modules$|(?:site|dist)-packages$|.*\.egg-info$)/;
const ENVIRONMENT_MARKS = ["pyvenv.cfg", "conda-meta", "CACHEDIR.TAG"];
const PYTHON = /\.pyw?$/;
/** What may name a Python object, or hold code that we do not parse. */
const TEXT = /\.(?:toml|cfg|ini|conf|ya?ml|json|env|service|sh|txt|md|rst|ipynb|pyx|xml|tf)$|^[^.]+$/;
const SCRIPT_FOLDER = /^(?:bin|scripts|tools)$/;

export interface PythonFile {
  /** By its path below the import root. */
  readonly name: string;
  readonly package: string;
  readonly module: ParsedModule;
}

export const namesIn = memoizeWeakly((file: PythonFile) => new QualifiedNames(file.module, file.package));

export class ProjectFiles {
  readonly python: PythonFile[] = [];
  /** Settings, documents, and the Python files that do not parse. */
  readonly others: string[];
  readonly root: string;

  constructor(
    private readonly environment: Environment,
    importRoot: string,
  ) {
    const listing = listingsOf(beforeEdits(environment).tree)(importRoot);
    this.root = listing.root;
    this.others = [...listing.others];
    for (const [path, fileOf] of listing.python) {
      const module = parsedModule(environment.sources, path);
      if (module) this.python.push(fileOf(module));
      else this.others.push(path);
    }
  }

  readonly textOf = memoize((path: string) => readText(this.environment.tree, path)?.text ?? "");

  shownPath(path: string): string {
    const { paths } = this.environment.tree;
    return isInside(paths, this.root, path) ? paths.relative(this.root, path).replaceAll(paths.sep, "/") : path;
  }

  /** As in "shop/tax.py:3". */
  placeOf({ source }: Pick<ParsedModule, "source">, { start }: Pick<Span, "start">): string {
    return `${this.shownPath(source.path)}:${source.positionOf(start).line}`;
  }
}

/** An edit adds and removes no file, so all the trials of one tree share this, and what was found in untouched files. */
class Listing {
  readonly python = new Map<string, (module: ParsedModule) => PythonFile>();
  readonly others: string[] = [];
  readonly root: string;
  private readonly visited = new Set<string>();

  constructor(
    private readonly tree: FileTree,
    private readonly importRoot: string,
  ) {
    this.root = projectRoot(tree, importRoot, importRoot);
    this.walk(importRoot);
    this.walk(this.root);
  }

  private walk(folder: string): void {
    const { tree } = this;
    const entries = tree.list(folder);
    if (!entries || ENVIRONMENT_MARKS.some((mark) => entries.has(mark))) return;
    if (this.visited.has(tree.realPath(folder))) return;
    this.visited.add(tree.realPath(folder));
    const holdsScripts = SCRIPT_FOLDER.test(tree.paths.basename(folder));
    for (const [entry, kind] of entries) {
      const path = appendPath(tree.paths, folder, entry);
      if (kind === "directory" && !NOT_THE_PROJECTS.test(entry)) this.walk(path);
      if (kind !== "file") continue;
      if (PYTHON.test(entry) || (holdsScripts && !entry.includes("."))) this.addPython(path);
      else if (TEXT.test(entry)) this.others.push(path);
    }
  }

  private addPython(path: string): void {
    const { paths } = this.tree;
    const dotted = paths.relative(this.importRoot, path).replace(PYTHON, "").replaceAll(paths.sep, ".");
    const names = { name: dotted.replace(/\.__init__$/, ""), package: parentName(dotted) };
    this.python.set(
      path,
      memoizeWeakly((module) => ({ ...names, module })),
    );
  }
}

const listingsOf = memoizeWeakly((tree: FileTree) => memoize((importRoot: string) => new Listing(tree, importRoot)));

const filesByRoot = memoizeWeakly((environment: Environment) =>
  memoize((importRoot: string) => new ProjectFiles(environment, importRoot)),
);

export function projectAround(environment: Environment, { execution, module }: Member): ProjectFiles {
  const depth = importNameOf(execution).split(".").length + (execution.spec?.submoduleSearchLocations ? 1 : 0);
  const importRoot = environment.tree.paths.join(module.source.path, ...Array.from({ length: depth }, () => ".."));
  return filesByRoot(environment)(importRoot);
}
