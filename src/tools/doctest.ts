import type { Environment } from "../environment/environment.js";
import { parsedModule } from "../facts/files.js";
import { stringsWith } from "../facts/mentions.js";
import type { ModuleSpec } from "../importlib/spec.js";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import type { RunPlan } from "../repair/plan.js";
import { namedModule, placeInPackage } from "./module-target.js";

/** What python/_mainspring/tools/doctests.py is to test. */
export interface DoctestSubjects {
  readonly modules: readonly string[];
  /** The name under which main's own file is executed. */
  readonly mainName?: string;
  readonly textFile?: string;
  readonly extraPath: readonly string[];
}

export function isTextFile({ main }: Launch): boolean {
  return main.kind === "script" && /\.(txt|md|rst)$/i.test(main.file);
}

/** A module, a document, or those modules of a package that have examples: the others are not even imported. */
export function doctestSubjects({ launch, realName }: RunPlan): DoctestSubjects {
  const { main, environment, cwd } = launch;
  const { tree } = environment;
  if (main.kind === "script" && isTextFile(launch)) return { modules: [], textFile: main.file, extraPath: [cwd] };
  if (main.kind === "function") return { modules: [main.module], extraPath: [] };
  const spec = namedModule(launch);
  if (spec?.submoduleSearchLocations) return packageSubjects(launch, spec);
  // Where only the examples import relatively, no repair has put the file in its package.
  const home =
    main.kind === "script" && examplesIn(environment, main.file).some((text) => />>> +from +\./.test(text))
      ? placeInPackage(tree, main.file)
      : undefined;
  if (home) return { modules: [home.name], extraPath: [home.root] };
  const path = main.kind === "script" ? main.file : main.kind === "container" ? main.path : "__doctest__";
  return { modules: [], mainName: spec?.name ?? realName ?? tree.paths.parse(path).name, extraPath: [] };
}

function packageSubjects(launch: Launch, { name, submoduleSearchLocations = [] }: ModuleSpec): DoctestSubjects {
  const found = submoduleSearchLocations.flatMap((folder) => modulesWithExamples(launch.environment, folder, name));
  const mainName = `${name}.__main__`;
  const modules = [...new Set([name, ...found.filter((module) => module !== mainName)])];
  const testsMain = found.includes(mainName) && locateMain(launch).kind === "module";
  return { modules, mainName: testsMain ? mainName : undefined, extraPath: [] };
}

function modulesWithExamples(
  environment: Environment,
  folder: string,
  name: string,
  above: readonly string[] = [],
): string[] {
  const { tree } = environment;
  const real = tree.realPath(folder);
  if (above.includes(real)) return [];
  return [...(tree.list(folder) ?? [])].sort().flatMap(([entry, kind]) => {
    const path = tree.paths.join(folder, entry);
    const stem = /^(\p{ID_Continue}+)(\.py)?$/u.exec(entry)?.[1];
    if (kind === "directory" && stem === entry)
      return modulesWithExamples(environment, path, `${name}.${stem}`, [...above, real]);
    if (stem === undefined || stem === entry || !mayHaveExamples(environment, path)) return [];
    return [stem === "__init__" ? name : `${name}.${stem}`];
  });
}

/** A file that does not parse is imported all the same, so that its error is reported. */
function mayHaveExamples(environment: Environment, file: string): boolean {
  return environment.sources.load(file).kind === "invalid" || examplesIn(environment, file).length > 0;
}

function examplesIn({ sources }: Environment, file: string): string[] {
  const module = parsedModule(sources, file);
  return module ? stringsWith(module, ">>>") : [];
}
