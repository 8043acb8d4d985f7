import { isInside, isWindows } from "../../files/paths.js";
import { hatchSettings } from "../packaging/manifests.js";
import { normalisedName } from "../requirements.js";
import { stringAt } from "../tables.js";
import { userFolder } from "../user-folders.js";
import { homeFolder, variable } from "../variables.js";
import { type EnvironmentTool, expandedPath, has, hashOf, type ProjectPlace, settingsIn } from "./tool.js";

export const hatch: EnvironmentTool = {
  why: "Hatch's environment",
  environmentsOf(place) {
    if (!has(place, "pyproject.toml") && !has(place, "hatch.toml")) return [];
    const { tree } = place;
    const { paths } = tree;
    const folder = tree.realPath(place.folder);
    const pyproject = settingsIn(place, folder, "pyproject.toml");
    const chosen = variable(place, "HATCH_ENV") ?? "default";
    const path =
      variable(place, "HATCH_ENV_TYPE_VIRTUAL_PATH") ??
      stringAt(hatchSettings(tree, folder, pyproject), "envs", chosen, "path");
    if (path) return [paths.resolve(folder, path)];

    const home = environmentsHome(place);
    if (!tree.kindOf(home)) return [];
    const id = hashOf(isWindows(paths) || process.platform === "darwin" ? folder.toLowerCase() : folder, "sha256");
    const declared = stringAt(pyproject, "project", "name");
    const project = declared === undefined ? `${id}-unmanaged` : normalisedName(declared);
    const isFlat = home === paths.join(homeFolder(place), ".virtualenvs") || isInside(paths, place.folder, home);
    return [paths.join(home, ...(isFlat ? [] : [project, id]), chosen === "default" ? project : chosen)];
  },
};

function environmentsHome(place: ProjectPlace): string {
  const { paths } = place.tree;
  const config = settingsIn(
    place,
    variable(place, "HATCH_CONFIG") ?? paths.join(userFolder(place, "config", "hatch"), "config.toml"),
  );
  const data =
    variable(place, "HATCH_DATA_DIR") ?? stringAt(config, "dirs", "data") ?? userFolder(place, "data", "hatch");
  return expandedPath(
    place,
    place.folder,
    stringAt(config, "dirs", "env", "virtual") ?? paths.join(data, "env", "virtual"),
  );
}
