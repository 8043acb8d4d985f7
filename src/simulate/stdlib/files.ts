// Reading and writing files.

import { isAscii, isUtf8 } from "node:buffer";
import { isInside } from "../../files/paths.js";
import { repr } from "../../launch/repr.js";
import { importModule } from "../imports/importer.js";
import type { Cause } from "../result.js";
import { builtinError, isCaughtBy } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { method, record } from "../state/records.js";
import type { Model } from "../state/services.js";
import type { Value } from "../state/values.js";
import { isString, ModuleValue, PathValue, PLAIN } from "../state/values.js";
import { limits } from "../trust/budgets.js";
import { withConfidence } from "../trust/claims.js";
import { doubtSearch } from "../trust/doubt.js";
import type { Models } from "./model.js";
import { alike, argument, under } from "./model.js";
import { absolute, onPath, pathText } from "./os.js";
import { joinPath } from "./pathlib.js";

/**
 * Raises for a data file that is missing from the folders of the code that asks for it. One elsewhere belongs to the
 * machine that the program is meant for, and is not judged.
 */
function requireFile(machine: Machine, path: Value): void {
  machine.noteOpaque();
  const file = pathText(path);
  const { tree } = machine.launch.environment;
  const { hasWrittenFiles, handedPaths } = machine.process;
  if (file === undefined || !tree.paths.isAbsolute(file) || hasWrittenFiles || machine.frame?.isStdlib) return;
  const full = tree.paths.resolve(file);
  if (tree.kindOf(full) || !machine.stack.frames.some(({ code }) => isOwnFile(machine, code.module, full))) return;
  if ([...handedPaths].some((handed) => isInside(tree.paths, handed, full) && !tree.kindOf(handed))) return;
  const cause: Cause = { kind: "raised", detail: { kind: "file-missing", path: full } };
  const raised = builtinError(
    machine,
    "FileNotFoundError",
    `[Errno 2] No such file or directory: ${repr(file)}`,
    cause,
  );
  throw isCaughtBy(machine, "FileNotFoundError", machine.stack.guards) ? raised : withConfidence(machine, raised);
}

function isOwnFile({ launch }: Machine, { spec, execution: { file, ownership } }: ModuleValue, path: string): boolean {
  const { paths } = launch.environment.tree;
  if (file === undefined || ownership === "stdlib") return false;
  const depth = (spec?.name.split(".").length ?? 1) + Number(spec?.submoduleSearchLocations !== undefined);
  // A project's files may lie beside its package, and a library's only within.
  const top = paths.resolve(file, ...Array(Math.max(ownership === "project" ? depth : depth - 1, 1)).fill(".."));
  return isInside(paths, top, path);
}

/** Only ASCII reads the same in every encoding. Source is taken to be read as what it is, UTF-8. */
const textIn = onPath((machine, path) => {
  const { tree } = machine.launch.environment;
  const file = machine.process.hasWrittenFiles ? undefined : absolute(machine, path);
  const isSmallText =
    file !== undefined && /\.(?:pyi?|txt|cfg|ini|conf)$|[\\/]VERSION$/.test(file) && tree.kindOf(file) === "file";
  if (isSmallText) machine.observer?.opened?.(file);
  const contents = isSmallText ? tree.read(file) : undefined;
  if (contents?.kind !== "bytes" || contents.bytes.length > limits.valueLength) return undefined;
  const isReadable = file?.endsWith(".py") ? isUtf8(contents.bytes) : isAscii(contents.bytes);
  if (!isReadable || file === undefined) return undefined;
  machine.process.lastRead = { file, text: Buffer.from(contents.bytes).toString().replace(/\r\n?/g, "\n") };
  return machine.process.lastRead.text;
});

const write: Model = (machine, [path]) => {
  const text = pathText(path);
  if (text !== undefined) machine.process.handedPaths.add(text);
  if (!machine.isInProject) return PLAIN;
  machine.process.hasWrittenFiles = true;
  if (text === undefined ? machine.activation?.module === machine.imports.main : /\.(?:pyc?|zip|so|pyd)$/.test(text)) {
    doubtSearch(machine, "the program may have written the module by then");
  }
  return PLAIN;
};

const open: Model = (machine, args, keywords) => {
  const [path = PLAIN] = args;
  const mode = argument(args, 1, keywords, "mode") ?? "r";
  if (!isString(mode) || /[wax+]/.test(mode)) return write(machine, args, keywords);
  requireFile(machine, path);
  return mode.includes("b") ? PLAIN : record(machine, { read: method("io.TextIOWrapper.read", path) });
};

const readText: Model = (machine, args, keywords) => {
  requireFile(machine, args[0] ?? PLAIN);
  return textIn(machine, args, keywords);
};

const readBytes: Model = (machine, [path = PLAIN]) => {
  requireFile(machine, path);
  return PLAIN;
};

/** The folder of a package that is given by its name, which imports it, or as itself. */
function resourceFolder(machine: Machine, anchor: Value | undefined): Value {
  const module = isString(anchor) ? importModule(machine, anchor) : anchor;
  const spec = module instanceof ModuleValue ? module.spec : undefined;
  return spec?.origin && !spec.archive
    ? new PathValue(machine.launch.environment.tree.paths.dirname(spec.origin))
    : PLAIN;
}

const readResource: Model = (machine, [anchor, name = PLAIN, more], keywords) =>
  readBytes(
    machine,
    [more === undefined ? joinPath(machine, [resourceFolder(machine, anchor), name]) : PLAIN],
    keywords,
  );

export const fileModels: Models = {
  ...alike(["builtins.open", "io.open", "_io.open", "codecs.open"], open),
  "io.TextIOWrapper.read": (machine, args, keywords) => (args.length === 1 ? textIn(machine, args, keywords) : PLAIN),
  ...under(
    [
      "importlib.resources",
      "importlib._common",
      ...["_common", "_legacy", "_functional"].map((name) => `importlib.resources.${name}`),
    ],
    {
      files: (machine, [anchor]) => resourceFolder(machine, anchor),
      ...alike(["read_text", "read_binary", "open_text", "open_binary"], readResource),
    },
  ),
  "pkgutil.get_data": readResource,
  ...under(["pathlib.Path"], {
    read_text: readText,
    read_bytes: readBytes,
    open,
    ...alike(["write_text", "write_bytes", "touch", "mkdir"], write),
    ...alike(["rename", "replace"], (machine, [, target = PLAIN], keywords) => write(machine, [target], keywords)),
  }),
};
