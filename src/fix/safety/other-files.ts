// How the project's other files could tell that a module has lost a name.
import { bindingsIn } from "../../facts/bindings.js";
import { lastName, mentions, stringOf } from "../../facts/expressions.js";
import { moduleNameGivenTo } from "../../facts/qualified-names.js";
import { dottedNamesIn, isAtOrBelow, referencesTo } from "../../facts/references.js";
import { childrenOf, findNodes, nameTakenBy, readsComputedName } from "../../facts/reflection.js";
import { mayMention } from "../../facts/uses.js";
import { parentName } from "../../importlib/resolve.js";
import { memoize, memoizeWeakly } from "../../support/collections.js";
import type { Expression } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { SyntaxNode } from "../../syntax/walk.js";
import { namesIn, type ProjectFiles, type PythonFile } from "../project-files.js";
import { breaks, mayBreak, type Objection } from "./objection.js";
import { hasExportList, listingsInAll, readsOfNamespace } from "./own-module.js";

const IMPORT_BY_NAME = ["import_module", "__import__", "modules"];
const COMPUTED_READS = ["getattr", "vars", "dir", "getmembers", "__dict__"];

export function usesInOtherFiles(project: ProjectFiles, owner: string, module: ParsedModule, name: string) {
  return new UseSearch(project, name).usesOf(owner, module);
}

class UseSearch {
  private readonly searched = new Set<string>();

  constructor(
    private readonly project: ProjectFiles,
    private readonly name: string,
  ) {}

  *usesOf(owner: string, module: ParsedModule): Generator<Objection> {
    if (this.searched.has(owner)) return;
    this.searched.add(owner);
    const isReachable = !isReplacedInPackage(this.project, owner);
    const isStarred = !hasExportList(module) && !this.name.startsWith("_");
    for (const file of this.project.python) {
      if (mayMention(file.module, lastPartOf(owner)) || isAtOrBelow(file.package, owner)) {
        yield* this.imports(file, owner, isStarred);
        if (isReachable) yield* this.attributes(file, owner);
        yield* this.strings(file, owner);
      }
      yield* this.computedImports(file, owner);
    }
    for (const path of this.project.others) {
      if (namesObject(this.project.textOf(path), owner, this.name)) {
        yield mayBreak(`${this.project.shownPath(path)} names \`${owner}.${this.name}\``);
      }
    }
  }

  private *imports(file: PythonFile, owner: string, isStarred: boolean): Generator<Objection> {
    const { project, name } = this;
    const { module } = file;
    const imports = (wanted: string) => namesIn(file).imported.some((it) => it.target === `${owner}.${wanted}`);
    const shown = project.shownPath(module.source.path);
    if (imports(name)) yield breaks(`${shown} imports \`${name}\` from ${owner}`);
    if (!isStarred || !imports("*") || bindingsIn(module.body).has(name)) return;
    if (referencesTo(module, name).uses.length > 0) yield breaks(`${shown} takes \`${name}\` from ${owner} by a star`);
    yield* listingsInAll(project, module, name);
    yield* readsOfNamespace(project, module, name);
    yield* this.usesOf(file.name, module);
  }

  /** `owner.name`, or the module as a value: whoever receives that may take any name from it. */
  private *attributes(file: PythonFile, owner: string): Generator<Objection> {
    for (const { child, taken, isHandedOn } of usesOfModule(file)(owner)) {
      if (taken !== this.name && !isHandedOn) continue;
      const place = this.project.placeOf(file.module, child);
      if (isHandedOn)
        yield mayBreak(`${place} uses the module ${owner} as a value, and may read \`${this.name}\` of it`);
      else yield breaks(`${place} reads \`${owner}.${this.name}\``);
    }
  }

  /** "owner.name" and "owner:name", a doctest's import, or the two apart, as in `("owner", "name")`. */
  private *strings({ module }: PythonFile, owner: string): Generator<Objection> {
    const { name } = this;
    const spells = (node: SyntaxNode) => {
      const parts = childrenOf(node).map(stringOf);
      const isProse = node.kind === "Expr" && !parts[0]?.includes(">>> ");
      if (parts.includes(owner) && parts.includes(name)) return true;
      return !isProse && parts.some((part) => part !== undefined && namesObject(part, owner, name));
    };
    for (const node of findNodes(module, [name], spells)) {
      yield mayBreak(`a string at ${this.project.placeOf(module, node)} names \`${owner}.${name}\``);
    }
  }

  /** A loader of plug-ins or settings, which may import the module and then look at its names. */
  private *computedImports(file: PythonFile, owner: string): Generator<Objection> {
    const { module } = file;
    const { name } = this;
    if (!IMPORT_BY_NAME.some((word) => mayMention(module, word))) return;
    const isSpelledNearby = () => findNodes(module, [owner], (node) => stringOf(node) === owner).length > 0;
    const loaders = findNodes(module, IMPORT_BY_NAME, (node) => {
      const given = moduleNameGivenTo(node);
      return isComputed(given) && owner.endsWith(endingOf(given));
    });
    const [first] = loaders;
    if (first === undefined) return;
    const reachesOwner = loaders.some((node) => mayName(file, moduleNameGivenTo(node), owner)) || isSpelledNearby();
    const takesName = (node: SyntaxNode) =>
      stringOf(node) === name ||
      (node.kind === "Attribute" && node.name === name && namesIn(file).of(node).length === 0);
    const readsAny = reachesOwner && findNodes(module, COMPUTED_READS, readsComputedName).length > 0;
    if (readsAny || findNodes(module, [name], takesName).length > 0) {
      const place = this.project.placeOf(module, first);
      yield mayBreak(`${place} imports a module by a computed name, and may take \`${name}\` from ${owner}`);
    }
  }
}

/** The search for a remedy asks this of the same modules for each name and each trial. */
const usesOfModule = memoizeWeakly((file: PythonFile) =>
  memoize((owner: string) => {
    const names = namesIn(file);
    const isOwner = (node: SyntaxNode) => names.of(node).includes(owner);
    // A module that another one passes on has a qualified name that is not its own.
    const mayBeOwner = (node: SyntaxNode) => isOwner(node) || lastName(node) === lastPartOf(owner);
    const words = [lastPartOf(owner), ...names.imported.filter((it) => it.target === owner).map((it) => it.name)];
    return findNodes(file.module, words, (node) => childrenOf(node).some(mayBeOwner)).map((parent) => {
      const child = childrenOf(parent).find(mayBeOwner) as SyntaxNode;
      const taken = parent.kind === "Attribute" ? parent.name : nameTakenBy(parent, child);
      const isHandedOn = isOwner(child) && (taken === undefined || taken === "__dict__") && parent.kind !== "Expr";
      return { child, taken, isHandedOn };
    });
  }),
);

/** After `from .ask import ask` in a package, `package.ask` is that function, and no longer the module. */
function isReplacedInPackage(project: ProjectFiles, owner: string): boolean {
  const home = project.python.find(({ name }) => name === parentName(owner));
  const name = lastPartOf(owner);
  const [only, other] = (home && bindingsIn(home.module.body).get(name)) ?? [];
  if (!home || !only || other || !home.module.body.includes(only)) return false;
  return namesIn(home).imported.some((it) => it.name === name && it.target === `${owner}.${name}`);
}

function isComputed(name: Expression | undefined): boolean {
  return name !== undefined && stringOf(name) === undefined && lastName(name) !== "__name__";
}

/** The fixed end of a computed name: ".base" for `f"{engine}.base"`, `"%s.base" % engine` and `engine + ".base"`. */
function endingOf(name: Expression | undefined): string {
  const operation = name?.kind === "BinOp" ? name : undefined;
  const last =
    name?.kind === "JoinedStr"
      ? name.parts.at(-1)
      : stringOf(operation?.operator === "%" ? operation.left : operation?.right);
  return (typeof last === "string" && /\.\w+$/.exec(last)?.[0]) || "";
}

/** `f"shop.plugins.{name}"`, or any name in a file that goes through the modules of the owner's package. */
function mayName({ module, package: inPackage }: PythonFile, name: Expression | undefined, owner: string): boolean {
  const first = name?.kind === "JoinedStr" ? name.parts[0] : name?.kind === "BinOp" ? stringOf(name.left) : undefined;
  const prefix = typeof first === "string" ? first.split(/[%{]/)[0] : undefined;
  if (prefix) return owner.startsWith(prefix.startsWith(".") ? inPackage + prefix : prefix);
  const listers = ["iter_modules", "walk_packages"];
  const isNear = isAtOrBelow(parentName(owner), inPackage) || inPackage === "";
  if (name && mentions(name, "__name__", "__package__")) return isNear;
  return isNear && findNodes(module, listers, (node) => listers.includes(lastName(node) ?? "")).length > 0;
}

/** Whether a string, or a file that is not Python, has `owner.name`, `owner:name` or `from owner import name`. */
function namesObject(text: string, owner: string, name: string): boolean {
  if (!text.includes(owner) || !text.includes(name)) return false;
  const imports = [...text.matchAll(/\bfrom ([\w.]+) import (\([^)]*|.*)/g)];
  const imported = imports.flatMap(([, from, names = ""]) => dottedNamesIn(names).map((it) => `${from}.${it}`));
  const written = dottedNamesIn(text.replaceAll(`${owner}:`, `${owner}.`));
  return [...written, ...imported].some((it) => isAtOrBelow(it, `${owner}.${name}`));
}

function lastPartOf(dottedName: string): string {
  return dottedName.slice(dottedName.lastIndexOf(".") + 1);
}
