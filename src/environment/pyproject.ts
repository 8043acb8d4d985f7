import { parse, TomlError } from "smol-toml";
import { decodeText, linesOf } from "../files/text.js";
import type { FileTree } from "../files/tree.js";
import { UsageError } from "../support/errors.js";

export type TomlTable = Readonly<Record<string, unknown>>;

export interface Pyproject {
  readonly file: string;
  /** With "\n" line ends. */
  readonly text: string;
  readonly data: TomlTable;
  /** Console and GUI scripts: each name with its `pkg.mod:function`. */
  readonly scripts: ReadonlyMap<string, string>;
}

export interface EntryPoint {
  readonly module: string;
  readonly attribute: string;
}

const SCRIPT_TABLES = [
  ["tool", "poetry", "scripts"],
  ["project", "gui-scripts"],
  ["project", "scripts"],
];

/** Undefined where the folder has none. Throws a UsageError for one that cannot be read. */
export function readPyproject(tree: FileTree, folder: string): Pyproject | undefined {
  const file = tree.paths.join(folder, "pyproject.toml");
  if (tree.kindOf(file) !== "file") return undefined;
  const text = textOf(tree, file);
  const data = parseToml(file, text);
  const entries = SCRIPT_TABLES.flatMap((keys) => Object.entries(tableAt(data, ...keys) ?? {}));
  const scripts = new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
  return { file, text, data, scripts };
}

/** The table under these keys, as in `tableAt(data, "tool", "mainspring")`. */
function tableAt(table: TomlTable, ...keys: string[]): TomlTable | undefined {
  let value: unknown = table;
  for (const key of keys) value = isTable(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return isTable(value) ? value : undefined;
}

/** Reads `pkg.mod:object.method [extra]`. */
export function parseEntryPoint(reference: string): EntryPoint | undefined {
  const [, module, attribute] = /^\s*([^\s:]+)\s*:\s*([^\s:[]+)\s*(?:\[[^\]]*\]\s*)?$/.exec(reference) ?? [];
  return module && attribute && isDottedName(module) && isDottedName(attribute) ? { module, attribute } : undefined;
}

export function isDottedName(name: string): boolean {
  return name.split(".").every((part) => /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(part));
}

function isTable(value: unknown): value is TomlTable {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function textOf(tree: FileTree, file: string): string {
  const contents = tree.read(file);
  if (contents.kind === "unreadable") throw new UsageError(`cannot read ${file}: ${contents.reason}`);
  const { text, encoding } = decodeText(contents.bytes);
  if (encoding === "legacy" || text.includes("\0")) {
    throw new UsageError(`${file} is not UTF-8, which TOML requires: save it as UTF-8`);
  }
  return linesOf(text).join("\n");
}

function parseToml(file: string, text: string): TomlTable {
  try {
    return parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const reason = error.message.split("\n")[0]?.replace("Invalid TOML document: ", "");
    throw new UsageError(`${file}:${error.line}:${error.column}: not valid TOML: ${reason}`);
  }
}
