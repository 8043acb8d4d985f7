import type { Launch } from "../../launch/launch.js";

/** What the models of `os` and `sys` keep of the process. */
export class ProcessState {
  /** Undefined once the program has changed it to something unknown. */
  cwd: string | undefined;
  recursionLimit = 1000;
  /** From then on, a file that is absent may have been made. */
  hasWrittenFiles = false;
  /** The paths that were handed to code which may have made a file there. */
  readonly handedPaths = new Set<string>();
  /** The file that was read last, which `exec` may be given next. */
  lastRead: { readonly file: string; readonly text: string } | undefined = undefined;
  /** Whether the program has changed the filters that `-W` set. */
  hasOwnWarningFilters = false;

  constructor(launch: Launch) {
    this.cwd = launch.cwd;
  }
}
