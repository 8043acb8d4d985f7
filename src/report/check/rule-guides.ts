// What each rule means, for tools that show rules apart from findings. Each also has a page, docs/rules/NAME.md.
import type { CheckRuleName, Severity } from "../../project/rule-names.js";

export interface RuleGuide {
  readonly summary: string;
  readonly description: string;
  readonly help: string;
  /** That of most of its findings. */
  readonly severity: Severity;
}

export const ruleGuides: Readonly<Record<CheckRuleName, RuleGuide>> = {
  "module-not-found": {
    summary: "No finder has the module",
    description: "An import names a module that is not on sys.path, not in its package, or not installed.",
    help: "Correct the name, install the distribution that provides it, or start the program so that it is on the path.",
    severity: "error",
  },
  "name-not-found": {
    summary: "A fully loaded module lacks the name",
    description: "Code that executes on import uses a name that its module or class does not have.",
    help: "Correct the name, define it before it is used, or take it from the module that has it now.",
    severity: "error",
  },
  "relative-import": {
    summary: "A relative import has no parent package, or more dots than packages",
    description: "The dots of a relative import start from the importer's package, and there is none or too few.",
    help: "Start the file with -m under its full name, or use an absolute import.",
    severity: "error",
  },
  "circular-import": {
    summary: "A cycle of imports crashes",
    description: "A module asks another for a name while that one is still executing, and has not defined it yet.",
    help: "Move one import of the cycle into the function that uses it. `mainspring check --diff` shows a tried edit.",
    severity: "error",
  },
  "double-execution": {
    summary: "One file executes under two names",
    description: "A file is loaded as two modules, each with its own globals and its own classes.",
    help: "Import it under one name everywhere, and move what others need out of the file that is started.",
    severity: "warning",
  },
  "shadowed-module": {
    summary: "An import gets another file than the one meant",
    description: "Two modules have one name, and the one that comes first hides the other.",
    help: "Rename or remove the module that hides the other.",
    severity: "error",
  },
  "not-runnable": {
    summary: "The interpreter refuses the entry point",
    description: "The file, module or package that an entry point names does not exist, or has nothing to execute.",
    help: "Correct the entry point, or give the package a __main__.py.",
    severity: "error",
  },
  "syntax-error": {
    summary: "The file does not compile",
    description: "Python compiles a whole file before it executes any of it, so one bad line stops every import of it.",
    help: "Correct the line, or use a version of Python that has its syntax.",
    severity: "error",
  },
  "unguarded-main": {
    summary: "An import parses the command line, exits or starts processes",
    description: "A module does the work of a program at its top level, so every importer does that work too.",
    help: 'Move the work under `if __name__ == "__main__":`.',
    severity: "warning",
  },
  "raises-on-import": {
    summary: "A module raises while it is imported",
    description: "A statement that executes on import surely raises, for a reason other than an import.",
    help: "Correct the statement, or set the variable that it needs.",
    severity: "error",
  },
  "unchecked-file": {
    summary: "A file could not be checked",
    description: "The file cannot be read, is malformed, or is past a limit, so nothing is known of it.",
    help: "Mend the file, or exclude it.",
    severity: "warning",
  },
  "undeclared-dependency": {
    summary: "Shipped code imports a distribution that its project does not declare",
    description: "The import works only while something else happens to install the distribution.",
    help: "Add it to the project's dependencies, or guard the import.",
    severity: "warning",
  },
  "unwanted-import": {
    summary: "Importing a module loads one that the settings forbid it to load",
    description:
      "[tool.mainspring.never-loads] lists modules that must stay unloaded, and a chain of imports loads one.",
    help: "Defer one import of the chain. `mainspring why` says which can be deferred safely.",
    severity: "error",
  },
  undecided: {
    summary: "Whether a module can be imported could not be decided",
    description: "The outcome depends on something that only executing the code would tell.",
    help: "Let CPython decide with `mainspring check --execute`, or accept the doubt with an ignore comment.",
    severity: "note",
  },
  "unused-ignore": {
    summary: "An ignore comment or a baseline entry excuses nothing",
    description: "An excuse that names no rule, or that nothing needs, would hide the next fault at its place.",
    help: "Correct or remove the comment, or write the baseline anew.",
    severity: "warning",
  },
  "missing-from-wheel": {
    summary: "A file that the code needs is not in the wheel",
    description: "A file that the source tree has, or that the code reads, was left out when the wheel was built.",
    help: "Have the build back end include the file or its package, and build again.",
    severity: "error",
  },
};
