// Alembic: `prepend_sys_path`, and the `env.py` that only its commands can execute.
import { stringsOf } from "../environment/tables.js";
import { parsedModule } from "../facts/files.js";
import { altersImports } from "../facts/import-system.js";
import { importsIn, modulesOf, namesAskedBy } from "../facts/imports.js";
import { ancestorsOf } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import { repr } from "../launch/repr.js";
import { importCode } from "../project/subject.js";
import type { ParsedModule } from "../syntax/module.js";
import type { Adapter, Application, Step } from "./adapter.js";
import { placeOf } from "./support/setting.js";
import { iniSection, type Section, tomlSection } from "./support/settings-files.js";
import { executedOnly, predictedOnly, step, UNKNOWN_OBJECT } from "./support/steps.js";
import { readSource, type Survey } from "./support/survey.js";

export const alembic: Adapter = {
  applicationsIn: (survey) => survey.files.flatMap((file) => applicationOf(survey, file) ?? []),
  rootsIn: (tree, folder) => prependedPaths(tree, folder, settingsIn(tree, folder)),
};

/** The INI file wins over `pyproject.toml`. */
function settingsIn(tree: FileTree, folder: string): Section {
  const [ini, toml] = ["alembic.ini", "pyproject.toml"].map((name) => readSource(tree, tree.paths.join(folder, name)));
  return { ...(toml && tomlSection(toml, "tool", "alembic")), ...(ini && iniSection(ini, "alembic")) };
}

function prependedPaths(tree: FileTree, folder: string, settings: Section): string[] {
  const separators: Record<string, string> = {
    os: tree.paths.delimiter,
    space: " ",
    newline: "\n",
    ":": ":",
    ";": ";",
  };
  const separator = separators[`${settings.path_separator}`] ?? /[\s,:]+/;
  const value = settings.prepend_sys_path;
  const entries = typeof value === "string" ? value.split(separator) : stringsOf(value);
  return entries.filter((entry) => entry.trim()).map((entry) => resolve(tree, folder, entry));
}

function resolve({ paths }: FileTree, folder: string, path: string): string {
  return paths.resolve(folder, path.trim().replace("%(here)s", "."));
}

function applicationOf(survey: Survey, file: string): Application | undefined {
  const { tree, sources } = survey.environment;
  const { paths } = tree;
  const module = paths.basename(file) === "env.py" ? parsedModule(sources, file) : undefined;
  const importOfContext =
    module && importsIn(module).find(({ statement }) => namesAskedBy(statement).includes("alembic.context"));
  if (!module || !importOfContext) return undefined;

  const scripts = paths.dirname(file);
  const [first, ...others] = ancestorsOf(paths, scripts).flatMap((folder) => {
    const settings = survey.folders.includes(folder) ? settingsIn(tree, folder) : {};
    const isMine = stringsOf(settings.script_location).some((location) => resolve(tree, folder, location) === scripts);
    return isMine ? prependedPaths(tree, folder, settings) : [];
  });
  // Without the setting, whatever starts Alembic provides the path, as Flask-Migrate does.
  const { path } = first === undefined ? survey.importerOf(file) : survey.importerIn(first);
  const because = { text: "env.py", at: placeOf(module, importOfContext.statement), isCertain: true };
  const steps = [
    step(because, `import sys; sys.path[1:1] = [${others.map(repr).join(", ")}]`),
    predictedOnly(because, `import alembic.context; alembic.context.config = ${UNKNOWN_OBJECT}`),
    predictedOnly(because, `import runpy; runpy.run_path(${repr(file)}, run_name="env_py")`),
    ...importSteps(module),
  ];
  return { name: `alembic ${paths.relative(path.cwd, scripts)}`, path, steps, ownFiles: new Map([[file, undefined]]) };
}

/** To execute the rest would connect to the database. */
function importSteps(module: ParsedModule): Step[] {
  const editsPath = altersImports(module);
  return importsIn(module).flatMap(({ statement }) => {
    if (editsPath || !module.body.includes(statement)) return [];
    return (modulesOf(statement, "") ?? []).map((text) =>
      executedOnly({ text, at: placeOf(module, statement), isCertain: true }, importCode(text)),
    );
  });
}
