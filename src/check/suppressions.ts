// `# mainspring: ignore[rule]` comments, and the severities of the settings.
import type { Environment } from "../environment/environment.js";
import { lineageOf } from "../project/projects.js";
import { textOf } from "../project/scripts.js";
import type { CheckFinding } from "./report.js";
import type { Inventory } from "./subjects/discover.js";

const COMMENT = /#(?:.*\s)?mainspring: *ignore(?:\[([^\]]*)\]|(?![\w[-]))/;

/** A comment counts anywhere in the statement of the finding, or in any import of its cycle. */
export function hasIgnoreComment(
  { sources }: Environment,
  finding: Pick<CheckFinding, "rule" | "file" | "line" | "cycle">,
): boolean {
  return [finding, ...(finding.cycle ?? [])].some(({ file, line }) => {
    if (file === null || line === null) return false;
    const text = textOf(sources.load(file));
    if (!text.includes("mainspring:")) return false;
    return statementAround(text.split("\n"), line - 1).some((source) => ignores(source, finding.rule));
  });
}

function ignores(line: string, rule: string): boolean {
  const match = COMMENT.exec(line);
  return match !== null && (match[1]?.split(",").some((name) => name.trim() === rule) ?? true);
}

/** The line, or all the lines of a `from` import in brackets that it is one of. */
function statementAround(lines: readonly string[], index: number): readonly string[] {
  const code = (line: string) => line.replace(/#.*/, "");
  const first = lines.slice(0, index + 1).findLastIndex((line) => /^\s*from\s.*\simport\s*\(/.test(code(line)));
  const last = lines.findIndex((line, at) => at >= first && code(line).includes(")"));
  return first >= 0 && index <= last ? lines.slice(first, last + 1) : lines.slice(index, index + 1);
}

/** Undefined where the rule is turned off. The innermost project that names the rule decides. */
export function withSetSeverity(
  { project, projects }: Inventory,
  folder: string,
  finding: CheckFinding,
): CheckFinding | undefined {
  const levels = lineageOf(projects.around(folder) ?? project).map(({ settings }) => settings.severity[finding.rule]);
  const severity = levels.find((level) => level !== undefined) ?? finding.severity;
  return severity === "off" ? undefined : { ...finding, severity };
}
