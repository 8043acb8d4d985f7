// The dependencies in a pyproject.toml: the standard tables, and those of Poetry, PDM, uv, Hatch and setuptools.
import type { TomlFile } from "../../environment/pyproject.js";
import { normalisedName } from "../../environment/requirements.js";
import { entriesOf, stringsOf, valueAt } from "../../environment/tables.js";
import type { FileTree } from "../../files/tree.js";
import { DEVELOPMENT, DependencyFile, RUNTIME, type Scope } from "./dependency-file.js";
import { addRequirementsFile, addRequirementsLine } from "./requirements-files.js";

export function pyprojectDependencies(tree: FileTree, { file, text, data }: TomlFile): DependencyFile {
  const [project, poetry] = [data.project, valueAt(data, "tool", "poetry")];
  const isPoetrys = valueAt(project, "dependencies") === undefined && valueAt(poetry, "dependencies") !== undefined;
  const declared = new DependencyFile(file, isPoetrys ? "poetry" : "pyproject", text);
  declared.name = stringsOf([valueAt(project, "name"), valueAt(poetry, "name")])[0];
  const ranges = [valueAt(project, "requires-python"), valueAt(poetry, "dependencies", "python")];
  declared.requiresPython = stringsOf(ranges)[0];
  if (isPoetrys || valueAt(project, "dependencies") !== undefined) declared.runtime = "listed";
  else if (stringsOf(valueAt(project, "dynamic")).includes("dependencies")) declared.runtime = "computed";

  declared.addList("dependencies", valueAt(project, "dependencies"), RUNTIME);
  for (const [name, list] of entriesOf(valueAt(project, "optional-dependencies"))) {
    declared.addList(name, list, { kind: "extra", name });
  }
  addDynamicFiles(tree, declared, valueAt(data, "tool", "setuptools", "dynamic"));
  if (isPoetrys) addPoetryTable(declared, valueAt(poetry, "dependencies"), poetryScopesOf(poetry));
  addDevelopment(declared, data);
  return declared;
}

function addDynamicFiles(tree: FileTree, declared: DependencyFile, dynamic: unknown): void {
  const add = (directive: unknown, scope: Scope) => {
    for (const name of stringsOf(valueAt(directive, "file"))) addRequirementsFile(tree, declared, name, scope);
  };
  if (valueAt(dynamic, "dependencies", "file") !== undefined) declared.runtime = "listed";
  add(valueAt(dynamic, "dependencies"), RUNTIME);
  for (const [name, files] of entriesOf(valueAt(dynamic, "optional-dependencies"))) add(files, { kind: "extra", name });
}

/** Each group is installed by its own name, so `include-group` adds nothing to know. */
function addDevelopment(declared: DependencyFile, { tool, "dependency-groups": groups }: TomlFile["data"]): void {
  for (const [group, list] of entriesOf(groups)) {
    const own = Array.isArray(list) ? list.filter((item) => valueAt(item, "include-group") === undefined) : list;
    declared.addList(group, own, { kind: "development", group });
  }
  for (const [group, list] of entriesOf(valueAt(tool, "pdm", "dev-dependencies"))) {
    for (const line of stringsOf(list)) addRequirementsLine(declared, line, { kind: "development", group });
  }
  declared.addList("dev-dependencies", valueAt(tool, "uv", "dev-dependencies"), DEVELOPMENT);
  for (const [, environment] of entriesOf(valueAt(tool, "hatch", "envs"))) {
    const lines = ["dependencies", "extra-dependencies"].flatMap((key) => stringsOf(valueAt(environment, key)));
    // Hatch fills in fields such as `{root:uri}` first.
    for (const line of lines) if (!line.includes("{")) declared.add(line, DEVELOPMENT);
  }
  addPoetryTable(declared, valueAt(tool, "poetry", "dev-dependencies"), () => [DEVELOPMENT]);
  for (const [group, table] of entriesOf(valueAt(tool, "poetry", "group"))) {
    const scope: Scope = group === "main" ? RUNTIME : { kind: "development", group };
    addPoetryTable(declared, valueAt(table, "dependencies"), () => [scope]);
  }
}

type ScopesOf = (name: string, details: unknown) => Scope[];

function poetryScopesOf(poetry: unknown): ScopesOf {
  return (name, details) => {
    if (valueAt(details, "optional") !== true) return [RUNTIME];
    const isListed = (list: unknown) => stringsOf(list).map(normalisedName).includes(normalisedName(name));
    const extras = entriesOf(valueAt(poetry, "extras")).filter(([, list]) => isListed(list));
    return extras.length > 0 ? extras.map(([extra]) => ({ kind: "extra", name: extra })) : [DEVELOPMENT];
  };
}

/** Each name has a version, a table of details, or a list of such tables. A Pipfile's tables are alike. */
export function addPoetryTable(declared: DependencyFile, table: unknown, scopesOf: ScopesOf): void {
  for (const [name, alternatives] of entriesOf(table)) {
    for (const details of name === "python" ? [] : [alternatives].flat()) {
      const textsAt = (key: string) => stringsOf(valueAt(details, key));
      const platforms = [...textsAt("platform").map((platform) => `== "${platform}"`), ...textsAt("sys_platform")];
      const markers = [...textsAt("markers").map((it) => `(${it})`), ...platforms.map((it) => `sys_platform ${it}`)];
      const extras = textsAt("extras").length > 0 ? `[${textsAt("extras").join(",")}]` : "";
      const text = name + extras + (markers.length > 0 ? `; ${markers.join(" and ")}` : "");
      for (const scope of scopesOf(name, details)) declared.add(text, scope, { pythonRange: textsAt("python")[0] });
    }
  }
}
