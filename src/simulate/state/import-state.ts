import type { Launch } from "../../launch/launch.js";
import type { Place, StackFrame } from "../result.js";
import type { Activation } from "./call-stack.js";
import { Table } from "./table.js";
import type { Doubt } from "./unwinding.js";
import type { ModuleValue, Value } from "./values.js";

/** Something that a module put into `sys.meta_path`, or under an unknown key of `sys.modules`. */
export interface ImportHook {
  readonly owner: ModuleValue;
  /** Undefined for the unknown key. */
  readonly finder: Value | undefined;
  readonly at: Place;
}

/** What the import system keeps. */
export class ImportState {
  /** `sys.modules`. */
  readonly modules = new Table(0);
  /** The modules without a source, which stay the same whatever the program does to `sys.modules`. */
  readonly nativeModules = new Map<string, ModuleValue>();
  /** What the interpreter imported before it turned to the target. */
  readonly startupModules: ReadonlySet<string>;
  readonly hooks: ImportHook[] = [];
  /** The submodules that lazy imports have named. Each loads when it is first asked of its package. */
  readonly lazySubmodules = new Map<string, "module" | "any name">();
  lazyMode: "all" | "normal";
  /** What `sys.set_lazy_imports_filter` was given. */
  lazyFilter: Value = null;
  /** The lazy imports that are being carried out, outermost first. */
  readonly resolving: { readonly at: StackFrame; readonly during: Activation | undefined }[] = [];
  /** Why a module that no finder has may be found all the same: the program wrote a file, or started a process. */
  searchDoubt: Doubt | undefined = undefined;
  /** Whether the standard library has imported a file that is not its own. Until then it is known to work. */
  isStdlibShadowed = false;
  isAskingFinder = false;
  main: ModuleValue | undefined = undefined;

  constructor({ startup, options }: Launch) {
    this.lazyMode = options.lazyImports;
    this.startupModules = new Set(startup.loadedModules.filter((name) => name !== "__main__"));
  }
}
