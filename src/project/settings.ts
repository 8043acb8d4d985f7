import { closest, distance } from "fastest-levenshtein";
import { isTable, type Table } from "../environment/tables.js";
import { UsageError } from "../support/errors.js";
import type { Severity } from "./rule-names.js";
import { type CheckRuleName, checkRuleNames } from "./rule-names.js";

/** `[tool.mainspring]`. Paths are as written: relative to the folder of that `pyproject.toml`. */
export interface Settings {
  readonly roots: readonly string[];
  readonly entryPoints: readonly string[];
  readonly exclude: readonly string[];
  readonly severity: Readonly<Partial<Record<CheckRuleName, Severity | "off">>>;
  readonly baseline: string | undefined;
  /** For a module, those that importing it must not load. */
  readonly neverLoads: ReadonlyMap<string, readonly string[]>;
  /** The modules that `--execute` only predicts, each with its submodules. */
  readonly neverExecute: readonly string[];
}

const keys = [
  "roots",
  "entry-points",
  "exclude",
  "severity",
  "baseline",
  "strict",
  "never-loads",
  "never-execute",
] as const;
const levels = ["error", "warning", "note", "off"] as const;

export function parseSettings(file: string, section: unknown = {}): Settings {
  const where = `${file}: [tool.mainspring]`;
  const table = expectTable(section, where);
  for (const key of Object.keys(table)) expectOneOf(key, keys, `${where} has an unknown key`);
  if (table.baseline !== undefined && typeof table.baseline !== "string") {
    throw new UsageError(`${where} baseline must be a string, the path of a file`);
  }
  if (table.strict !== undefined && typeof table.strict !== "boolean") {
    throw new UsageError(`${where} strict must be true or false`);
  }
  return {
    roots: expectStrings(table.roots, `${where} roots`),
    entryPoints: expectStrings(table["entry-points"], `${where} entry-points`),
    exclude: expectStrings(table.exclude, `${where} exclude`),
    severity: {
      ...(table.strict !== undefined && { undecided: table.strict ? "error" : "note" }),
      ...parseSeverities(`${file}: [tool.mainspring.severity]`, table.severity),
    },
    baseline: table.baseline,
    neverLoads: new Map(parseContracts(`${file}: [tool.mainspring.never-loads]`, table["never-loads"])),
    neverExecute: expectStrings(table["never-execute"], `${where} never-execute`),
  };
}

/** The first of the projects, innermost first, that names the rule decides. */
export function severityIn(
  projects: readonly { settings: Settings }[],
  rule: CheckRuleName,
): Severity | "off" | undefined {
  return projects.map(({ settings }) => settings.severity[rule]).find((level) => level !== undefined);
}

export function expectRule(name: string, where: string): CheckRuleName {
  return expectOneOf(name, checkRuleNames, `${where} has an unknown rule`);
}

/** What to write in place of an unknown word. */
export function suggestionFor(word: string, known: readonly string[]): string {
  const nearest = closest(word, known);
  const isNear = distance(word, nearest) <= Math.max(word.length, nearest.length) / 2;
  return isNear ? `did you mean "${nearest}"?` : `use ${known.join(", ")}`;
}

/** TOML reads the unquoted key `shop.cli` as a table in a table, which here means the same as `"shop.cli"`. */
function parseContracts(where: string, section: unknown = {}, prefix = ""): [string, readonly string[]][] {
  return Object.entries(expectTable(section, where)).flatMap(([key, value]) =>
    isTable(value)
      ? parseContracts(where, value, `${prefix}${key}.`)
      : [[prefix + key, expectStrings(value, `${where} "${prefix}${key}"`)]],
  );
}

function parseSeverities(where: string, section: unknown = {}): Settings["severity"] {
  const entries = Object.entries(expectTable(section, where)).map(([rule, level]) => [
    expectRule(rule, where),
    expectOneOf(String(level), levels, `${where} gives ${rule} an unknown severity`),
  ]);
  return Object.fromEntries(entries);
}

function expectTable(value: unknown, where: string): Table {
  if (isTable(value)) return value;
  throw new UsageError(`${where} must be a table`);
}

function expectStrings(value: unknown, where: string): readonly string[] {
  if (value === undefined) return [];
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
  throw new UsageError(`${where} must be a list of strings`);
}

function expectOneOf<Word extends string>(word: string, known: readonly Word[], complaint: string): Word {
  const found = known.find((candidate) => candidate === word);
  if (found) return found;
  throw new UsageError(`${complaint} "${word}"; ${suggestionFor(word, known)}`);
}
