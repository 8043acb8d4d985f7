import { isWindows } from "../../files/paths.js";
import { userFolder, xdgFolder } from "../user-folders.js";
import { type Surroundings, variable } from "../variables.js";
import { type EnvironmentTool, has } from "./tool.js";

export const uv: EnvironmentTool = {
  why: "uv's environment, by UV_PROJECT_ENVIRONMENT",
  environmentsOf(place) {
    const path = variable(place, "UV_PROJECT_ENVIRONMENT");
    return path && has(place, "pyproject.toml") ? [place.tree.paths.resolve(place.folder, path)] : [];
  },
};

/** Where `uv python install` puts its interpreters. */
export function uvInstalls(surroundings: Surroundings): string {
  const { paths } = surroundings.tree;
  const data = isWindows(paths)
    ? userFolder(surroundings, "data", "uv", "Roaming/uv")
    : paths.join(xdgFolder(surroundings, "data"), "uv");
  return variable(surroundings, "UV_PYTHON_INSTALL_DIR") ?? paths.join(data, "python");
}
