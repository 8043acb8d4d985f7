// The things that a check judges, and the ways of starting them.
import type { Main, Target } from "../launch/launch.js";
import { repr } from "../launch/repr.js";

/** What the project adds to `sys.path`. Equal paths are one object, so that their work can be shared. */
export interface SearchPath {
  readonly cwd: string;
  /** Stands where a script's folder would. */
  readonly first: string;
  /** The project's other roots. They stand after the standard library, as an editable install's do. */
  readonly roots: readonly string[];
  /** The roots of the other projects of a monorepo, which count only if nothing installed has the name. */
  readonly neighbours: readonly string[];
  /** The packages that are installed under a name which their path does not spell, each with its folder or file. */
  readonly renamed?: ReadonlyMap<string, string>;
}

export type Start =
  | { readonly kind: "import"; readonly path: SearchPath; readonly name: string }
  /** `main` replaces what the target alone would start. */
  | { readonly kind: "launch"; readonly path: SearchPath; readonly target: Target; readonly main?: Main };

export interface Module {
  readonly role: "module";
  readonly name: string;
  readonly file: string;
  /** `__package__`. */
  readonly package: string;
  readonly start: Start;
  /** Tried in turn, where `start` fails in a way that another launch could mend. */
  readonly otherStarts: () => readonly Start[];
  /** Where `conftest.py` files or a framework's set-up can only change the order of its imports. It costs more than `start`. */
  readonly afterConftests?: { readonly preamble: string; readonly start: Start };
  /** A script is judged by its entry point, and not by whether it can be imported. */
  readonly isScript: boolean;
  /** Python that CPython executes before `start`, such as a framework's set-up. */
  readonly setUp?: string;
  /** For a test or a conftest.py that pytest collects: the folder in which pytest is started. */
  readonly collectedFrom?: string;
}

export interface EntryPoint {
  readonly role: "entry-point";
  readonly name: string;
  readonly file: string | undefined;
  readonly start: Start;
  readonly otherStarts: () => readonly Start[];
  /** Whether `start` is plainly the one meant, so that needing another deserves a warning. */
  readonly isStartMeant: boolean;
  /** The line that declares it, as in `pyproject.toml`. */
  readonly declaredAt?: { readonly file: string; readonly line: number; readonly excerpt: string };
}

export type Subject = Module | EntryPoint;

export function codeStart(path: SearchPath, code: string): Start {
  return { kind: "launch", path, target: { kind: "code", code } };
}

/** A statement that imports a module, even one whose name is no identifier, or is a keyword. */
export function importCode(name: string): string {
  return `__import__(${repr(name)})`;
}
