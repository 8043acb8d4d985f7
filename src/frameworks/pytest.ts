// How pytest finds and imports test files.

import { stringsOf, valueAt } from "../environment/tables.js";
import { readText } from "../files/text.js";
import type { FileTree } from "../files/tree.js";
import type { Project } from "../project/projects.js";

export interface PytestSettings {
  /** Absolute. */
  readonly pythonPath: readonly string[];
  /** False under `--import-mode=importlib`, which leaves `sys.path` alone. */
  readonly editsPath: boolean;
}

const INI_SECTIONS = { "pytest.ini": "pytest", "tox.ini": "pytest", "setup.cfg": "tool:pytest" };

export function pytestSettingsOf(tree: FileTree, project: Project): PytestSettings {
  const { folder } = project;
  const pyproject = project.pyproject?.data;
  const table = valueAt(pyproject, "tool", "pytest", "ini_options") ?? valueAt(pyproject, "tool", "pytest");
  const sections = Object.entries(INI_SECTIONS).map(([name, section]) =>
    iniSection(readText(tree, tree.paths.join(folder, name))?.text ?? "", section),
  );
  const words = (key: string) =>
    [...stringsOf(valueAt(table, key)), ...sections.map((section) => iniValue(section, key))].flatMap(
      (value) => value.match(/\S+/g) ?? [],
    );
  return {
    pythonPath: words("pythonpath").map((path) => tree.paths.resolve(folder, path)),
    editsPath: !/--import-mode[= ]importlib/.test(words("addopts").join(" ")),
  };
}

export function hasTestName(fileName: string): boolean {
  return /^(test_.*|.*_test|conftest)\.py$/.test(fileName);
}

function iniSection(text: string, name: string): string {
  return text.split(/^(?=\[)/m).find((section) => section.startsWith(`[${name}]`)) ?? "";
}

function iniValue(section: string, key: string): string {
  return new RegExp(`^${key}[ \\t]*[=:](.*(?:\\r?\\n[ \\t]+.*)*)`, "m").exec(section)?.[1] ?? "";
}
