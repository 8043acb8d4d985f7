// What one file declares about dependencies, whatever its format.
import {
  normalisedName,
  parseRequirement,
  type Requirement,
  RequirementError,
} from "../../environment/requirements.js";

/** When a dependency is installed. */
export type Scope =
  | { readonly kind: "runtime" }
  | { readonly kind: "extra"; readonly name: string }
  /** `group` is the name under which the project's installer knows it, if it has one. */
  | { readonly kind: "development"; readonly group?: string };

export const RUNTIME: Scope = { kind: "runtime" };
export const DEVELOPMENT: Scope = { kind: "development" };

export type DependencyFormat =
  "pyproject" | "poetry" | "setup.cfg" | "setup.py" | "requirements" | "pipfile" | "script" | "wheel";

export interface Dependency extends Requirement {
  readonly scope: Scope;
  readonly declaredIn: DependencyFile;
  /** Poetry's own way of limiting it to some versions of Python. */
  readonly pythonRange?: string | undefined;
}

/** Something malformed, which an installer would refuse. */
export interface DependencyProblem {
  readonly file: string;
  readonly line: number | null;
  readonly reason: string;
}

export class DependencyFile {
  readonly dependencies: Dependency[] = [];
  readonly problems: DependencyProblem[] = [];
  /** The distribution that is built from it. */
  name: string | undefined;
  requiresPython: string | undefined;
  /** How it gives the run-time dependencies: all of them, by code that we do not execute, or not at all. */
  runtime: "listed" | "computed" | "unsaid" = "unsaid";

  /** `text` serves to find the line of a problem. */
  constructor(
    readonly file: string,
    readonly format: DependencyFormat,
    private readonly text = "",
  ) {}

  /** A malformed requirement still declares the name that it begins with, so that one slip gives one finding. */
  add(text: string, scope: Scope, details: Partial<Pick<Dependency, "pythonRange">> = {}): void {
    try {
      this.dependencies.push({ ...parseRequirement(text), scope, declaredIn: this, ...details });
    } catch (error) {
      if (!(error instanceof RequirementError)) throw error;
      this.complain(`the requirement '${text}' is malformed: ${error.message}`, text);
      const name = /^\s*([\w.-]+)/.exec(text)?.[1];
      if (name === undefined) return;
      this.dependencies.push({
        name,
        key: normalisedName(name),
        extras: [],
        marker: undefined,
        scope,
        declaredIn: this,
      });
    }
  }

  /** `list` is what the file has under `key`, which should be a list of requirements. */
  addList(key: string, list: unknown, scope: Scope): void {
    if (list === undefined) return;
    if (Array.isArray(list) && list.every((item) => typeof item === "string")) {
      for (const text of list) this.add(text, scope);
    } else {
      this.complain(`${key} must be a list of strings`, key);
      if (scope.kind === "runtime") this.runtime = "computed";
    }
  }

  /** The problem is placed at the first line that holds `quoted`. */
  complain(reason: string, quoted: string): void {
    const index = this.text.split("\n").findIndex((line) => line.includes(quoted));
    this.problems.push({ file: this.file, line: index < 0 ? null : index + 1, reason });
  }
}
