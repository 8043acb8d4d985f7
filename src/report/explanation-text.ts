import type { PathOrigin } from "../environment/environment.js";
import type { Explanation } from "../explain/explanation.js";
import { repr } from "../launch/repr.js";
import { executionTree, type TreeOptions } from "./execution-tree.js";
import { renderFindings, type TextOptions } from "./findings-text.js";
import { displayPath, displayWidth, printable } from "./terminal.js";

const ORIGINS: Readonly<Record<PathOrigin, string>> = {
  "script-folder": "the script's folder",
  "working-folder": "the working folder",
  target: "the target",
  pythonpath: "PYTHONPATH",
  stdlib: "standard library",
  "user-site": "user site-packages",
  "site-packages": "site-packages",
  pth: "added by",
  editable: "editable install, by",
  repair: "added by mainspring",
};

const MAX_ASSUMPTIONS = 8;

/** What matters most comes last, where a terminal leaves it in sight. */
export function renderExplanation(explanation: Explanation, options: TreeOptions): string {
  const { command, python, findings } = explanation;
  const { color } = options;
  const section = (title: string, lines: readonly string[]) =>
    lines.length === 0 ? [] : [[color.bold(title), ...lines.map((line) => `  ${line}`)].join("\n")];
  const parts = [
    `${color.bold(printable(command))}  ${color.dim(`(Python ${python.version})`)}`,
    ...section("sys.path", pathLines(explanation, options)),
    ...section("__main__", globalLines(explanation)),
    ...section("executes", executionTree(explanation, options)),
    ...section("assumes", assumptionLines(explanation, options)),
    ...section("not followed", unfollowedLines(explanation, options)),
    outcomeLines(explanation, options).join("\n"),
  ];
  return `${parts.join("\n\n")}\n${findings.length > 0 ? "\n" : ""}${renderFindings(findings, options)}`;
}

function columns(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...rows.map(([left]) => displayWidth(left)));
  return rows.map(([left, right]) => `${left}${" ".repeat(width - displayWidth(left))}  ${right}`);
}

function pathLines({ sysPath }: Explanation, { cwd, color }: TextOptions): string[] {
  return columns(
    sysPath.map(({ path, origin, addedBy }) => {
      const source = addedBy === undefined ? "" : ` ${printable(addedBy.replace(/^.*[\\/]/, ""))}`;
      return [path === "" ? "''" : displayPath(path, cwd), color.dim(ORIGINS[origin] + source)];
    }),
  );
}

function globalLines({ main }: Explanation): string[] {
  if (!main) return [];
  const value = (text: string | null) => (text === null ? "None" : printable(repr(text)));
  return columns([
    ["__package__", value(main.package)],
    ["__spec__", main.specName === null ? "None" : `ModuleSpec(name=${value(main.specName)})`],
    ["__file__", main.file === null ? "not set" : value(main.file)],
    ["__cached__", value(main.cached)],
    ["__loader__", main.loader ?? "None"],
    ["sys.argv", `[${main.argv.map(value).join(", ")}]`],
  ]);
}

function assumptionLines({ assumptions }: Explanation, { cwd, all }: TreeOptions): string[] {
  const lines = assumptions.map(
    ({ file, line, message }) => `${displayPath(file, cwd)}:${line}: ${printable(message)}`,
  );
  const more = all ? 0 : lines.length - MAX_ASSUMPTIONS;
  return more > 0 ? [...lines.slice(0, MAX_ASSUMPTIONS), `and ${more} more, which --all shows`] : lines;
}

/** Of the calls inside libraries, only those that put something in doubt. */
function unfollowedLines({ unfollowedCalls = [], executions }: Explanation, { cwd, all }: TreeOptions): string[] {
  const libraries = new Set(executions.filter(({ ownership }) => ownership !== "project").map(({ file }) => file));
  const shown = unfollowedCalls.filter(({ file, doubted }) => all || doubted.length > 0 || !libraries.has(file));
  const lines = shown.map(({ file, line, callee, reason, doubted }) => {
    const effect = `in doubt: ${doubted.join(", ") || "nothing"}`;
    return `${displayPath(file, cwd)}:${line}: ${printable(`${callee}: ${reason}; ${effect}`)}`;
  });
  const more = unfollowedCalls.length - shown.length;
  return more > 0 ? [...lines, `and ${more} in libraries that put nothing in doubt, which --all shows`] : lines;
}

function outcomeLines({ outcome }: Explanation, { cwd, color }: TextOptions): string[] {
  const label = color.bold("outcome:");
  if (outcome.status === "ok") return [`${label} ${color.green("ok")}`];
  const { exception, file, line, message } = outcome;
  const place = file === null ? "" : ` at ${displayPath(file, cwd)}:${line}`;
  const headline =
    outcome.status === "unknown"
      ? `${color.yellow("unknown")}${place}${exception === null ? "" : `; it may fail with ${printable(exception)}`}`
      : `${color.red("fails")}${exception === null ? ", since Python refuses the launch" : ` with ${printable(exception)}${place}`}`;
  const details = message.trim() === "" ? [] : message.trim().split("\n");
  return [`${label} ${headline}`, ...details.map((text) => `  ${printable(text)}`)];
}
