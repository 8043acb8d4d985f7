// What the readers of each tool's settings share.
import { builtin } from "../../files/builtins.js";
import { tomlIfValid } from "../pyproject.js";
import type { Table } from "../tables.js";
import { homeFolder, type Surroundings, variable } from "../variables.js";

export interface ProjectPlace extends Surroundings {
  /** The folder that may be the tool's project. */
  readonly folder: string;
  /** As in "3.12", for the `python` on PATH, where its file's name tells. */
  versionOnPath(): string | undefined;
}

/** A tool that keeps an environment for each project. It is never executed: its choice is worked out from files. */
export interface EnvironmentTool {
  /** Completes "which is ...". */
  readonly why: string;
  /** The folders of the environments, or the interpreters, that it would use, best first. They need not exist. */
  environmentsOf(place: ProjectPlace): string[];
}

export function has({ tree, folder }: ProjectPlace, name: string): boolean {
  return tree.kindOf(tree.paths.join(folder, name)) !== undefined;
}

/** Empty where the file is absent or malformed. */
export function settingsIn({ tree }: Surroundings, ...path: string[]): Table {
  return tomlIfValid(tree, tree.paths.resolve(...path))?.data ?? {};
}

/** The entries of a folder that begin so, by their full paths. */
export function entriesFrom({ tree }: Surroundings, folder: string, prefix: string): string[] {
  const names = [...(tree.list(folder)?.keys() ?? [])].filter((name) => name.startsWith(prefix));
  return names.sort(byNewest).map((name) => tree.paths.join(folder, name));
}

/** Puts 3.12.10 before 3.12.2. */
export function byNewest(a: string, b: string): number {
  const padded = (name: string) => name.replace(/\d+/g, (number) => number.padStart(8, "0"));
  return padded(a) < padded(b) ? 1 : -1;
}

/** The eight characters by which a tool tells one project's path from another's. */
export function hashOf(path: string, algorithm: "md5" | "sha256"): string {
  return builtin("node:crypto").createHash(algorithm).update(path).digest("base64url").slice(0, 8);
}

/** A path from a setting, with `~` and variables expanded. */
export function expandedPath(surroundings: Surroundings, from: string, path: string): string {
  const expanded = path
    .replace(/^~(?=$|[\\/])/, () => homeFolder(surroundings))
    .replace(/\$\{?(\w+)\}?/g, (whole, name) => variable(surroundings, name) ?? whole);
  return surroundings.tree.paths.resolve(from, expanded);
}
