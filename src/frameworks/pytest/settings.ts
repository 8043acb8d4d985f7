// pytest's settings files. Of those in a folder, only the first counts.
import { stringsOf } from "../../environment/tables.js";
import type { FileTree } from "../../files/tree.js";
import { splitWords } from "../../launch/shell.js";
import type { SourceFile } from "../../syntax/module.js";
import type { Written } from "../adapter.js";
import { iniSection, type Section, tomlSection, writtenIn } from "../support/settings-files.js";
import { readSource } from "../support/survey.js";

const FILES: Readonly<Record<string, (source: SourceFile) => Section | undefined>> = {
  "pytest.toml": (source) => tomlSection(source, "pytest") ?? {},
  ".pytest.toml": (source) => tomlSection(source, "pytest") ?? {},
  "pytest.ini": (source) => iniSection(source, "pytest") ?? {},
  ".pytest.ini": (source) => iniSection(source, "pytest") ?? {},
  "pyproject.toml": (source) =>
    tomlSection(source, "tool", "pytest", "ini_options") ?? tomlSection(source, "tool", "pytest"),
  "tox.ini": (source) => iniSection(source, "pytest"),
  "setup.cfg": (source) => iniSection(source, "tool:pytest"),
};

const DEFAULTS: Section = {
  python_files: ["test_*.py", "*_test.py"],
  norecursedirs: ["*.egg", ".*", "_darcs", "build", "CVS", "dist", "node_modules", "venv", "{arch}"],
};

export class PytestSettings {
  constructor(
    private readonly tree: FileTree,
    /** pytest's `rootdir`. */
    readonly folder: string,
    readonly source?: SourceFile,
    private readonly section: Section = {},
  ) {}

  /** A string is split as a shell would split it. */
  words(key: string): string[] {
    const value = this.section[key] ?? DEFAULTS[key];
    return typeof value === "string" ? (splitWords(value.replaceAll("\\", "/"), "posix") ?? []) : stringsOf(value);
  }

  paths(key: string): string[] {
    return this.words(key).map((path) => this.tree.paths.resolve(this.folder, path));
  }

  /** Every value that `addopts` gives an option. */
  option(name: string): string[] {
    const prefix = name.startsWith("--") ? `${name}=` : name;
    return this.words("addopts").flatMap((word, index, words) => {
      if (word === name) return words[index + 1] ?? [];
      return word.startsWith(prefix) ? word.slice(prefix.length) : [];
    });
  }

  get importMode(): string {
    return this.option("--import-mode").at(-1) ?? "prepend";
  }

  get considersNamespaces(): boolean {
    return /^(y|yes|t|true|on|1)$/i.test(`${this.section.consider_namespace_packages}`);
  }

  written(key: string, value: string): Written[] {
    return this.source ? [writtenIn(this.source, key, value)] : [];
  }
}

export function pytestSettingsIn(tree: FileTree, folder: string): PytestSettings | undefined {
  for (const [name, sectionOf] of Object.entries(FILES)) {
    const source = readSource(tree, tree.paths.join(folder, name));
    const section = source && sectionOf(source);
    if (section) return new PytestSettings(tree, folder, source, section);
  }
  return undefined;
}

/** A setting that a plug-in adds. */
export function configuredIn(tree: FileTree, folder: string, key: string): Written[] {
  const settings = pytestSettingsIn(tree, folder);
  return settings?.words(key).flatMap((value) => settings.written(key, value)) ?? [];
}
