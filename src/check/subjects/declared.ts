// The entry points that a project's packaging and settings name.
import { parseEntryPoint, type TomlFile } from "../../environment/pyproject.js";
import type { FileTree } from "../../files/tree.js";
import { mainOfCommand } from "../../launch/commands.js";
import type { Project } from "../../project/projects.js";
import type { EntryPoint, Start } from "../../project/subject.js";
import { UsageError } from "../../support/errors.js";
import { hasPythonShebang } from "../../syntax/shebang.js";
import type { SearchPaths } from "./search-paths.js";

export function declaredEntryPoints(tree: FileTree, project: Project, searchPaths: SearchPaths): EntryPoint[] {
  const { pyproject, settings, folder } = project;
  const commandPath = searchPaths.forCommand(project);

  const functionStart = (reference: string): Start | undefined => {
    const entry = parseEntryPoint(reference);
    const target = { kind: "path", path: reference } as const;
    return entry && { kind: "launch", path: commandPath, target, main: { kind: "function", ...entry } };
  };
  const startOf = (launch: string): Start => {
    const name = /^-m\s*(\S+)$/.exec(launch)?.[1];
    if (name) return { kind: "launch", path: commandPath, target: { kind: "module", name } };
    const start = functionStart(launch);
    if (start) return start;
    const path = tree.paths.resolve(folder, launch);
    if (!tree.kindOf(path)) {
      const forms = 'a path that exists, "-m module" nor "module:function"';
      throw new UsageError(
        `${pyproject?.file}: [tool.mainspring] entry-points has "${launch}", which is neither ${forms}`,
      );
    }
    const first = tree.list(path) ? path : tree.paths.dirname(path);
    return { kind: "launch", path: searchPaths.forScript(first), target: { kind: "path", path } };
  };
  const entryPoint = (name: string, start: Start, declaredAt: EntryPoint["declaredAt"]): EntryPoint => ({
    role: "entry-point",
    name,
    file: start.kind === "launch" && start.target.kind === "path" && !start.main ? start.target.path : undefined,
    start,
    otherStarts: () => [],
    isStartMeant: true,
    ...(declaredAt && { declaredAt }),
  });

  const commands = project.commands.flatMap(({ name, reference, target, declaredAt }) => {
    if (target.kind === "file" && !hasPythonShebang(tree, target.path)) return [];
    const start: Start =
      target.kind === "file"
        ? { kind: "launch", path: commandPath, target: { kind: "path", path: target.path } }
        : { kind: "launch", path: commandPath, target: { kind: "path", path: reference }, main: mainOfCommand(target) };
    return entryPoint(name, start, declaredAt);
  });
  const launches = settings.entryPoints.map((launch) =>
    entryPoint(launch, startOf(launch), pyproject && lineWith(pyproject, launch)),
  );
  return [...commands, ...launches];
}

/** The module that a declared entry point starts, unless it starts a path. */
export function moduleStartedBy({ start }: EntryPoint): string | undefined {
  if (start.kind === "import") return start.name;
  if (start.main?.kind === "function") return start.main.module;
  return start.target.kind === "module" ? start.target.name : undefined;
}

function lineWith({ file, text }: TomlFile, value: string): NonNullable<EntryPoint["declaredAt"]> {
  const lines = text.split("\n");
  const index = lines.findIndex((line) => line.includes(`"${value}"`) || line.includes(`'${value}'`));
  return { file, line: Math.max(index, 0) + 1, excerpt: lines[index] ?? "" };
}
