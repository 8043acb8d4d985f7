// Whether other code takes a name from a module that merely imports it.
import { projectRoot } from "../../environment/project-root.js";
import type { FileTree } from "../../files/tree.js";
import { parentName } from "../../importlib/resolve.js";
import type { Launch } from "../../launch/launch.js";
import type { Alias } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import { bindingsOf, importsOf } from "../../syntax/walk.js";
import { importNameOf, type Member, sourceModuleOf } from "./cycle.js";
import type { ImportStatement } from "./layout.js";
import { usesOf } from "./references.js";

const NOT_SOURCE = /^(?:\.|__pycache__$|node_modules$|(?:site|dist)-packages$)/;

interface ProjectFile {
  readonly path: string;
  readonly name: string;
  readonly package: string;
  readonly bytes: Buffer;
}

export class Reexports {
  private readonly filesByRoot = new Map<string, ProjectFile[]>();

  constructor(private readonly launch: Launch) {}

  isReexported(member: Member, name: string): boolean {
    return this.isTaken(this.filesAround(member), importNameOf(member.execution), member.module, name, new Set());
  }

  private isTaken(
    files: readonly ProjectFile[],
    owner: string,
    module: ParsedModule,
    name: string,
    seen: Set<string>,
  ): boolean {
    if (seen.has(owner)) return false;
    seen.add(owner);
    const listed = exportListOf(module);
    if (listed !== undefined && new RegExp(`["']${name}["']`).test(listed)) return true;
    const isStarred = listed === undefined ? !name.startsWith("_") : /\b(?:dir|globals|locals)\(/.test(listed);
    if (isStarred && listed !== undefined) return true;
    const last = owner.slice(owner.lastIndexOf(".") + 1);
    return files.some((file) => {
      const isRelated = file.bytes.includes(last) || `${file.package}.`.startsWith(`${owner}.`);
      if (
        file.path === module.source.path ||
        !isRelated ||
        !(file.bytes.includes(name) || file.bytes.includes("import *"))
      )
        return false;
      const result = this.launch.environment.sources.load(file.path);
      if (result.kind !== "parsed") return file.bytes.includes(name);
      const imported = importsOf(result.module).flatMap(({ statement }) => importedBy(statement, file.package));
      if (imported.some(({ target }) => target === `${owner}.${name}`)) return true;
      const spellings = [last, ...imported.flatMap(({ target, alias }) => (target === owner && alias.asName) || [])];
      // The comma is for `getattr(module, "name")` and `patch.object(module, "name")`.
      if (
        new RegExp(
          `\\b(?:${spellings.join("|").replace(/[^\p{XID_Continue}|]/gu, ".")})(?:\\.|,\\s*["'])${name}\\b`,
        ).test(result.module.source.text)
      )
        return true;
      if (
        !isStarred ||
        !imported.some(({ target }) => target === `${owner}.*`) ||
        bindingsOf(result.module.body).has(name)
      )
        return false;
      return (
        usesOf(result.module, name).references.length > 0 || this.isTaken(files, file.name, result.module, name, seen)
      );
    });
  }

  private filesAround({ execution, module }: Member): ProjectFile[] {
    const { tree } = this.launch.environment;
    const depth = importNameOf(execution).split(".").length + (execution.spec?.submoduleSearchLocations ? 1 : 0);
    const importRoot = tree.paths.join(module.source.path, ...Array.from({ length: depth }, () => ".."));
    const files = this.filesByRoot.get(importRoot) ?? readProject(tree, importRoot);
    this.filesByRoot.set(importRoot, files);
    return files;
  }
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
function readProject(tree: FileTree, importRoot: string): ProjectFile[] {
  const { paths } = tree;
  const files: ProjectFile[] = [];
  const visited = new Set<string>();
  const walk = (folder: string): void => {
    const entries = tree.list(folder);
    if (entries === undefined || entries.has("pyvenv.cfg") || visited.has(tree.realPath(folder))) return;
    visited.add(tree.realPath(folder));
    for (const [entry, kind] of entries) {
      const path = paths.join(folder, entry);
      if (kind === "directory" && !NOT_SOURCE.test(entry)) walk(path);
      const contents = kind === "file" && entry.endsWith(".py") ? tree.read(path) : undefined;
      if (contents?.kind !== "bytes") continue;
      const dotted = paths.relative(importRoot, path).slice(0, -".py".length).replaceAll(paths.sep, ".");
      const bytes = Buffer.from(contents.bytes.buffer, contents.bytes.byteOffset, contents.bytes.length);
      files.push({ path, name: dotted.replace(/\.__init__$/, ""), package: parentName(dotted), bytes });
    }
  };
  walk(importRoot);
  walk(projectRoot(tree, importRoot, importRoot));
  return files;
}
