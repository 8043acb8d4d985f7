// How CPython is asked to collect tests as pytest does.
import { assetPath } from "../../files/assets.js";
import { searchPathOf } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";

/** The Python file whose `collect` is given the wanted `files` and a `scratch` folder. Undefined without pytest. */
export function collectorFor(launch: Launch): string | undefined {
  const isInstalled = launch.startup.finder.findSpec("pytest", searchPathOf(launch)).kind === "found";
  return isInstalled ? assetPath("python", "frameworks", "pytest_collection.py") : undefined;
}
