// INI files, as Python's `configparser` reads them.
import { linesOf } from "../files/text.js";

/** Each section with its keys. A value that goes on over indented lines holds them, without their indentation. */
export type Ini = ReadonlyMap<string, ReadonlyMap<string, string>>;

/** A line that `configparser` would refuse is left out. Keys keep their letter case. */
export function parseIni(text: string): Ini {
  const sections = new Map<string, Map<string, string>>();
  let section = new Map<string, string>();
  let open: { key: string; indent: number } | undefined;
  for (const raw of linesOf(text)) {
    const line = raw.trim();
    if (line === "" || /^[#;]/.test(line)) continue;
    const indent = raw.length - raw.trimStart().length;
    if (open && indent > open.indent) {
      section.set(open.key, `${section.get(open.key)}\n${line}`);
      continue;
    }
    const [, header, key, value = ""] = /^(?:\[(.+)\]|([^=:]*)[=:](.*))/.exec(line) ?? [];
    open = key === undefined ? undefined : { key: key.trimEnd(), indent };
    if (open) section.set(open.key, value.trimStart());
    if (header === undefined) continue;
    section = sections.get(header) ?? new Map();
    sections.set(header, section);
  }
  return sections;
}

/** A list in `setup.cfg`: an item a line, or all on one line with a separator between them. */
export function listIn(value: string | undefined, separator = ","): string[] {
  const items = value?.split(value.includes("\n") ? "\n" : separator) ?? [];
  return items.map((item) => item.trim()).filter(Boolean);
}

/** `name = value` as a pair. The value is empty where there is no `=`. */
export function pairIn(item: string): [name: string, value: string] {
  const [name = "", value = ""] = item.split(/=(.*)/s);
  return [name.trim(), value.trim()];
}
