import type { Environment } from "../../environment/environment.js";
import { parsedModule } from "../../facts/files.js";
import { readText } from "../../files/text.js";
import type { FileTree } from "../../files/tree.js";
import type { ParsedModule, SourceFile } from "../../syntax/module.js";
import { SourceText } from "../../syntax/source-text.js";
import type { Importer } from "./importer.js";

/** What adapters may look through: the part of a project that is checked, or the files that one launch executes. */
export interface Survey {
  readonly environment: Environment;
  /** Python files, without the tests: those name missing modules on purpose. */
  readonly files: readonly string[];
  readonly conftests: readonly string[];
  /** The folders in which settings files count. */
  readonly folders: readonly string[];
  /** For a file's own imports. */
  importerOf(file: string): Importer;
  /** For a program that puts the folder first on the path, and finds the rest only if it is installed. */
  importerIn(folder: string): Importer;
  /** The same with all of the project's roots, where more may be on the path than we know. */
  importerAround(folder: string): Importer;
}

export function modulesIn({ environment, files }: Pick<Survey, "environment" | "files">): ParsedModule[] {
  return files.flatMap((file) => parsedModule(environment.sources, file) ?? []);
}

/** The files of that name in the survey's folders. */
export function filesNamed({ environment: { tree }, folders }: Survey, isWanted: (name: string) => boolean) {
  return folders.flatMap((folder) =>
    [...(tree.list(folder)?.keys() ?? [])]
      .filter(isWanted)
      .sort()
      .flatMap((name) => readSource(tree, tree.paths.join(folder, name)) ?? []),
  );
}

/** A file that is not Python, such that a finding can stand in it. */
export function readSource(tree: FileTree, file: string): SourceFile | undefined {
  const decoded = readText(tree, file);
  return decoded && new SourceText(file, decoded.text);
}
