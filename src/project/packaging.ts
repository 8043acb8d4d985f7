// What a project's packaging tools are told about it in pyproject.toml.
import { posix } from "node:path";
import { entriesOf, stringsOf, valueAt } from "../environment/tables.js";

/** The folders, relative to the project, whose contents an installer would put on the path. */
export function declaredRoots(pyproject: unknown): string[] {
  const tool = valueAt(pyproject, "tool");
  const poetryPackages = [valueAt(tool, "poetry", "packages")].flat();
  const hatchPackages = stringsOf(valueAt(tool, "hatch", "build", "targets", "wheel", "packages"));
  return stringsOf([
    valueAt(tool, "setuptools", "package-dir", ""),
    ...stringsOf(valueAt(tool, "setuptools", "packages", "find", "where")),
    ...poetryPackages.map((entry) => valueAt(entry, "from")),
    ...hatchPackages.map((path) => posix.dirname(path)),
    valueAt(tool, "pdm", "build", "package-dir"),
    valueAt(tool, "maturin", "python-source"),
    valueAt(tool, "uv", "build-backend", "module-root"),
  ]);
}

export function declaresPackage(pyproject: unknown): boolean {
  const sections = [["project"], ["build-system"], ["tool", "poetry"]];
  return sections.some((keys) => valueAt(pyproject, ...keys) !== undefined);
}

/** Distributions' names, spelt as a module's would be. */
export function declaredDependencies(pyproject: unknown): Set<string> {
  const groups = [valueAt(pyproject, "project", "optional-dependencies"), valueAt(pyproject, "dependency-groups")];
  const requirements = [
    ...stringsOf(valueAt(pyproject, "project", "dependencies")),
    ...groups.flatMap(entriesOf).flatMap(([, group]) => stringsOf(group)),
    ...entriesOf(valueAt(pyproject, "tool", "poetry", "dependencies")).map(([name]) => name),
  ];
  const names = requirements.map((requirement) => /[\w.-]+/.exec(requirement)?.[0] ?? "");
  return new Set(names.map((name) => name.toLowerCase().replace(/[-.]/g, "_")));
}
