// What the language needs of the two folders that are built on it: `imports/` and `stdlib/`.

import type { Import, ImportFrom } from "../../syntax/ast.js";
import type { Frame } from "./frame.js";
import type { Machine } from "./machine.js";
import type { LazyImport, ModuleValue, Value } from "./values.js";

export type Keywords = ReadonlyMap<string, Value>;

/** What a function of the standard library does. Undefined means that it cannot say, for these arguments. `hasMore` says that the last of `args` stands for any number. */
export type Model = (
  machine: Machine,
  args: readonly Value[],
  keywords: Keywords,
  hasMore?: boolean,
) => Value | undefined;

export interface Importer {
  executeImport(frame: Frame, node: Import): void;
  executeImportFrom(frame: Frame, node: ImportFrom): void;
  /** Carries out the lazy import that is bound to this global. */
  resolveLazy(machine: Machine, lazy: LazyImport, module: ModuleValue, name: string): Value;
  /** A submodule that a lazy import has named, and that is now asked of its package. */
  loadLazySubmodule(machine: Machine, parent: ModuleValue, name: string): Value | undefined;
  importModule(machine: Machine, name: string): Value;
  /** Whether a finder has the module of this full name on the parent's path. */
  hasSubmodule(machine: Machine, parent: Value, name: string): boolean;
}

export interface Services {
  readonly importer: Importer;
  /** By dotted name, under the module that defines the function. */
  readonly models: ReadonlyMap<string, Model>;
}
