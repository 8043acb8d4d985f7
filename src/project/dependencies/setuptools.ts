// The dependencies in a setup.cfg, and in the literal arguments of a setup.py.
import { listIn } from "../../environment/ini.js";
import { type SetupCall, type SetupCfg, setupOption } from "../../environment/packaging/manifests.js";
import { entriesOf, stringsOf } from "../../environment/tables.js";
import type { FileTree } from "../../files/tree.js";
import { DEVELOPMENT, DependencyFile, RUNTIME, type Scope } from "./dependency-file.js";
import { addRequirementsFile, logicalLinesOf } from "./requirements-files.js";

export function setupCfgDependencies(tree: FileTree, setupCfg: SetupCfg): DependencyFile {
  const declared = new DependencyFile(setupCfg.file, "setup.cfg", setupCfg.text);
  const option = (key: string) => setupOption(setupCfg, "options", key);
  const add = (value: string | undefined, scope: Scope) => {
    const files = /^\s*file:(.*)/s.exec(value ?? "")?.[1];
    if (files === undefined) addLines(declared, listIn(value, ";"), scope);
    else for (const name of listIn(files)) addRequirementsFile(tree, declared, name, scope);
  };
  declared.name = setupOption(setupCfg, "metadata", "name");
  declared.requiresPython = option("python_requires");
  if (option("install_requires") !== undefined) declared.runtime = "listed";
  add(option("install_requires"), RUNTIME);
  add(option("tests_require"), DEVELOPMENT);
  for (const [name, value] of setupCfg.sections.get("options.extras_require") ?? []) {
    // `%(name)s` stands for the requirements of another extra, which are declared there.
    add(value.replace(/%\([\w.-]+\)s/g, ""), { kind: "extra", name });
  }
  return declared;
}

export function setupCallDependencies({ source, keywords, isComplete }: SetupCall): DependencyFile {
  const declared = new DependencyFile(source.path, "setup.py", source.text);
  declared.name = stringsOf(keywords.name)[0];
  declared.requiresPython = stringsOf(keywords.python_requires)[0];
  if (Object.hasOwn(keywords, "install_requires")) {
    const isLiteral = [keywords.install_requires].flat().every((item) => typeof item === "string");
    declared.runtime = isLiteral ? "listed" : "computed";
  } else if (!isComplete) declared.runtime = "computed";
  addLines(declared, stringsOf(keywords.install_requires), RUNTIME);
  addLines(declared, stringsOf(keywords.tests_require), DEVELOPMENT);
  for (const [key, list] of entriesOf(keywords.extras_require)) {
    // A key may be `extra:marker`, or a marker alone for what is needed at run time.
    const [name = "", marker] = key.split(/:(.*)/);
    const lines = stringsOf(list).map((line) => (marker && !line.includes(";") ? `${line} ; ${marker}` : line));
    addLines(declared, lines, name ? { kind: "extra", name } : RUNTIME);
  }
  return declared;
}

function addLines(declared: DependencyFile, texts: readonly string[], scope: Scope): void {
  for (const line of texts.flatMap(logicalLinesOf)) declared.add(line, scope);
}
