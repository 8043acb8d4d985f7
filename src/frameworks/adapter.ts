// What an adapter is given, and what it says of its framework.
import type { FileTree } from "../files/tree.js";
import type { SearchPath } from "../project/subject.js";
import type { Place } from "../simulate/result.js";
import type { Importer } from "./support/importer.js";
import type { Survey } from "./support/survey.js";

/** A string, and where it is written. */
export interface Written {
  readonly text: string;
  readonly at: Place;
  /** False if it counts only on a path that could not be decided. */
  readonly isCertain: boolean;
}

/** One thing that a framework does as it starts, as one line of Python. */
export interface Step {
  /** For the simulator. */
  readonly predicted: string;
  /** For CPython. It never serves, connects or calls a main function. */
  readonly executed: string;
  /** The string that asks for it. A failure with no deeper frame in the project stands there. */
  readonly because: Written;
  /** For a step that only raises, as the framework would not take the string. */
  readonly refusal?: { readonly why: string; readonly help: string };
}

/** One start of a framework, in one interpreter. */
export interface Application {
  /** As in "gunicorn blog:app". */
  readonly name: string;
  readonly path: SearchPath;
  /** In the framework's own order. */
  readonly steps: readonly Step[];
  /**
   * For `explain`: the functions by whose call a program starts it, each under its name where it is defined, with the
   * steps that surely follow when the program has these arguments.
   */
  readonly startedBy?: (args: readonly string[]) => Readonly<Record<string, readonly Step[]>>;
  /** What must happen before the other modules on its path can be imported. */
  readonly setUp?: { readonly steps: readonly Step[]; readonly exempt: readonly string[] };
  /** The files that the framework executes in a way of its own, each with code that does so if any but a step can. */
  readonly ownFiles?: ReadonlyMap<string, string | undefined>;
}

/** A command line, as a Procfile, a Dockerfile or a launch gives it. */
export interface Command {
  /** What follows the program's name. */
  readonly args: readonly Written[];
  readonly variables: Pick<ReadonlyMap<string, Written>, "get">;
  /** The working folder. */
  readonly folder: string;
  /**
   * For a program that imports the module from its working folder, or from the folder that an option names.
   * Undefined where the checkout does not tell what is there.
   */
  importerFor(module: string, folder?: string): Importer | undefined;
}

export interface Adapter {
  /** What the project's code and the framework's own settings files declare. */
  readonly applicationsIn?: (survey: Survey) => Application[];
  /** The usual names of the files that declare an application. They are read even if only a neighbour is checked. */
  readonly startingFiles?: readonly string[];
  /** By the name of the program, which is also its name under `-m`. */
  readonly commands?: Readonly<Record<string, (command: Command, survey: Survey) => Application | undefined>>;
  /** What a settings file in that folder adds to `sys.path`. */
  readonly rootsIn?: (tree: FileTree, folder: string) => readonly string[];
}
