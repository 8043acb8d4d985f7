// What the interpreter and its `site` module do before they turn to the target.
import { appendPath, isWindows } from "../files/paths.js";
import type { Environment, Interpreter, PathEntry, PathOrigin, Startup } from "./environment.js";
import { readCustomization } from "./hooks.js";
import { addSites } from "./pth.js";
import { relocate } from "./relocate.js";
import { StartupState } from "./startup-state.js";
import { homeFolder, variable } from "./variables.js";
import { hasBehaviour } from "./versions.js";

export interface StartupOptions {
  readonly ignoreEnvironment: boolean;
  readonly noSite: boolean;
  readonly noUserSite: boolean;
  readonly usesFrozenModules: boolean;
  readonly hasWarningOptions: boolean;
}

const startups = new WeakMap<Environment, Map<string, Startup>>();

export function startupOf(environment: Environment, options: StartupOptions, cwd: string): Startup {
  const { ignoreEnvironment, noSite, noUserSite, usesFrozenModules, hasWarningOptions } = options;
  // Only relative entries of these variables make start-up depend on the working folder.
  const usesCwd = ["PYTHONPATH", "PYTHONHOME", "PYTHONUSERBASE"].some((name) => variable(environment, name));
  const key = [ignoreEnvironment, noSite, noUserSite, usesFrozenModules, hasWarningOptions, usesCwd && cwd].join();
  const known = startups.get(environment) ?? new Map<string, Startup>();
  const startup = known.get(key) ?? start(underPythonHome(environment, options, cwd), options, cwd);
  startups.set(environment, known.set(key, startup));
  return startup;
}

/** The environment with its standard library where PYTHONHOME says. Itself, if that changes nothing. */
export function underPythonHome(environment: Environment, options: StartupOptions, cwd: string): Environment {
  const { paths } = environment.tree;
  const home = options.ignoreEnvironment ? undefined : variable(environment, "PYTHONHOME")?.split(paths.delimiter)[0];
  const interpreter = home
    ? relocate(paths, environment.interpreter, paths.resolve(cwd, home))
    : environment.interpreter;
  return interpreter === environment.interpreter ? environment : { ...environment, interpreter };
}

function start(environment: Environment, options: StartupOptions, cwd: string): Startup {
  const { interpreter } = environment;
  const { paths } = environment.tree;
  const state = new StartupState(environment, options.usesFrozenModules, addSites);

  const pythonPath =
    (options.ignoreEnvironment ? undefined : variable(environment, "PYTHONPATH"))?.split(paths.delimiter) ?? [];
  const entries: PathEntry[] = [
    ...pythonPath.map((path) => ({ path: configuredPath(environment, path, cwd), origin: "pythonpath" }) as const),
    ...interpreter.layout.stdlibPath.map((path) => ({ path, origin: "stdlib" }) as const),
  ];
  // It is `site` that tidies the entries and drops those that repeat.
  if (options.noSite) state.sysPath.push(...entries);
  else for (const { path, origin } of entries) state.addPath({ path: paths.resolve(cwd, path), origin });

  if (options.hasWarningOptions) state.noteImport("warnings");
  if (!options.noSite) runSite(state, options, cwd);
  return state.finish();
}

/** An entry of PYTHONPATH as the interpreter hands it to `site`. */
function configuredPath({ tree: { paths }, interpreter }: Environment, entry: string, cwd: string): string {
  if (!hasBehaviour(interpreter.minor, "absolutePythonPath")) return entry;
  if (isWindows(paths) || paths.isAbsolute(entry)) return paths.resolve(cwd, entry);
  const tidy = paths.normalize(entry).replace(/\/$/, "");
  return tidy === "." ? cwd : appendPath(paths, cwd, tidy);
}

function runSite(state: StartupState, { noUserSite }: StartupOptions, cwd: string): void {
  const { environment } = state;
  const { interpreter, venv, tree } = environment;
  const { layout } = interpreter;
  const sites: PathEntry[] = [];
  const addSite = (path: string, origin: PathOrigin) => {
    if (tree.kindOf(path) === "directory") sites.push({ path, origin });
  };
  const seesSystem = venv?.includesSystemSites ?? true;
  const seesUser = seesSystem && !noUserSite;

  state.noteImport("site");
  if (venv) for (const site of layout.venvSites) addSite(tree.paths.join(venv.prefix, site), "site-packages");
  if (seesUser) addSite(tree.paths.resolve(cwd, userBase(environment, interpreter), layout.userSite), "user-site");
  if (seesSystem) for (const site of venv ? layout.sitesFromVenv : layout.sites) addSite(site, "site-packages");
  addSites(state, sites);
  readCustomization(state, "sitecustomize");
  if (seesUser) readCustomization(state, "usercustomize");
}

/** `site` reads PYTHONUSERBASE itself, so `-E` does not hide it. */
function userBase(environment: Environment, { layout, minor, platform }: Interpreter): string {
  const { paths } = environment.tree;
  const chosen = variable(environment, "PYTHONUSERBASE");
  if (chosen) return chosen;
  if (isWindows(paths)) return paths.join(variable(environment, "APPDATA") ?? homeFolder(environment), "Python");
  const isFramework = platform === "darwin" && layout.framework !== "";
  return paths.join(homeFolder(environment), isFramework ? `Library/${layout.framework}/3.${minor}` : ".local");
}
