import { readText } from "../../files/text.js";
import type { FileTree } from "../../files/tree.js";
import { stringAt } from "../tables.js";
import { type EnvironmentTool, has } from "./tool.js";

export const pixi: EnvironmentTool = {
  why: "pixi's environment",
  // With detached environments, `envs` is a link to where they are.
  environmentsOf: (place) =>
    has(place, ".pixi") ? [place.tree.realPath(place.tree.paths.join(place.folder, ".pixi", "envs", "default"))] : [],
};

/** Where the installer of a conda environment unpacked its Python, before it linked that into the environment. */
export function unpackedPythonOf(tree: FileTree, prefix: string): string | undefined {
  const records = tree.paths.join(prefix, "conda-meta");
  const record = [...(tree.list(records)?.keys() ?? [])].find((name) => /^python-3\..*\.json$/.test(name));
  try {
    const folder = stringAt(
      JSON.parse((record && readText(tree, tree.paths.join(records, record))?.text) ?? "{}"),
      "extracted_package_dir",
    );
    return folder && tree.paths.isAbsolute(folder) ? folder : undefined;
  } catch {
    return undefined;
  }
}
