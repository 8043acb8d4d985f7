import type { Want } from "../result.js";

/**
 * What ran out of the simulator's sight during one module's execution, and those of the modules that it imports, beyond
 * what effect summaries told. It depends on nothing else that is loaded. `trust/doubt.ts` says what follows from it.
 */
export class Unseen {
  /** When an installed package's code last ran unfollowed. */
  libraryAt = -1;
  /** When some function of the project, it is not known which, may last have run. */
  projectAt = -1;
  /** Whether a library has been given functions of the project, which it may call whenever it runs. */
  hasLentCallbacks = false;
  /** Whether an import that may load the project's modules was not followed. */
  hasImports = false;
  /** Many functions of the standard library import when they are first called. */
  hasCalledStdlib = false;
  /** Whether a library has looked this module up, and bound a computed name in it. No importer inherits this. */
  hasGeneratedNames = false;
  /** The last thing that the project's code looked for in the launch, and did not find. */
  want: Want | undefined = undefined;

  get hasAny(): boolean {
    return this.libraryAt >= 0 || this.projectAt >= 0;
  }

  /** An import counts the same whether it executes the module or finds it loaded. */
  include(imported: Unseen, now: number): void {
    if (imported.libraryAt >= 0) this.libraryAt = now;
    if (imported.projectAt >= 0) this.projectAt = now;
    this.hasLentCallbacks ||= imported.hasLentCallbacks;
    this.hasImports ||= imported.hasImports;
    this.hasCalledStdlib ||= imported.hasCalledStdlib;
    this.want ??= imported.want;
  }
}
