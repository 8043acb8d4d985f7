import type { Table } from "./table.js";
import type { Raised } from "./unwinding.js";
import type { ModuleValue, Sequence, Value } from "./values.js";

/** Is told of each use of a mutable object. Without a key, the use concerns all of it. */
export interface ObjectWatcher {
  /** Doubt that is put on the object counts too. */
  mutated(object: Table | Sequence, key?: Value): void;
  inspected?(object: Table | Sequence, key?: Value): void;
  /** A call from outside the standard library to one of its functions or classes. */
  calledStdlib?(name: string): void;
}

/** Is told all that one module's execution learns of other modules, which is all that import order can change. */
export interface Observer {
  began(module: ModuleValue): void;
  /** `thrown` is undefined if the module ran to its end. */
  ended(module: ModuleValue, thrown: unknown, doubts: readonly Raised[]): void;
  /** Comes before the import. What it returns is called when the import has succeeded or raised. */
  importing(name: string): (raised: Raised | undefined) => void;
  wrote(module: ModuleValue, name: string): void;
  /** A write to `sys.modules` by the program itself. */
  registered(name: string): void;
  /** A read of a module's attribute, or of its global by one of its functions. The name `*` reads them all. */
  read(module: ModuleValue, name: string, as: "attribute" | "global" | "from-list"): void;
  /** A finder is asked for the name, perhaps with no import to follow. */
  searched?(name: string): void;
  /** The program reads the file's contents. */
  opened?(file: string): void;
  usedWorkingFolder?(): void;
  askedIfLoaded(name: string, isLoaded: boolean): void;
  /** A failure that importing this module would repeat, if one is known. */
  knownFailure(name: string): Raised | undefined;
}
