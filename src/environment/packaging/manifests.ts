// The files in which a project describes itself to its packaging tools. None is executed.
import { lastName, stringOf } from "../../facts/expressions.js";
import { keywordsOf, type LiteralTable } from "../../facts/literals.js";
import { forEachNode } from "../../facts/uses.js";
import { linesOf, readText } from "../../files/text.js";
import type { FileTree } from "../../files/tree.js";
import type { Call } from "../../syntax/ast.js";
import type { SourceFile } from "../../syntax/module.js";
import { parseSource } from "../../syntax/parse.js";
import { type Ini, parseIni } from "../ini.js";
import { readPyproject, type TomlFile, tomlIfValid } from "../pyproject.js";
import { isTable, type Table, valueAt } from "../tables.js";
import { NEWEST_MINOR } from "../versions.js";

export interface SetupCfg {
  readonly file: string;
  /** With "\n" line ends. */
  readonly text: string;
  readonly sections: Ini;
}

/** The call of `setup()` in a `setup.py`. */
export interface SetupCall {
  readonly source: SourceFile;
  /** A keyword whose value is not literal is there, as undefined. */
  readonly keywords: LiteralTable;
  /** False where a `**` hides keywords, or there is no one call to read. */
  readonly isComplete: boolean;
  /** The file's strings, each with the line on which it begins. */
  readonly strings: readonly { readonly text: string; readonly line: number }[];
}

export interface Manifests {
  readonly folder: string;
  readonly pyproject: TomlFile | undefined;
  readonly setupCfg: SetupCfg | undefined;
  readonly setupCall: SetupCall | undefined;
  /** `[tool.hatch]`, with the tables of `hatch.toml` in place of its own. */
  readonly hatch: Table;
}

/** Without `pyproject`, reads that too, and throws a UsageError if it is malformed. */
export function readManifests(
  tree: FileTree,
  folder: string,
  { pyproject } = { pyproject: readPyproject(tree, folder) },
): Manifests {
  const hatch = hatchSettings(tree, folder, pyproject?.data);
  return { folder, pyproject, setupCfg: readSetupCfg(tree, folder), setupCall: readSetupCall(tree, folder), hatch };
}

export function hatchSettings(tree: FileTree, folder: string, pyproject: unknown): Table {
  const table = valueAt(pyproject, "tool", "hatch");
  return { ...(isTable(table) ? table : {}), ...tomlIfValid(tree, tree.paths.join(folder, "hatch.toml"))?.data };
}

/** setuptools still takes `package-dir` for `package_dir`, and fills in `%(name)s`. */
export function setupOption(setupCfg: SetupCfg | undefined, section: string, key: string): string | undefined {
  const options = setupCfg?.sections.get(section);
  const value = options?.get(key) ?? options?.get(key.replaceAll("_", "-"));
  const defaults = setupCfg?.sections.get("DEFAULT");
  return value?.replace(/%\((\w+)\)s/g, (whole, name) => options?.get(name) ?? defaults?.get(name) ?? whole);
}

/** Whether an installer could build it. Many a `pyproject.toml` or `setup.cfg` holds only the settings of a linter. */
export function declaresPackage({ pyproject, setupCfg, setupCall }: Manifests): boolean {
  const tables = [["project"], ["build-system"], ["tool", "poetry"]];
  return (
    setupCall !== undefined ||
    setupOption(setupCfg, "metadata", "name") !== undefined ||
    tables.some((keys) => valueAt(pyproject?.data, ...keys) !== undefined)
  );
}

function readSetupCfg(tree: FileTree, folder: string): SetupCfg | undefined {
  const file = tree.paths.join(folder, "setup.cfg");
  const text = readText(tree, file)?.text;
  return text === undefined ? undefined : { file, text: linesOf(text).join("\n"), sections: parseIni(text) };
}

function readSetupCall(tree: FileTree, folder: string): SetupCall | undefined {
  const file = tree.paths.join(folder, "setup.py");
  const contents = tree.kindOf(file) === "file" ? tree.read(file) : undefined;
  const result = contents?.kind === "bytes" ? parseSource(file, contents.bytes, NEWEST_MINOR) : undefined;
  if (result?.kind !== "parsed") {
    return result?.kind === "invalid"
      ? { source: result.source, keywords: {}, isComplete: false, strings: [] }
      : undefined;
  }
  const { module } = result;
  const calls: Call[] = [];
  const strings: { text: string; line: number }[] = [];
  forEachNode(module, module.body, (node) => {
    if (node.kind === "Call" && lastName(node.callee) === "setup") calls.push(node);
    const text = stringOf(node);
    if (text !== undefined) strings.push({ text, line: module.source.positionOf(node.start).line });
  });
  const given = calls.flatMap(({ keywords }) => keywords);
  const all = keywordsOf(given, module);
  const named = given.filter(({ name }) => name !== undefined);
  const keywords = all ?? keywordsOf(named, module) ?? {};
  return { source: module.source, keywords, isComplete: all !== undefined && calls.length === 1, strings };
}
