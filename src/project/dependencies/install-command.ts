// The commands with which a project's own tools install its dependencies.
import { ancestorsOf } from "../../files/paths.js";
import type { FileTree } from "../../files/tree.js";
import { quoteWord } from "../../launch/shell.js";
import { groupBy } from "../../support/collections.js";
import type { Dependency, DependencyFile } from "./dependency-file.js";

interface Wanted {
  /** The project's folder, as it is typed. */
  readonly folder: string;
  readonly extras: readonly string[];
  readonly groups: readonly string[];
}

type Installer = (wanted: Wanted) => string[];

const PIP = ["python", "-m", "pip", "install"];

const each = (option: string, values: readonly string[]) => values.flatMap((value) => [option, value]);
const elsewhere = (option: string, folder: string) => (folder === "." ? [] : [option, folder]);
const withExtras = (path: string, extras: readonly string[]) => (extras.length > 0 ? `${path}[${extras}]` : path);

const poetry: Installer = ({ folder, extras, groups }) => [
  ...["poetry", "install", ...elsewhere("--directory", folder)],
  ...[...each("--extras", extras), ...each("--with", groups)],
];

const pip: Installer = ({ folder, extras, groups }) => [
  ...[...PIP, "-e", withExtras(folder, extras)],
  ...groups.flatMap((group) => ["--group", folder === "." ? group : `${folder}/pyproject.toml:${group}`]),
];

const BY_LOCK_FILE: Readonly<Record<string, Installer>> = {
  "uv.lock": ({ folder, extras, groups }) => [
    ...["uv", "sync", ...elsewhere("--project", folder), ...each("--extra", extras)],
    ...groups.flatMap((group) => (group === "dev" ? [] : ["--group", group])),
  ],
  "poetry.lock": poetry,
  "pdm.lock": ({ folder, extras, groups }) => [
    ...["pdm", "install", ...elsewhere("--project", folder)],
    ...each("--group", [...extras, ...groups]),
  ],
  "pixi.lock": ({ folder }) => ["pixi", "install", ...elsewhere("--manifest-path", folder)],
};

/** One command for each file that declares some of them, to be typed in `cwd`. */
export function installCommands(tree: FileTree, dependencies: readonly Dependency[], cwd: string): string[] {
  const commands = [...groupBy(dependencies, ({ declaredIn }) => declaredIn)].map(([declared, group]) =>
    wordsFor(tree, declared, group, cwd).map((word) => quoteWord(word)),
  );
  const distinct = [...new Set(commands.map((words) => words.join(" ")))];
  // By itself, `uv sync` removes what the command before it installed.
  return distinct.map((command, index) => (index > 0 ? command.replace(/^uv sync/, "$& --inexact") : command));
}

function wordsFor(tree: FileTree, { file, format }: DependencyFile, dependencies: readonly Dependency[], cwd: string) {
  const { paths } = tree;
  // A bare name would be taken for a package on the index, and one with a dash in front for an option.
  const typed = (path: string) => (paths.relative(cwd, path) || ".").replace(/^(?=-)/, `.${paths.sep}`);
  const scopes = dependencies.map(({ scope }) => scope);
  const extras = [...new Set(scopes.flatMap((scope) => (scope.kind === "extra" ? scope.name : [])))];
  const groups = [...new Set(scopes.flatMap((scope) => (scope.kind === "development" && scope.group) || []))];
  switch (format) {
    case "script":
      return ["uv", "run", typed(file)];
    case "wheel":
      return [...PIP, withExtras(typed(paths.dirname(paths.dirname(file))), extras)];
    case "requirements":
      return [...PIP, "-r", typed(file)];
    case "pipfile":
      return ["pipenv", "install", ...(scopes.some(({ kind }) => kind === "development") ? ["--dev"] : [])];
    default: {
      const installer = lockedBy(tree, paths.dirname(file)) ?? (format === "poetry" ? poetry : pip);
      return installer({ folder: typed(paths.dirname(file)).replace(/^(?!\.)/, `.${paths.sep}`), extras, groups });
    }
  }
}

/** A workspace has one lock file, above its members. */
function lockedBy(tree: FileTree, folder: string): Installer | undefined {
  for (const above of ancestorsOf(tree.paths, folder)) {
    const has = (name: string) => tree.kindOf(tree.paths.join(above, name)) !== undefined;
    const lockFile = Object.keys(BY_LOCK_FILE).find(has);
    if (lockFile !== undefined || has(".git")) return BY_LOCK_FILE[lockFile ?? ""];
  }
  return undefined;
}
