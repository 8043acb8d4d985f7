// `pathlib`, and reading and writing files.

import type { Machine } from "../state/machine.js";
import { method, record } from "../state/records.js";
import type { Model } from "../state/services.js";
import { isString, PathValue, PLAIN, type Value } from "../state/values.js";
import { limits } from "../trust/budgets.js";
import { alike, argument, type Models, under } from "./model.js";
import { absolute, globMatcher, joinTexts, kindTest, listing, onPath, pathText, realPath } from "./os.js";

function partsOf({ launch }: Machine, text: string): { root: string; names: string[] } {
  const { paths } = launch.environment.tree;
  const { root } = paths.parse(text);
  const names = text.slice(root.length).split(paths.sep === "/" ? "/" : /[\\/]/);
  return { root, names: names.filter((name) => name !== "" && name !== ".") };
}

function pathOf({ launch }: Machine, root: string, names: readonly string[]): PathValue {
  return new PathValue(root + names.join(launch.environment.tree.paths.sep) || ".");
}

function joinPath(machine: Machine, parts: readonly Value[]): Value {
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

/** Only ASCII reads the same in every encoding. */
const readText = onPath((machine, path) => {
  const { tree } = machine.launch.environment;
  const file = machine.process.hasWrittenFiles ? undefined : absolute(machine, path);
  const isSmallText =
    file !== undefined && /\.(?:pyi?|txt|cfg|ini|conf)$|[\\/]VERSION$/.test(file) && tree.kindOf(file) === "file";
  const contents = isSmallText ? tree.read(file) : undefined;
  if (
    contents?.kind !== "bytes" ||
    contents.bytes.length > limits.valueLength ||
    contents.bytes.some((byte) => byte > 127)
  )
    return undefined;
  return Buffer.from(contents.bytes).toString("latin1").replace(/\r\n?/g, "\n");
});

const write: Model = (machine, [path]) => {
  if (!machine.isInProject) return PLAIN;
  machine.process.hasWrittenFiles = true;
  const text = pathText(path);
  if (text === undefined ? machine.activation?.module === machine.imports.main : /\.(?:pyc?|zip|so|pyd)$/.test(text)) {
    machine.doubtSearch("the program may have written the module by then");
  }
  return PLAIN;
};

const open: Model = (machine, args, keywords) => {
  const [path = PLAIN] = args;
  const mode = argument(args, 1, keywords, "mode") ?? "r";
  if (!isString(mode) || /[wax+]/.test(mode)) return write(machine, args, keywords);
  // Opening can fail, which a handler may await.
  machine.noteOpaque();
  return mode.includes("b") ? PLAIN : record(machine, { read: method("io.TextIOWrapper.read", path) });
};

const construct: Model = (machine, parts) => joinPath(machine, parts);

export const pathlibModels: Models = {
  ...under(["pathlib", "pathlib._local"], {
    ...alike(["Path", "PurePath"], construct),
    ...alike(["Path.cwd"], ({ process: { cwd } }) => asPath(cwd) ?? PLAIN),
  }),
  ...under(["pathlib._abc"], { "PathBase.cwd": ({ process: { cwd } }) => asPath(cwd) ?? PLAIN }),
  ...under(["pathlib.Path"], {
    joinpath: construct,
    __getattribute__: (machine, [path, name]) => pathAttribute(machine, pathText(path) ?? "", String(name)),
    resolve: onPath((machine, path) => asPath(realPath(machine, path))),
    absolute: onPath((machine, path) =>
      machine.process.cwd === undefined ? undefined : joinPath(machine, [machine.process.cwd, path]),
    ),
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
    read_text: readText,
    open,
    ...alike(["write_text", "write_bytes", "touch", "mkdir"], write),
    ...alike(["rename", "replace"], (machine, [, target = PLAIN], keywords) => write(machine, [target], keywords)),
  }),
  ...alike(["builtins.open", "io.open"], open),
  "io.TextIOWrapper.read": (machine, args, keywords) => (args.length === 1 ? readText(machine, args, keywords) : PLAIN),
};
