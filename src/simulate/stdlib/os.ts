// `os`, `os.path` and `platform`.

import { sequenceOf } from "../language/containers.js";
import { refuseAsPath } from "../language/refusals.js";
import type { Machine } from "../state/machine.js";
import { nativeModule } from "../state/native-modules.js";
import type { Model } from "../state/services.js";
import { isString, PathValue, PLAIN, UNKNOWN, type Value } from "../state/values.js";
import { alike, type Models, under } from "./model.js";

export function pathText(value: Value | undefined): string | undefined {
  return value instanceof PathValue ? value.text : isString(value) ? value : undefined;
}

export function workingFolder({ observer, process }: Machine): string | undefined {
  observer?.usedWorkingFolder?.();
  return process.cwd;
}

export function absolute(machine: Machine, path: string): string | undefined {
  const { paths } = machine.launch.environment.tree;
  const start = paths.isAbsolute(path) ? "" : workingFolder(machine);
  return start === undefined ? undefined : paths.resolve(start, path);
}

/** `os.path.join`, which unlike Node's leaves ".." alone. */
export function joinTexts({ launch }: Machine, parts: readonly string[]): string {
  const { paths } = launch.environment.tree;
  return parts.reduce((all, part) => {
    if (!all || paths.isAbsolute(part)) return part;
    return all.endsWith(paths.sep) || all.endsWith("/") ? all + part : all + paths.sep + part;
  }, "");
}

function split({ launch }: Machine, path: string): [string, string] {
  const { paths } = launch.environment.tree;
  const cut = Math.max(path.lastIndexOf("/"), path.lastIndexOf(paths.sep)) + 1;
  const { root } = paths.parse(path);
  const head = path.slice(0, cut);
  return [root + head.slice(root.length).replace(paths.sep === "/" ? /\/+$/ : /[\\/]+$/, ""), path.slice(cut)];
}

/** A function of one path. */
export function onPath(
  compute: (machine: Machine, path: string, others: readonly Value[]) => Value | undefined,
): Model {
  return (machine, [path, ...others]) => {
    const text = pathText(path);
    return (text === undefined ? undefined : compute(machine, text, others)) ?? PLAIN;
  };
}

/** The program may make files as it goes, so only what is there is sure once it has written anything. */
export function kindTest(wanted?: "file" | "directory"): Model {
  return onPath((machine, path) => {
    const full = path === "" ? undefined : absolute(machine, path);
    const kind = full === undefined ? undefined : machine.launch.environment.tree.kindOf(full);
    if (kind === undefined)
      return machine.process.hasWrittenFiles || (full === undefined && path !== "") ? PLAIN : false;
    return wanted === undefined || kind === wanted;
  });
}

export function realPath(machine: Machine, path: string): string | undefined {
  const full = absolute(machine, path);
  return full && machine.launch.environment.tree.realPath(full);
}

/** The order in which a directory lists its names is not ours to know. */
export function listing(
  machine: Machine,
  folder: string,
  pick: (name: string) => Value | undefined,
): Value | undefined {
  const full = absolute(machine, folder);
  const names = full === undefined ? undefined : machine.launch.environment.tree.list(full);
  if (!names) return undefined;
  const items = [...names.keys()].sort().flatMap((name) => pick(name) ?? []);
  return sequenceOf(machine, "list", { items, isExact: !machine.process.hasWrittenFiles });
}

/** For a pattern within one folder. */
export function globMatcher(pattern: string): RegExp | undefined {
  if (/[[/\\]|\*\*/.test(pattern)) return undefined;
  return new RegExp(
    `^${pattern
      .replace(/[.+^${}()|\]]/g, "\\$&")
      .replaceAll("?", ".")
      .replaceAll("*", ".*")}$`,
    "s",
  );
}

const systems: Readonly<Record<string, string>> = { linux: "Linux", darwin: "Darwin", win32: "Windows" };

export const osModels: Models = {
  ...under(["posixpath", "ntpath"], {
    join: (machine, parts) => {
      for (const [index, part] of parts.entries()) refuseAsPath(machine, part, index === 0 ? "fspath" : "join");
      const texts = parts.map(pathText);
      return texts.every(isString) ? joinTexts(machine, texts) : PLAIN;
    },
    dirname: onPath((machine, path) => split(machine, path)[0]),
    basename: onPath((machine, path) => split(machine, path)[1]),
    split: onPath((machine, path) => machine.tuple(split(machine, path))),
    splitext: onPath((machine, path) => {
      const [suffix = ""] = /(?<=[^.\\/]\.*)\.[^.\\/]*$/.exec(path) ?? [];
      return machine.tuple([path.slice(0, path.length - suffix.length), suffix]);
    }),
    abspath: onPath(absolute),
    realpath: onPath(realPath),
    normpath: onPath(({ launch }, path) => launch.environment.tree.paths.join(path, ".")),
    normcase: onPath(({ interpreter }, path) => (interpreter.platform === "win32" ? undefined : path)),
    relpath: onPath((machine, path, [start = "."]) => {
      const [to, from] = [path, pathText(start)].map((each) => each && absolute(machine, each));
      return to && from ? machine.launch.environment.tree.paths.relative(from, to) || "." : undefined;
    }),
    isabs: onPath(({ launch }, path) => launch.environment.tree.paths.isAbsolute(path)),
    expanduser: onPath(({ launch }, path) => {
      if (!path.startsWith("~")) return path;
      const home = launch.environment.variables.HOME;
      return home && /^~(?:\/|$)/.test(path) ? home + path.slice(1) : undefined;
    }),
    exists: kindTest(),
    isfile: kindTest("file"),
    isdir: kindTest("directory"),
  }),
  ...under(["os"], {
    fspath: onPath((_, path) => path),
    getcwd: (machine) => workingFolder(machine) ?? PLAIN,
    chdir: (machine, [path]) => {
      const text = pathText(path);
      machine.process.cwd = text !== undefined && machine.isCertain ? absolute(machine, text) : undefined;
      return null;
    },
    getenv: (machine, args, keywords) => {
      const environ = nativeModule(machine, "os").table.get("environ")?.value ?? UNKNOWN;
      return machine.models.get("builtins.dict.get")?.(machine, [environ, ...args], keywords);
    },
    listdir: onPath((machine, folder) => listing(machine, folder, (name) => name)),
    ...alike(["mkdir", "makedirs"], (machine) => {
      machine.process.hasWrittenFiles = true;
      return PLAIN;
    }),
  }),
  "contextlib.chdir": (machine) => {
    machine.process.cwd = undefined;
    return PLAIN;
  },
  "glob.glob": onPath((machine, pattern) => {
    const [folder, names] = split(machine, pattern);
    const matcher = /[*?[]/.test(folder) ? undefined : globMatcher(names);
    return (
      matcher &&
      listing(machine, folder, (name) =>
        matcher.test(name) && !name.startsWith(".") ? joinTexts(machine, [folder, name]) : undefined,
      )
    );
  }),
  ...under(["platform"], {
    system: ({ interpreter }) => systems[interpreter.platform] ?? PLAIN,
    machine: ({ interpreter }) => interpreter.machine,
    python_implementation: () => "CPython",
    python_version: ({ interpreter }) => interpreter.versionInfo.slice(0, 3).join("."),
    python_version_tuple: (machine) => machine.tuple(machine.interpreter.versionInfo.slice(0, 3).map(String)),
  }),
};
