// The applications that frameworks start, as entry points, and what they mean for the other modules.
import type { Environment } from "../../environment/environment.js";
import { ancestorsOf, isInside } from "../../files/paths.js";
import type { Application } from "../../frameworks/adapter.js";
import { applicationsIn, STARTING_FILES } from "../../frameworks/adapters.js";
import { programOf } from "../../frameworks/program.js";
import { CONFTEST } from "../../frameworks/pytest/collection.js";
import type { Survey } from "../../frameworks/support/survey.js";
import type { Layout } from "../../project/layout.js";
import type { Projects } from "../../project/projects.js";
import { codeStart, type EntryPoint, importCode, type Module } from "../../project/subject.js";
import { compareText } from "../../support/text.js";
import type { Importers } from "./importers.js";
import type { Tests } from "./tests.js";

export interface Scope {
  readonly environment: Environment;
  readonly layout: Layout;
  readonly projects: Projects;
  readonly importers: Importers;
  readonly tests: Tests;
  readonly operands: readonly string[];
  readonly files: readonly string[];
  /** Whether the settings, the options or git leave a file out. */
  isLeftOut(file: string): boolean;
}

/** Folders without Python in which Dockerfiles are usually kept. */
const DEPLOYMENT_FOLDERS = ["docker", "deploy", "deployment"];

/** Those that are declared, in whole or in part, in a file that is checked. */
export function applicationsOf(scope: Scope): Map<EntryPoint, Application> {
  const { paths } = scope.environment.tree;
  const isChecked = (file: string) =>
    scope.operands.some((operand) => isInside(paths, operand, file)) && !scope.isLeftOut(file);
  const applications = applicationsIn(surveyOf(scope)).filter(({ steps }) =>
    steps.some(({ because }) => isChecked(because.at.source.path)),
  );
  return new Map(applications.map((application) => [entryPointOf(application), application]));
}

/** A check of one settings file must still find the `manage.py` above it, so the files of those folders count too. */
function surveyOf({ environment, layout, projects, importers, tests, files, isLeftOut }: Scope): Survey {
  const { tree } = environment;
  const { paths } = tree;
  const withinProject = (folder: string) =>
    ancestorsOf(paths, folder).filter((path) => path.length >= projects.of(folder).folder.length);
  const folders = [...new Set([...new Set(files.map(paths.dirname))].flatMap(withinProject))].sort(compareText);
  const childrenOf = (folder: string, isWanted: (name: string) => boolean) =>
    [...(tree.list(folder)?.keys() ?? [])].filter(isWanted).map((name) => paths.join(folder, name));
  const checked = new Set(files);
  const beside = folders
    .flatMap((folder) => childrenOf(folder, (name) => STARTING_FILES.includes(name)))
    .filter((file) => !checked.has(file) && !isLeftOut(file));
  const all = [...files, ...beside].filter((file) => file.endsWith(".py")).sort(compareText);
  const isConftest = (file: string) => paths.basename(file) === CONFTEST;
  const rootOf = (file: string) => (isConftest(file) ? tests : layout).rootOf(paths.dirname(file));
  return {
    environment,
    files: all.filter((file) => !tests.collection.isTest(file)),
    conftests: all.filter(isConftest),
    folders: folders.flatMap((folder) => [
      folder,
      ...childrenOf(folder, (name) => DEPLOYMENT_FOLDERS.includes(name)).filter((child) => !folders.includes(child)),
    ]),
    importerOf: (file) => importers.around(rootOf(file)),
    importerIn: importers.within,
    importerAround: importers.around,
  };
}

function entryPointOf(application: Application): EntryPoint {
  const { name, path, steps } = application;
  return {
    role: "entry-point",
    name,
    file: steps[0]?.because.at.source.path,
    start: codeStart(path, programOf(application, "predicted")),
    otherStarts: () => [],
    isStartMeant: true,
  };
}

/** The module as its framework reaches it. Undefined if only a step of an application can execute it. */
export function asFrameworksImport(module: Module, applications: readonly Application[]): Module | undefined {
  const { file, name, start } = module;
  const host = applications.find(({ ownFiles }) => ownFiles?.has(file));
  if (host) {
    const code = host.ownFiles?.get(file);
    return code === undefined ? undefined : { ...module, start: codeStart(host.path, code), otherStarts: () => [] };
  }
  const isOnPath = ({ path }: Application) => [start.path.first, ...start.path.roots].includes(path.first);
  const { setUp } = applications.find((application) => application.setUp && isOnPath(application)) ?? {};
  if (!setUp || applications.some((application) => application.setUp?.exempt.includes(file))) return module;
  const prepared = { ...module, setUp: programOf(setUp, "executed") };
  if (start.kind !== "import") return prepared;
  // The set-up may enter a cycle by the way that works. Its own failure is the application's to report.
  const steps = programOf(setUp, "predicted").replace(/^/gm, "    ");
  const preamble = `try:\n${steps}\nexcept Exception:\n    pass\n${module.afterConftests?.preamble ?? ""}`;
  return {
    ...prepared,
    afterConftests: { preamble, start: codeStart(start.path, `${preamble}\n${importCode(name)}`) },
  };
}
