import type { Raised } from "./raised.js";
import type { Failure } from "./simulation.js";
import type { ModuleValue } from "./values.js";

/** What stands between an import and the end of the module that makes it. */
export type Shelter = "none" | "branch" | "handler";

/** Is told all that one module's execution learns of other modules, which is all that import order can change. */
export interface Observer {
  began(module: ModuleValue): void;
  /** `ending` is undefined for success, and "halted" where the simulation stopped inside the module. */
  ended(module: ModuleValue, ending: Raised | "halted" | undefined, doubts: readonly Raised[]): void;
  /** Comes before the import. What it returns is called if the import raises. */
  importing(name: string, shelter: Shelter): (failure: Failure) => void;
  wrote(module: ModuleValue, name: string): void;
  /** A read of a module's attribute, or of its global by one of its functions. */
  read(module: ModuleValue, name: string, as: "attribute" | "global" | "from-list"): void;
  askedIfLoaded(name: string, isLoaded: boolean): void;
  /** A failure that importing this module would repeat, if one is known. */
  knownFailure(name: string): Raised | undefined;
}
