// Whether other code takes a name from a module that merely imports it.

import type { Environment } from "../environment/environment.js";
import { projectRoot } from "../environment/project-root.js";
import { appendPath } from "../files/paths.js";
import { parentName } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import type { Alias } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import type { Sources } from "../syntax/sources.js";
import { bindingsOf, importsOf } from "../syntax/walk.js";
import { importNameOf, type Member, sourceModuleOf } from "./cycle.js";
import type { ImportStatement } from "./layout.js";
import { mentions, usesOf } from "./references.js";

const NOT_SOURCE = /^(?:\.|__pycache__$|node_modules$|(?:site|dist)-packages$)/;

interface ProjectFile {
  readonly path: string;
  readonly name: string;
  readonly package: string;
  /** Left as bytes unless the file has been parsed. */
  readonly contents: Buffer | string;
}

/** Answers for one launch, reading the project's files once. */
export class Reexports {
  private readonly filesByRoot = new Map<string, ProjectFile[]>();

  constructor(private readonly launch: Launch) {}

  isReexported(member: Member, name: string): boolean {
    const search = new TakerSearch(this.launch.environment.sources, this.filesAround(member), name);
    return search.isTakenFrom(importNameOf(member.execution), member.module);
  }

  private filesAround({ execution, module }: Member): ProjectFile[] {
    const { tree } = this.launch.environment;
    const depth = importNameOf(execution).split(".").length + (execution.spec?.submoduleSearchLocations ? 1 : 0);
    const importRoot = tree.paths.join(module.source.path, ...Array.from({ length: depth }, () => ".."));
    const files = this.filesByRoot.get(importRoot) ?? readProject(this.launch.environment, importRoot);
    this.filesByRoot.set(importRoot, files);
    return files;
  }
}

/** Looks for code that takes one name from a module. In doubt, the name is taken. */
class TakerSearch {
  private readonly searched = new Set<string>();

  constructor(
    private readonly sources: Sources,
    private readonly files: readonly ProjectFile[],
    private readonly name: string,
  ) {}

  isTakenFrom(owner: string, module: ParsedModule): boolean {
    if (this.searched.has(owner)) return false;
    this.searched.add(owner);
    const listed = exportListOf(module);
    if (listed && (mentions(listed, this.name) || /\b(?:dir|globals|locals)\(/.test(listed))) return true;
    const isStarred = listed === undefined && !this.name.startsWith("_");
    const others = this.files.filter((file) => file.path !== module.source.path && this.mayTake(file, owner));
    return others.some((file) => this.takes(file, owner, isStarred));
  }

  /** By a search of its text alone, so that few files are parsed. */
  private mayTake({ contents, package: inPackage }: ProjectFile, owner: string): boolean {
    const isRelated = contents.includes(lastPartOf(owner)) || `${inPackage}.`.startsWith(`${owner}.`);
    return isRelated && (contents.includes(this.name) || contents.includes("import *"));
  }

  private takes(file: ProjectFile, owner: string, isStarred: boolean): boolean {
    const { name } = this;
    const result = this.sources.load(file.path);
    if (result.kind !== "parsed") return file.contents.includes(name);
    const { module } = result;
    const imported = importsOf(module).flatMap(({ statement }) => importedBy(statement, file.package));
    const imports = (wanted: string) => imported.some(({ target }) => target === `${owner}.${wanted}`);
    const aliases = imported.flatMap(({ target, alias }) => (target === owner && alias.asName) || []);
    if (imports(name) || readsAttribute(module.source.text, [lastPartOf(owner), ...aliases], name)) return true;
    if (!isStarred || !imports("*") || bindingsOf(module.body).has(name)) return false;
    return usesOf(module, name).references.length > 0 || this.isTakenFrom(file.name, module);
  }
}

function lastPartOf(dottedName: string): string {
  return dottedName.slice(dottedName.lastIndexOf(".") + 1);
}

/** In code or in a string. The form with a comma is that of `getattr(module, "name")`. */
function readsAttribute(text: string, moduleNames: readonly string[], name: string): boolean {
  const attribute = new RegExp(String.raw`(?:\.|,\s*["'])${name}(?!\p{XID_Continue})`, "gu");
  return [...text.matchAll(attribute)].some(({ index }) => moduleNames.some((it) => text.endsWith(it, index)));
}

/** The text of the statements that make `__all__`. */
function exportListOf({ body, source }: ParsedModule): string | undefined {
  if (!bindingsOf(body).has("__all__")) return undefined;
  const statements = body.filter((it) => it.kind !== "FunctionDef" && it.kind !== "ClassDef");
  return statements
    .map(({ start, end }) => source.text.slice(start, end))
    .filter((text) => text.includes("__all__"))
    .join("\n");
}

function importedBy(statement: ImportStatement, inPackage: string): { target: string; alias: Alias }[] {
  const prefix = statement.kind === "ImportFrom" ? `${sourceModuleOf(statement, inPackage)}.` : "";
  return statement.names.map((alias) => ({ target: prefix + alias.name, alias }));
}

/** All of the project, whatever `check` was asked to look at: its tests and scripts rely on re-exports too. */
function readProject(environment: Environment, importRoot: string): ProjectFile[] {
  const { tree } = environment;
  const { paths } = tree;
  const files: ProjectFile[] = [];
  const visited = new Set<string>();
  const walk = (folder: string): void => {
    const entries = tree.list(folder);
    if (entries === undefined || entries.has("pyvenv.cfg") || visited.has(tree.realPath(folder))) return;
    visited.add(tree.realPath(folder));
    for (const [entry, kind] of entries) {
      const path = appendPath(paths, folder, entry);
      if (kind === "directory" && !NOT_SOURCE.test(entry)) walk(path);
      const contents = kind === "file" && entry.endsWith(".py") ? contentsOf(environment, path) : undefined;
      if (contents === undefined) continue;
      const dotted = paths.relative(importRoot, path).slice(0, -".py".length).replaceAll(paths.sep, ".");
      files.push({ path, name: dotted.replace(/\.__init__$/, ""), package: parentName(dotted), contents });
    }
  };
  walk(importRoot);
  walk(projectRoot(tree, importRoot, importRoot));
  return files;
}

function contentsOf({ tree, sources }: Environment, path: string): Buffer | string | undefined {
  const text = sources.loadedText(path);
  if (text !== undefined) return text;
  const read = tree.read(path);
  return read.kind === "bytes" ? Buffer.from(read.bytes.buffer, read.bytes.byteOffset, read.bytes.length) : undefined;
}
