import { parse, TomlError } from "smol-toml";
import { decodeText, linesOf } from "../files/text.js";
import type { FileTree } from "../files/tree.js";
import { UsageError } from "../support/errors.js";
import type { Table } from "./tables.js";

export interface TomlFile {
  readonly file: string;
  /** With "\n" line ends. */
  readonly text: string;
  readonly data: Table;
}

export interface EntryPoint {
  readonly module: string;
  readonly attribute: string;
}

/** Undefined where there is no such file. Throws a UsageError for one that cannot be read. */
export function readToml(tree: FileTree, file: string): TomlFile | undefined {
  if (tree.kindOf(file) !== "file") return undefined;
  const text = textOf(tree, file);
  return { file, text, data: parseToml(file, text) };
}

/** For the files that python would not have read either: one that is malformed says nothing. */
export function tomlIfValid(tree: FileTree, file: string): TomlFile | undefined {
  try {
    return readToml(tree, file);
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

export function readPyproject(tree: FileTree, folder: string): TomlFile | undefined {
  return readToml(tree, tree.paths.join(folder, "pyproject.toml"));
}

/** Reads `pkg.mod:object.method [extra]`. */
export function parseEntryPoint(reference: string): EntryPoint | undefined {
  const [, module, attribute] = /^\s*([^\s:]+)\s*:\s*([^\s:[]+)\s*(?:\[[^\]]*\]\s*)?$/.exec(reference) ?? [];
  return module && attribute && isDottedName(module) && isDottedName(attribute) ? { module, attribute } : undefined;
}

export function isDottedName(name: string): boolean {
  return name.split(".").every((part) => /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(part));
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

function parseToml(file: string, text: string): Table {
  try {
    return parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const reason = error.message.split("\n")[0]?.replace("Invalid TOML document: ", "");
    throw new UsageError(`${file}:${error.line}:${error.column}: not valid TOML: ${reason}`);
  }
}
