// Which versions `--python-version` stands for. Each file has its own range: a project's, or a script's.
import { allowsMinor } from "../../../environment/markers.js";
import { TABLED_MINORS } from "../../../environment/other-versions/tables.js";
import type { Declarations } from "../../../project/dependencies/declarations.js";
import { memoize } from "../../../support/collections.js";
import { UsageError } from "../../../support/errors.js";
import type { MinorVersion } from "../../../syntax/version.js";
import { type CheckFinding, plainFinding } from "../../report.js";
import type { Packages } from "../../third-party.js";

type Choice = "lowest" | "all" | MinorVersion;

export const VERSION_REMEDY = "use it only behind a test of sys.version_info, or narrow requires-python";

const [OLDEST = 0] = TABLED_MINORS;

export class VersionSelection {
  /** All that any checked file is judged for, oldest first. */
  readonly minors: readonly MinorVersion[];
  private readonly choices: readonly Choice[];
  private readonly main: Declarations;

  /** `option` is as the user gave it. Without it, no version is selected. */
  constructor(
    option: string | undefined,
    private readonly packages: Packages,
  ) {
    const { declarations, inventory } = packages;
    this.choices = option?.split(",").map(parseChoice) ?? [];
    const all = option === undefined ? [] : [...new Set(inventory.files.map(declarations.of))];
    this.main = all.find((it) => !it.isOf("script")) ?? all[0] ?? declarations.inFolder(inventory.project.folder);
    const selected = new Set([this.main, ...all].flatMap(this.selectedBy));
    this.minors = TABLED_MINORS.filter((minor) => selected.has(minor));
    const refused = this.choices.find((it) => (typeof it === "number" ? !selected.has(it) : selected.size === 0));
    if (refused === undefined) return;
    const { range, file } = this.main.pythonRange ?? {};
    const what = typeof refused === "number" ? `3.${refused}` : `any of ${spelt(TABLED_MINORS)}`;
    throw new UsageError(`--python-version: ${file} requires Python ${range}, which does not allow ${what}`);
  }

  readonly of = (file: string | undefined): readonly MinorVersion[] =>
    this.selectedBy(file === undefined ? this.main : this.packages.declarations.of(file));

  /** Says so if `lowest` or `all` would begin before the tables do. */
  get notes(): CheckFinding[] {
    const { range, file } = this.main.pythonRange ?? {};
    const isOpen = this.choices.some((choice) => typeof choice === "string");
    if (!isOpen || range === undefined || file === undefined || !allowsMinor(range, OLDEST - 1)) return [];
    const message = `not checked: Python ${range} allows versions before 3.${OLDEST}, the oldest that can be judged`;
    return [plainFinding({ rule: "unchecked-file", severity: "note", file, line: null, message })];
  }

  private readonly selectedBy = memoize(({ pythonRange }: Declarations): MinorVersion[] => {
    if (this.choices.length === 0) return [];
    const { range = "", file } = pythonRange ?? {};
    if (allowsMinor(range, OLDEST) === undefined) {
      throw new UsageError(`--python-version: ${file} requires Python '${range}', which is not a range of versions`);
    }
    const isChosen = (minor: MinorVersion, index: number) =>
      this.choices.some((choice) => choice === "all" || choice === minor || (choice === "lowest" && index === 0));
    return TABLED_MINORS.filter((minor) => allowsMinor(range, minor)).filter(isChosen);
  });
}

function parseChoice(text: string): Choice {
  const word = text.trim();
  if (word === "lowest" || word === "all") return word;
  const minor = Number(/^3\.(\d+)(\.\d+)?$/.exec(word)?.[1]);
  if (TABLED_MINORS.includes(minor)) return minor;
  throw new UsageError(`--python-version takes lowest, all, or versions from ${spelt(TABLED_MINORS)}, not '${word}'`);
}

/** As "3.9 to 3.11, 3.14". `minors` are in order. */
export function spelt(minors: readonly MinorVersion[]): string {
  const firsts = minors.filter((minor) => !minors.includes(minor - 1));
  const lasts = minors.filter((minor) => !minors.includes(minor + 1));
  const runs = firsts.map((first, index) => {
    const last = lasts[index] ?? first;
    return last === first ? `3.${first}` : `3.${first}${last === first + 1 ? "," : " to"} 3.${last}`;
  });
  return runs.join(", ");
}

/** The finding, saying which versions fail. */
export function onVersions(finding: CheckFinding, minors: readonly MinorVersion[]): CheckFinding {
  const sorted = [...new Set(minors)].sort((a, b) => a - b);
  const notes = [`fails on Python ${spelt(sorted)}`, ...finding.notes];
  return { ...finding, notes, pythonVersions: sorted.map((minor) => `3.${minor}`) };
}
