// `pathlib`.

import { refuseAsPath } from "../language/refusals.js";
import type { Machine } from "../state/machine.js";
import { method } from "../state/records.js";
import type { Model } from "../state/services.js";
import { isString, PathValue, PLAIN, type Value } from "../state/values.js";
import { alike, type Models, under } from "./model.js";
import { globMatcher, joinTexts, kindTest, listing, onPath, pathText, realPath, workingFolder } from "./os.js";

function partsOf({ launch }: Machine, text: string): { root: string; names: string[] } {
  const { paths } = launch.environment.tree;
  const { root } = paths.parse(text);
  const names = text.slice(root.length).split(paths.sep === "/" ? "/" : /[\\/]/);
  return { root, names: names.filter((name) => name !== "" && name !== ".") };
}

function pathOf({ launch }: Machine, root: string, names: readonly string[]): PathValue {
  return new PathValue(root + names.join(launch.environment.tree.paths.sep) || ".");
}

export function joinPath(machine: Machine, parts: readonly Value[]): Value {
  const texts = parts.map(pathText);
  if (!texts.every(isString)) return PLAIN;
  const { root, names } = partsOf(machine, joinTexts(machine, texts));
  return pathOf(machine, root, names);
}

function suffixOf(name: string): string {
  return /(?<=.)\.[^.]+$/.exec(name)?.[0] ?? "";
}

function pathAttribute(machine: Machine, path: string, attribute: string): Value | undefined {
  const { root, names } = partsOf(machine, path);
  const name = names.at(-1) ?? "";
  switch (attribute) {
    case "parent":
      return pathOf(machine, root, names.slice(0, -1));
    case "parents":
      return machine.tuple(names.map((_, index) => pathOf(machine, root, names.slice(0, names.length - 1 - index))));
    case "parts":
      return machine.tuple(root ? [root, ...names] : names);
    case "name":
      return name;
    case "suffix":
      return suffixOf(name);
    case "stem":
      return name.slice(0, name.length - suffixOf(name).length);
  }
  const model = `pathlib.Path.${attribute}`;
  return machine.models.has(model) ? method(model, new PathValue(path)) : undefined;
}

function renamed(rename: (name: string, given: string) => string): Model {
  return onPath((machine, path, [given]) => {
    const { root, names } = partsOf(machine, path);
    return isString(given)
      ? pathOf(machine, root, [...names.slice(0, -1), rename(names.at(-1) ?? "", given)])
      : undefined;
  });
}

function asPath(text: string | undefined): Value | undefined {
  return text === undefined ? undefined : new PathValue(text);
}

const construct: Model = (machine, parts) => {
  for (const part of parts) refuseAsPath(machine, part, "Path");
  return joinPath(machine, parts);
};

export const pathlibModels: Models = {
  ...under(["pathlib", "pathlib._local"], {
    ...alike(["Path", "PurePath"], construct),
    ...alike(["Path.cwd"], (machine) => asPath(workingFolder(machine)) ?? PLAIN),
  }),
  ...under(["pathlib._abc"], { "PathBase.cwd": (machine) => asPath(workingFolder(machine)) ?? PLAIN }),
  ...under(["pathlib.Path"], {
    joinpath: construct,
    __getattribute__: (machine, [path, name]) => pathAttribute(machine, pathText(path) ?? "", String(name)),
    resolve: onPath((machine, path) => asPath(realPath(machine, path))),
    absolute: onPath((machine, path) => joinPath(machine, [workingFolder(machine) ?? PLAIN, path])),
    with_name: renamed((_, given) => given),
    with_suffix: renamed((name, given) => name.slice(0, name.length - suffixOf(name).length) + given),
    as_posix: onPath((_, path) => path.replaceAll("\\", "/")),
    ...alike(
      ["__str__", "__fspath__"],
      onPath((_, path) => path),
    ),
    exists: kindTest(),
    is_file: kindTest("file"),
    is_dir: kindTest("directory"),
    iterdir: onPath((machine, folder) => listing(machine, folder, (name) => joinPath(machine, [folder, name]))),
    glob: onPath((machine, folder, [pattern]) => {
      const matcher = isString(pattern) ? globMatcher(pattern) : undefined;
      return (
        matcher &&
        listing(machine, folder, (name) => (matcher.test(name) ? joinPath(machine, [folder, name]) : undefined))
      );
    }),
  }),
};
