// Tells a third-party package that is not installed from a module of the project's own that cannot be found.

import type { Environment } from "../environment/environment.js";
import { addedIn, removedIn } from "../environment/versions.js";
import { importsInFile, parsedModule } from "../facts/files.js";
import { namesAskedBy } from "../facts/imports.js";
import { ancestorsOf, isInside } from "../files/paths.js";
import { topOf } from "../importlib/resolve.js";
import { isNamedAfter, resembles } from "../project/dependencies/names.js";
import { misnamedInitIn } from "../rules/folders.js";
import { rootOf } from "../rules/root-cause.js";
import type { Execution, Failure } from "../simulate/result.js";
import { groupBy, memoize } from "../support/collections.js";
import { bindingsOf } from "../syntax/walk.js";
import { DeclarationIndex } from "./ships/declaration-index.js";
import type { Inventory } from "./subjects/discover.js";

/** `name` is dotted, as `namesAskedBy` gives it. */
interface Request {
  readonly file: string;
  readonly name: string;
  readonly isFrom: boolean;
}

export class Packages {
  readonly declarations: DeclarationIndex;
  private requestsByTopLevel: Map<string, Request[]> | undefined;
  private readonly ownNames: ReadonlySet<string>;

  constructor(
    readonly environment: Environment,
    readonly inventory: Inventory,
  ) {
    this.declarations = new DeclarationIndex(environment, inventory);
    this.ownNames = new Set(inventory.modules.map(({ name }) => topOf(name)));
  }

  /** The third-party package whose absence is the root cause, if one is. */
  missingIn(failure: Failure): string | undefined {
    const { cause } = rootOf(failure);
    if (cause.kind === "name-missing") return this.missingBelow(cause.module, `${cause.module.name}.${cause.name}`);
    if (cause.kind !== "module-missing") return undefined;
    if (cause.parent) return this.missingBelow(cause.parent, cause.name);
    return this.isThirdParty(cause.name) && !this.isNamedNeighbour(rootOf(failure), cause.name)
      ? cause.name
      : undefined;
  }

  /** Of a top-level name that cannot be found. */
  readonly isThirdParty = memoize((name: string): boolean => {
    if (this.environment.interpreter.stdlibNames.includes(name) || addedIn(name)) return false;
    if (this.isDeclared(name)) return true;
    if (removedIn(name)) return false;
    const lowerCase = name.toLowerCase();
    if ([...this.ownNames].some((own) => own !== name && own.toLowerCase() === lowerCase)) return false;
    const answers = this.requestsFor(name).map((request) => this.nearbyAnswerTo(request));
    return answers.includes("lacks it") || !answers.includes("has it");
  });

  /** The file of a submodule that is missing, if git ignores it: then a build or each developer makes it. */
  ignoredFileOf({ cause }: Failure): string | undefined {
    if (cause.kind !== "module-missing" || cause.parent?.ownership !== "project") return undefined;
    const fileName = `${cause.name.split(".").at(-1)}.py`;
    const files = cause.searched.map((folder) => this.environment.tree.paths.join(folder, fileName));
    return files.find((file) => this.inventory.walker.isIgnored(file));
  }

  /** Whether some root of the project, though perhaps not the importer's, has this top-level name. */
  isRootName(name: string): boolean {
    return this.ownNames.has(name);
  }

  /** A module that no statement asks for, imported by a call from a file that lies near it. */
  private isNamedNeighbour({ stack }: Failure, name: string): boolean {
    const file = stack.findLast(({ execution }) => execution.ownership === "project")?.execution.file;
    if (file === undefined || this.requestsFor(name).length > 0 || this.isDeclared(name)) return false;
    return this.nearbyAnswerTo({ file, name, isFrom: false }) === "has it";
  }

  /** Any folder passes for a namespace package: one of migrations may bear the name of the tool that runs them. */
  private missingBelow(parent: Execution, name: string): string | undefined {
    if (parent.spec?.loader !== "namespace") return undefined;
    const folders = parent.spec.submoduleSearchLocations ?? [];
    const { tree } = this.environment;
    const isOwn = folders.some((folder) => this.inventory.files.some((file) => isInside(tree.paths, folder, file)));
    const isCodeMeant = this.requestsFor(topOf(name)).some((request) => {
      const child = request.name.startsWith(`${parent.name}.`) && topOf(request.name.slice(parent.name.length + 1));
      return child && folders.some((folder) => this.inventory.layout.provides(folder, child));
    });
    if (!isOwn && parent.ownership === "installed") return name;
    if (this.isDeclared(name.replaceAll(".", "_"))) return name;
    const isPackage =
      isCodeMeant ||
      folders.some((folder) => this.inventory.layout.isUsedAsPackage(folder) || misnamedInitIn(tree, folder));
    return isPackage || parent.name.includes(".") ? undefined : parent.name;
  }

  /** What carries on a module that left the standard library has a freer name, such as `legacy-cgi`. */
  private isDeclared(name: string): boolean {
    const { declarations } = this;
    const matches = removedIn(name) ? resembles : isNamedAfter;
    const ofImporters = this.requestsFor(name).map(({ file }) => declarations.of(file));
    const all = new Set([declarations.inFolder(this.inventory.project.folder), ...ofImporters]);
    return [...all].some(({ dependencies }) => dependencies.some(({ key }) => matches(key, name)));
  }

  /** What the nearest namesake above the importer says. If it has what is asked for, only the path is wrong. */
  private nearbyAnswerTo({ file, name, isFrom }: Request): "has it" | "lacks it" | undefined {
    const { paths } = this.environment.tree;
    const { projects, layout } = this.inventory;
    const top = projects.of(paths.dirname(file)).folder;
    const [first = "", second] = name.split(".");
    const above = ancestorsOf(paths, paths.dirname(file)).filter(({ length }) => length >= top.length);
    const folder = above.find((path) => layout.provides(path, first));
    if (folder === undefined) return undefined;
    const child = paths.join(folder, first);
    const sources = [`${child}.py`, paths.join(child, "__init__.py")];
    // A module that imports its own name wraps the package of that name.
    if (sources.includes(file) && !layout.provides(child, second ?? "")) return "lacks it";
    if (second === undefined) return above.includes(child) ? undefined : "has it";
    const hasIt = layout.provides(child, second) || (isFrom && sources.some((source) => this.defines(source, second)));
    return hasIt ? "has it" : "lacks it";
  }

  private defines(file: string, name: string): boolean {
    const module = parsedModule(this.environment.sources, file);
    return module !== undefined && (name === "*" || bindingsOf(module.body).has(name));
  }

  private requestsFor(topLevel: string): readonly Request[] {
    this.requestsByTopLevel ??= groupBy(this.inventory.files.flatMap(this.requestsIn), ({ name }) => topOf(name));
    return this.requestsByTopLevel.get(topLevel) ?? [];
  }

  private readonly requestsIn = (file: string): Request[] =>
    importsInFile(this.environment.sources, file).flatMap(({ statement }) =>
      namesAskedBy(statement).map((name) => ({ file, name, isFrom: statement.kind === "ImportFrom" })),
    );
}
