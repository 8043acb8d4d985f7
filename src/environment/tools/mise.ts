import { entriesOf, stringAt, stringsOf, valueAt } from "../tables.js";
import { xdgFolder } from "../user-folders.js";
import { homeFolder, type Surroundings, variable } from "../variables.js";
import { type EnvironmentTool, entriesFrom, expandedPath, settingsIn } from "./tool.js";

/** The stems of a folder's settings files. An earlier one wins. */
const STEMS = [".mise", "mise", "mise/config", ".mise/config", ".config/mise", ".config/mise/config"];

export const mise: EnvironmentTool = {
  why: "the environment that mise activates",
  environmentsOf: (place) =>
    miseFilesIn(place, place.folder).flatMap((file) => {
      const venv = valueAt(settingsIn(place, file), "env", "_", "python", "venv");
      const paths = stringsOf(valueAt(venv, "path") ?? venv);
      return paths.map((path) => expandedPath(place, place.folder, path.replace(/\{\{ *config_root *\}\}/, ".")));
    }),
};

export function miseFolder(surroundings: Surroundings): string {
  return (
    variable(surroundings, "MISE_DATA_DIR") ?? surroundings.tree.paths.join(xdgFolder(surroundings, "data"), "mise")
  );
}

/** Best first: those for MISE_ENV, then the local ones, then the shared. */
export function miseFilesIn(surroundings: Surroundings, folder: string): string[] {
  const { paths } = surroundings.tree;
  const files = suffixesOf(surroundings).flatMap((suffix) => STEMS.map((stem) => paths.join(folder, stem + suffix)));
  return [...files, ...fragmentsIn(surroundings, paths.join(folder, ".config", "mise"))];
}

export function globalMiseFiles(surroundings: Surroundings): string[] {
  const { paths } = surroundings.tree;
  const chosen = variable(surroundings, "MISE_GLOBAL_CONFIG_FILE");
  const folder = variable(surroundings, "MISE_CONFIG_DIR") ?? paths.join(xdgFolder(surroundings, "config"), "mise");
  const own = suffixesOf(surroundings).map((suffix) => paths.join(folder, `config${suffix}`));
  const usual = [...own, ...fragmentsIn(surroundings, folder), paths.join(homeFolder(surroundings), ".tool-versions")];
  return [...(chosen ? [chosen] : usual), "/etc/mise/config.toml"];
}

export function miseVersionsIn(surroundings: Surroundings, file: string): string[] {
  const tools = entriesOf(settingsIn(surroundings, file).tools);
  const requests = tools.filter(([name]) => name === "python" || name === "core:python").flatMap(([, value]) => value);
  return stringsOf(requests.map((request) => stringAt(request, "version") ?? stringAt(request, "prefix") ?? request));
}

function suffixesOf(surroundings: Surroundings): string[] {
  const names = variable(surroundings, "MISE_ENV")?.split(",").reverse() ?? [];
  return [...names.map((name) => `.${name}`), ""].flatMap((name) => [`${name}.local.toml`, `${name}.toml`]);
}

function fragmentsIn(surroundings: Surroundings, folder: string): string[] {
  return entriesFrom(surroundings, surroundings.tree.paths.join(folder, "conf.d"), "").filter((file) =>
    file.endsWith(".toml"),
  );
}
