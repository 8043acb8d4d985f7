import { isWindows } from "../../files/paths.js";
import { readText } from "../../files/text.js";
import { valueAt } from "../tables.js";
import { xdgFolder } from "../user-folders.js";
import { variable } from "../variables.js";
import { type EnvironmentTool, expandedPath, has, hashOf, type ProjectPlace, settingsIn } from "./tool.js";

export const pipenv: EnvironmentTool = {
  why: "pipenv's environment",
  environmentsOf(place) {
    const { tree, folder } = place;
    const { paths } = tree;
    // A `.venv` that is a file names the environment: by its path, or by its name among the others.
    const named = readText(tree, paths.join(folder, ".venv"))?.text.trim();
    if (named) return [paths.resolve(paths.basename(named) === named ? workonHome(place) : folder, named)];
    if (!has(place, "Pipfile")) return [];
    const inProject =
      variable(place, "PIPENV_VENV_IN_PROJECT") ??
      valueAt(settingsIn(place, folder, "Pipfile"), "pipenv", "venv_in_project");
    return /^(1|true|yes|on)$/i.test(String(inProject)) ? [] : [paths.join(workonHome(place), environmentName(place))];
  },
};

function workonHome(place: ProjectPlace): string {
  const { paths } = place.tree;
  const usual = isWindows(paths) ? "~/.virtualenvs" : paths.join(xdgFolder(place, "data"), "virtualenvs");
  return expandedPath(place, place.folder, variable(place, "WORKON_HOME") ?? usual);
}

function environmentName(place: ProjectPlace): string {
  const { paths } = place.tree;
  const folder = place.tree.realPath(place.folder);
  const name = paths
    .basename(folder)
    .replace(/[ &$`!*@"()[\]\\\r\n\t]/g, "_")
    .slice(0, 42);
  const python = variable(place, "PIPENV_PYTHON");
  const parts = [name, hashOf(paths.join(folder, "Pipfile"), "sha256"), ...(python ? [paths.basename(python)] : [])];
  return variable(place, "PIPENV_CUSTOM_VENV_NAME") ?? parts.join("-");
}
