import { readText } from "../../files/text.js";
import { stringAt } from "../tables.js";
import { userFolder } from "../user-folders.js";
import { variable } from "../variables.js";
import { type EnvironmentTool, entriesFrom, expandedPath, has, hashOf, settingsIn } from "./tool.js";

export const pdm: EnvironmentTool = {
  why: "PDM's environment",
  environmentsOf(place) {
    if (!has(place, "pyproject.toml")) return [];
    const { tree, folder } = place;
    const { paths } = tree;
    const saved = variable(place, "PDM_PYTHON") ?? readText(tree, paths.join(folder, ".pdm-python"))?.text.trim();
    const chosen = saved ? [paths.resolve(folder, saved)] : [];
    if (has(place, ".venv") || !(saved || has(place, "pdm.lock"))) return chosen;

    const ownFolder = (kind: "config" | "data") => userFolder(place, kind, "pdm", "Local/pdm/pdm");
    const config = settingsIn(
      place,
      variable(place, "PDM_CONFIG_FILE") ?? paths.join(ownFolder("config"), "config.toml"),
    );
    const home = expandedPath(
      place,
      folder,
      stringAt(config, "venv", "location") ?? paths.join(ownFolder("data"), "venvs"),
    );
    const real = tree.realPath(folder);
    const prefix = `${paths.basename(real)}-${hashOf(real.replaceAll(paths.sep, "/"), "md5")}-`;
    const inProject = ["venv", "env"].filter((name) => has(place, `${name}/pyvenv.cfg`));
    return [...chosen, ...inProject.map((name) => paths.join(folder, name)), ...entriesFrom(place, home, prefix)];
  },
};
