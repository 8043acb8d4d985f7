import { JUDGED_IMPORTS, type Ranking } from "../why/ranking.js";
import type { ChainReport, DeferralReport, Source, StartupReport, Step, WhyReport } from "../why/report.js";
import type { Saving } from "../why/weights.js";
import type { TextOptions } from "./findings-text.js";
import { counted, renderTable } from "./table.js";
import { displayPath, displayWidth, printable } from "./terminal.js";

export interface WhyView extends TextOptions {
  /** Lists everything, and not only the first few of each kind. */
  readonly all?: boolean | undefined;
}

const FIRST_FEW = 8;
const MAX_CODE = 56;

export function renderWhy(report: WhyReport, view: WhyView): string {
  const { chains, deferrals, passedOver, later } = report;
  const module = view.color.bold(printable(report.module));
  const launch = `at the start of ${printable(report.command)}`;
  if (!report.loads) {
    const places = later.map((source) => `  ${placeOf(source, view)}  ${codeOf(source)}`);
    const afterwards = later.length > 0 ? ["It may load later, through:", ...places] : [];
    const hint = report.nearest === null ? [] : [`Did you mean ${printable(report.nearest)}, which does?`];
    return paragraphs([`${module} does not load ${launch}`, ...hint, ...afterwards], caveatsOf(report, view));
  }
  const verb = chains.some(({ isCertain }) => isCertain) ? "loads" : "may load";
  return paragraphs(
    [`${module} ${verb} ${launch}, by ${counted(chains.length, "chain")}:`],
    ...firstFew(chains, view).map((chain) => chainLines(chain, view)),
    restOf(chains, FIRST_FEW, view),
    deferrals.length === 0
      ? ["No import in the project's files can keep it out."]
      : [
          `To keep it out, defer ${counted(deferrals.length, "import")}, which saves ${describeSaving(report.saves)}:`,
          ...deferrals.flatMap((it) => deferralLines(it, view)),
        ],
    passedOver.length > 0
      ? [
          "Passed over:",
          ...firstFew(passedOver, view).flatMap((it) => deferralLines(it, view)),
          ...restOf(passedOver, FIRST_FEW, view),
        ]
      : [],
    deferrals.some(({ isSafe }) => isSafe) ? ["--diff shows the safe edits, and --fix makes them."] : [],
    caveatsOf(report, view),
  );
}

export function renderRanking(ranking: Ranking, view: WhyView): string {
  const { imports, shared, total } = ranking;
  const { color } = view;
  const headings = [...(total.milliseconds === undefined ? [] : ["time"]), "source", "modules"];
  const figures = "r".repeat(headings.length);
  const shown = view.all ? imports : imports.slice(0, JUDGED_IMPORTS);
  const rows = shown.map((it) => [...figuresOf(it.saves), placeOf(it, view), codeOf(it), verdictOf(it, view)]);
  const packages = firstFew(shared, view).map((it) => [...figuresOf(it.saves), printable(it.name), `${it.imports}`]);
  const table = (cells: string[][], alignment: string) => renderTable(cells, alignment, color).trimEnd();
  return paragraphs(
    [`${printable(ranking.command)} loads ${describeSaving(total)}.`],
    imports.length === 0
      ? ["No single import in the project's files is the only way to any of them."]
      : [
          "Deferring one import would save:",
          table([[...headings, "at", "import", ""], ...rows], `${figures}lll`),
          ...restOf(imports, JUDGED_IMPORTS, view),
        ],
    shared.length > 0
      ? [
          "Deferring all the imports of one package would save:",
          table([[...headings, "package", "imports"], ...packages], `${figures}lr`),
          ...restOf(shared, FIRST_FEW, view),
        ]
      : [],
    imports.length + shared.length > 0
      ? ["Name a module to see why it loads, and what speaks against deferring it."]
      : [],
    caveatsOf(ranking, view),
  );
}

function paragraphs(...groups: readonly (readonly string[])[]): string {
  return groups.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
}

function firstFew<Item>(items: readonly Item[], { all }: WhyView): readonly Item[] {
  return all ? items : items.slice(0, FIRST_FEW);
}

function restOf(items: readonly unknown[], shown: number, { all, color }: WhyView): string[] {
  return all || items.length <= shown ? [] : [color.dim(`  and ${items.length - shown} more, which --all lists`)];
}

function chainLines({ start, steps, isCertain }: ChainReport, view: WhyView): string[] {
  const { dim } = view.color;
  const width = Math.max(0, ...steps.map((step) => displayWidth(placeOf(step, view))));
  const lines = steps.map((step) => {
    const place = placeOf(step, view);
    const remark = remarkOn(step);
    return `${view.color.cyan(place)}${" ".repeat(width - displayWidth(place))}  ${codeOf(step)}${remark && dim(`  (${remark})`)}`;
  });
  const opening =
    start === "__main__" && steps.length > 0 ? [] : [dim(`starting the program loads ${printable(start)}`)];
  const closing = isCertain ? [] : [dim("this hangs on a test that is decided at run time")];
  return [...opening, ...lines, ...closing].map((line) => `  ${line}`);
}

function remarkOn({ kind, loads }: Step): string {
  const module = printable(loads ?? "");
  return {
    import: "",
    call: "a call at start-up",
    parent: `loads the package ${module} first`,
    string: `imports ${module} by its name`,
    lazy: `first use of a lazy import of ${module}`,
  }[kind];
}

function deferralLines(deferral: DeferralReport, view: WhyView): string[] {
  const { edit, reason } = deferral;
  const later = edit?.takesEffect === false ? ", which takes effect from Python 3.15" : "";
  const detail = printable(reason ?? `${edit?.description}${later}`);
  return [
    `  ${view.color.cyan(placeOf(deferral, view))}  ${codeOf(deferral)}`,
    `    ${verdictOf(deferral, view)}: ${detail}`,
  ];
}

function verdictOf({ isSafe, edit }: Partial<DeferralReport>, { color }: WhyView): string {
  if (isSafe === undefined) return "";
  if (!isSafe) return color.yellow("unsafe");
  return color.green(edit?.takesEffect === false ? "safe from 3.15" : "safe");
}

export function caveatsOf({ outcome, assumedInstalled }: StartupReport, { cwd }: Pick<TextOptions, "cwd">): string[] {
  const missing =
    assumedInstalled.length > 0 && `not installed, and taken to load nothing more: ${assumedInstalled.join(", ")}`;
  if (outcome.status === "ok") return missing ? [`note: ${printable(missing)}`] : [];
  const place = outcome.file === null ? "" : ` at ${displayPath(outcome.file, cwd)}:${outcome.line}`;
  const ending =
    outcome.status === "fails"
      ? `start-up fails${place}, so this is only what loads before that: ${outcome.message}`
      : `start-up was not followed for certain${place}: ${outcome.message}`;
  return [missing || [], ending].flat().map((note) => `note: ${printable(note)}`);
}

function placeOf({ file, line }: Source, { cwd }: WhyView): string {
  return `${displayPath(file, cwd).replace(/^.*[\\/](?:(?:site|dist)-packages|python3\.\d+)[\\/]/, ".../")}:${line}`;
}

function codeOf({ code }: Source): string {
  return printable(code.length > MAX_CODE ? `${code.slice(0, MAX_CODE - 3)}...` : code);
}

export function describeSaving({ modules, bytes, milliseconds }: Saving): string {
  const time = milliseconds === undefined ? "" : ` in ${timeText(milliseconds)}`;
  return `${counted(modules, "module")} (${sizeText(bytes)} of source)${time}`;
}

export function figuresOf({ modules, bytes, milliseconds }: Saving): string[] {
  return [...(milliseconds === undefined ? [] : [timeText(milliseconds)]), sizeText(bytes), `${modules}`];
}

export function timeText(milliseconds: number): string {
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

export function sizeText(bytes: number): string {
  if (bytes < 1e3) return `${bytes} B`;
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
