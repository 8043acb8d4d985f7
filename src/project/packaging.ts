// What a project's packaging tools are told about it in pyproject.toml.
import { entriesOf, stringsOf, valueAt } from "../environment/tables.js";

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
