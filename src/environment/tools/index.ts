import { hatch } from "./hatch.js";
import { mise } from "./mise.js";
import { pdm } from "./pdm.js";
import { pipenv } from "./pipenv.js";
import { pixi } from "./pixi.js";
import { poetry } from "./poetry.js";
import { type EnvironmentTool, has, type ProjectPlace } from "./tool.js";
import { uv } from "./uv.js";

const dotVenv: EnvironmentTool = {
  why: "the project's .venv",
  environmentsOf: ({ tree, folder }) =>
    [tree.paths.join(folder, ".venv")].filter((path) => tree.kindOf(path) === "directory"),
};

/** Best first. A tool that stands before `.venv` says nothing where that is its own choice. */
export function toolsFor(place: ProjectPlace): EnvironmentTool[] {
  // A project that has moved to uv often still has its old tool's files, and that tool's environment.
  const first = has(place, "uv.lock") ? [uv, dotVenv] : [uv];
  return [...new Set([...first, pdm, pipenv, poetry, dotVenv, mise, pixi, hatch])];
}
