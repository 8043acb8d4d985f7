// pip's requirements files.
import { linesOf, readText } from "../../files/text.js";
import type { FileTree } from "../../files/tree.js";
import { DEVELOPMENT, DependencyFile, RUNTIME, type Scope } from "./dependency-file.js";

const FILE_NAME = /(^|[-_.])(requirements|reqs)([-_.].*)?\.(txt|in)$/i;
const FOLDER_NAME = "requirements";
const FOR_DEVELOPMENT =
  /(^|[\W_])(dev|devel|develop|development|local|tests?|testing|docs?|lint|linting|typing|types|mypy|ci|build|bench\w*|release|tools?|tox|qa|coverage|style)([\W_]|$)/i;
const INCLUDE = /^(?:-r\s*|--requirement[\s=]+)(.+)/;
const EDITABLE = /^(?:-e\s*|--editable[\s=]+)/;
const LOCATION = /^([\w+]+:\/\/|file:|[.~/\\$]|[a-z]:[\\/]|[\w.-]+[\\/]|[^\s@]+\.(whl|zip|tar\.gz)\b)/i;

/**
 * Those in a folder, and in its `requirements/`. Their names tell which are for development, unless `isBesideList`
 * says that the project lists elsewhere what it needs at run time.
 */
export function requirementsFilesIn(tree: FileTree, folder: string, isBesideList: boolean): DependencyFile[] {
  const { join } = tree.paths;
  const filesIn = (path: string) => [...(tree.list(path) ?? [])].flatMap(([it, kind]) => (kind === "file" ? it : []));
  const inner = tree.list(folder)?.has(FOLDER_NAME) ? filesIn(join(folder, FOLDER_NAME)) : [];
  const names = [
    ...filesIn(folder).filter((name) => FILE_NAME.test(name)),
    ...inner.filter((name) => /\.(txt|in)$/.test(name) && !/^readme/i.test(name)).map((it) => join(FOLDER_NAME, it)),
  ];
  return names
    .filter((name) => !name.includes("constraints"))
    .sort((a, b) => Number(a.endsWith(".in")) - Number(b.endsWith(".in")) || a.length - b.length || (a < b ? -1 : 1))
    .map((name) => {
      const declared = new DependencyFile(join(folder, name), "requirements");
      const scope = isBesideList || FOR_DEVELOPMENT.test(name) ? DEVELOPMENT : RUNTIME;
      if (scope === RUNTIME) declared.runtime = "listed";
      addRequirementsFile(tree, declared, tree.paths.basename(name), scope);
      return declared;
    });
}

/** Adds the requirements of a file, named from the folder of `declared`, and of those that it includes. */
export function addRequirementsFile(tree: FileTree, declared: DependencyFile, name: string, scope: Scope): void {
  const { dirname, resolve } = tree.paths;
  const seen = new Set<string>();
  const include = (includer: DependencyFile, path: string): void => {
    const file = resolve(dirname(includer.file), path);
    if (seen.has(tree.realPath(file))) return;
    seen.add(tree.realPath(file));
    const text = readText(tree, file)?.text;
    if (text === undefined) {
      if (!path.includes("://")) includer.complain(`the requirements file '${path}' cannot be read`, path);
      if (scope.kind === "runtime") declared.runtime = "computed";
      return;
    }
    const part = new DependencyFile(file, "requirements", text);
    for (const line of logicalLinesOf(text)) {
      const included = INCLUDE.exec(line)?.[1];
      if (included === undefined) addRequirementsLine(part, line, scope);
      else include(part, included.replace(/^(["'])(.*)\1$/, "$2"));
    }
    declared.dependencies.push(...part.dependencies.map((dependency) => ({ ...dependency, declaredIn: declared })));
    declared.problems.push(...part.problems);
  };
  include(declared, name);
}

/** Without comments, and with continued lines joined. */
export function logicalLinesOf(text: string): string[] {
  const lines = linesOf(text).map((line) => line.replace(/(^|\s)#.*/, ""));
  return linesOf(lines.join("\n").replaceAll("\\\n", "")).flatMap((line) => line.trim() || []);
}

/** One line in pip's syntax: a requirement, a path or a URL, with options after it; or options alone. */
export function addRequirementsLine(declared: DependencyFile, line: string, scope: Scope): void {
  const text = line.replace(EDITABLE, "").replace(/(^|\s+)--?[a-z].*/i, "");
  const requirement = LOCATION.test(text) ? nameAtLocation(text) : text;
  if (requirement) declared.add(requirement, scope);
}

/** Only building it would tell for sure, but a repository, a folder or an archive is usually named after it. */
function nameAtLocation(location: string): string | undefined {
  const egg = /[#&]egg=([\w.-]*\w)/.exec(location)?.[1];
  const path = location.replace(/[\s#?;[].*/, "").replace(/(\.git(@.*)?|@[^/]*|\/archive\/.*|[\\/])$/, "");
  return egg ?? /[\\/]([a-z\d](?:[\w.-]*?[a-z\d])??)(?:-\d[^\\/]*|\.zip|\.tar\.gz)?$/i.exec(`/${path}`)?.[1];
}
