import { sep } from "node:path";
import { quoteWord } from "../launch/shell.js";
import type { DynamicImport, LeftOut, PackResult } from "../pack/result.js";
import { renderFindings, type TextOptions } from "./findings-text.js";
import { displayWidth, printable } from "./terminal.js";

type Row = readonly [subject: string, remark: string];

/** A longer subject pushes only its own remark to the right. */
const MAX_COLUMN = 44;
const MAX_CALL = 80;

/** What was packed and why, what was not, and how the archive's launch is expected to go. */
export function renderPacked(result: PackResult, options: TextOptions): string {
  const { files, distributions, archive, trial } = result;
  const { color } = options;
  const section = (title: string, rows: readonly Row[]) =>
    rows.length === 0 ? [] : [color.bold(title), ...table(rows, options), ""];
  const filesOf = (kind: string) => files.filter((it) => it.kind === kind).map((it): Row => [it.name, it.reason]);
  const dependencies = distributions.map(
    ({ name, version, licence, reason }): Row => [`${name} ${version}`, licence ? `${reason}; ${licence}` : reason],
  );
  const [own, theirs] = [true, false].map((isOwn) => result.dynamicImports.filter((it) => !it.distribution === isOwn));
  const simulated = trial?.reason
    ? `${trial.status === "fails" ? "fails" : "undecided"}: ${shown(trial.reason, options)}`
    : "starts";
  const size = `${files.length} files, ${sizeText(archive?.size ?? 0)}${archive?.isSealed ? ", sealed" : ""}`;
  const lines = [
    ...section("Modules", filesOf("module")),
    ...section("Data files", filesOf("data")),
    ...section("Dependencies, each with all its modules, data and metadata", dependencies),
    ...section("Left out", leftOutRows(result, options)),
    ...section("Dynamic imports in dependencies, not followed", (theirs ?? []).map(dynamicRow)),
    ...section("Dynamic imports, not followed: --include what they load", (own ?? []).map(dynamicRow)),
    ...result.warnings.map((warning) => `${color.yellow("warning:")} ${shown(warning, options)}`),
    `Simulated in an empty environment: ${simulated}`,
    color.bold(`Wrote ${shown(archive?.file ?? "", options)}: ${size}`),
  ];
  return `${lines.join("\n")}\n`;
}

/** Why nothing was written. */
export function renderRefusal(result: PackResult, options: TextOptions): string {
  const { color } = options;
  const error = (text: string) => `${color.bold(color.red("error:"))} ${shown(text, options)}`;
  const help = (text: string) => `  ${color.bold("help:")} ${shown(text, options)}`;
  const lines = result.obstacles.flatMap((obstacle) => [error(obstacle.message), help(obstacle.help)]);
  if (result.trial?.reason) {
    lines.push(
      ...(result.findings.length > 0 ? [renderFindings(result.findings, options)] : []),
      error(`in an empty environment, the archive would fail: ${result.trial.reason}`),
      ...table(leftOutRows(result, options), options),
    );
    const isMissing = result.findings.some(({ rule }) => rule === "module-not-found");
    if (isMissing) lines.push(help("--external NAME leaves a module to the environment that runs the archive"));
  }
  return `${[...lines, `Nothing was written${result.trial ? "; --force writes the archive all the same" : ""}.`].join("\n")}\n`;
}

function leftOutRows({ leftOut }: PackResult, { cwd }: TextOptions): Row[] {
  const remarkOn = ({ kind, reason, remedy }: LeftOut) => {
    const option = remedy?.map((word) => quoteWord(word.replace(cwd + sep, ""))).join(" ");
    return `${kind}: ${reason}${option ? ` (${option} packs it)` : ""}`;
  };
  return leftOut.map((it) => [it.name, remarkOn(it)]);
}

function dynamicRow({ file, line, call, package: known, distribution }: DynamicImport): Row {
  const excerpt = call.length > MAX_CALL ? `${call.slice(0, MAX_CALL)}...` : call;
  return [`${file}:${line}`, known && !distribution ? `${excerpt}  (--include ${quoteWord(known)})` : excerpt];
}

function table(rows: readonly Row[], options: TextOptions): string[] {
  const widths = rows.map(([subject]) => displayWidth(printable(subject)));
  const column = widths.reduce((widest, width) => (width > MAX_COLUMN ? widest : Math.max(widest, width)), 0);
  return rows.map(([subject, remark], index) => {
    const gap = " ".repeat(Math.max(column - (widths[index] ?? 0), 0) + 2);
    return `  ${printable(subject)}${gap}${options.color.dim(shown(remark, options))}`;
  });
}

/** Printable, and with the paths in it spelled from the working folder. */
function shown(text: string, { cwd }: TextOptions): string {
  return printable(text.replaceAll(cwd + sep, ""));
}

function sizeText(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
