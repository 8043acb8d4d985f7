// INI and TOML files, as far as frameworks keep strings in them.
import { parse, TomlError } from "smol-toml";
import { parseIni } from "../../environment/ini.js";
import { isTable, valueAt } from "../../environment/tables.js";
import type { SourceFile } from "../../syntax/module.js";
import type { Written } from "../adapter.js";

/** An INI file's values are strings. A TOML table's may be lists. */
export type Section = Readonly<Record<string, unknown>>;

export function iniSection({ text }: SourceFile, name: string): Section | undefined {
  const section = parseIni(text).get(name);
  return section && Object.fromEntries(section);
}

/** Undefined for a file that is no TOML, too: its own tool will say so. */
export function tomlSection({ text }: SourceFile, ...keys: readonly string[]): Section | undefined {
  try {
    const table = valueAt(parse(text, { integersAsBigInt: "asNeeded" }), ...keys);
    return isTable(table) ? table : undefined;
  } catch (error) {
    if (error instanceof TomlError) return undefined;
    throw error;
  }
}

/** A value of a settings file, at its first mention after its key. */
export function writtenIn(source: SourceFile, key: string, value: string): Written {
  const { text } = source;
  const start = text.indexOf(value, Math.max(text.indexOf(`\n${key}`), 0));
  const span = start < 0 ? { start: 0, end: 0 } : { start, end: start + value.length };
  return { text: value, at: { source, ...span }, isCertain: true };
}
