import { isWindows } from "../../files/paths.js";
import { normalisedName } from "../requirements.js";
import { stringAt, valueAt } from "../tables.js";
import { userFolder } from "../user-folders.js";
import { variable } from "../variables.js";
import { type EnvironmentTool, entriesFrom, expandedPath, has, hashOf, type ProjectPlace, settingsIn } from "./tool.js";

export const poetry: EnvironmentTool = {
  why: "Poetry's environment",
  environmentsOf(place) {
    if (!has(place, "pyproject.toml")) return [];
    const { tree, folder } = place;
    const setting = settingsOf(place);
    const isOff = (key: string) => /^(false|0)$/i.test(setting(key) ?? "");
    if ((has(place, ".venv") && !isOff("virtualenvs.in-project")) || isOff("virtualenvs.create")) return [];
    const cache = setting("cache-dir") ?? userFolder(place, "cache", "pypoetry", "Local/pypoetry/Cache");
    const path = (setting("virtualenvs.path") ?? "{cache-dir}/virtualenvs").replace("{cache-dir}", () => cache);
    const home = expandedPath(place, folder, path);
    if (!tree.kindOf(home)) return [];
    const name = environmentName(place);
    // `poetry env use` records its version. Without that Poetry takes the `python` on PATH, or any that the project allows.
    const version = stringAt(settingsIn(place, home, "envs.toml"), name, "minor") ?? place.versionOnPath();
    return [tree.paths.join(home, `${name}-py${version}`), ...entriesFrom(place, home, `${name}-py`)];
  },
};

/** A variable wins over the project's `poetry.toml`, and that over the user's settings. */
function settingsOf(place: ProjectPlace): (key: string) => string | undefined {
  const configFolder =
    variable(place, "POETRY_CONFIG_DIR") ?? userFolder(place, "config", "pypoetry", "Roaming/pypoetry");
  const files = [settingsIn(place, place.folder, "poetry.toml"), settingsIn(place, configFolder, "config.toml")];
  return (key) =>
    variable(place, `POETRY_${key.replace(/[.-]/g, "_").toUpperCase()}`) ??
    files.map((file) => valueAt(file, ...key.split("."))?.toString()).find((value) => value !== undefined);
}

function environmentName(place: ProjectPlace): string {
  const { tree, folder } = place;
  const pyproject = settingsIn(place, folder, "pyproject.toml");
  const name = stringAt(pyproject, "project", "name") ?? stringAt(pyproject, "tool", "poetry", "name");
  const real = tree.realPath(folder);
  const shortName = normalisedName(name ?? "non-package-mode")
    .replace(/[ $`!*@"\\\r\n\t]/g, "_")
    .slice(0, 42);
  return `${shortName}-${hashOf(isWindows(tree.paths) ? real.toLowerCase() : real, "sha256")}`;
}
