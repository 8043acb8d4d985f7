// What the servers' ways of naming an application have in common.
import { ancestorsOf } from "../../files/paths.js";

import type { Command, Step, Written } from "../adapter.js";
import type { Importer } from "../support/importer.js";
import { isModuleName, lookUpCode, lookUpStep, predictedOnly } from "../support/steps.js";
import type { Survey } from "../support/survey.js";

/** The object is looked up, not called. `call` is a factory's arguments, with their parentheses. */
export function objectSteps(target: Written, module: string, attribute: string, call = ""): Step[] {
  const lookUp = lookUpStep(target, module, attribute);
  return call ? [lookUp, predictedOnly(target, lookUpCode(module, attribute) + call)] : [lookUp];
}

/** "create_app('test')" as its name and its call. Undefined for anything that gunicorn and Flask do not take. */
export function parseFactory(text: string): { readonly name: string; readonly call: string } | undefined {
  const [, name, call = ""] = /^\s*([\p{L}\p{N}_]+)\s*(\([^$\n]*\))?\s*$/u.exec(text) ?? [];
  return name === undefined ? undefined : { name, call };
}

/** A file is imported from the first folder above it that is no package. */
export function importerOfFile(
  command: Command,
  { environment: { tree } }: Survey,
  path: string,
): { readonly importer: Importer; readonly module: string } | undefined {
  const { paths } = tree;
  const stem = paths.resolve(command.folder, path.replace(/\.py$/, "").replace(/[\\/]__init__$/, ""));
  const isThere = tree.kindOf(paths.dirname(stem)) !== undefined;
  const above = isThere || paths.isAbsolute(path) ? ancestorsOf(paths, paths.dirname(stem)) : [];
  // A folder that is not there may be elsewhere in an image, so its name stays part of the module's.
  const root = above.find((folder) => !tree.kindOf(paths.join(folder, "__init__.py"))) ?? command.folder;
  const module = paths.relative(root, stem).split(paths.sep).join(".");
  const folder = paths.relative(command.folder, root) || undefined;
  const importer = isModuleName(module) ? command.importerFor(module, folder) : undefined;
  return importer && { importer, module };
}
