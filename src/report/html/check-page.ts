import { basename } from "node:path";
import type { CheckedEntryPoint, CheckFinding, CheckReport } from "../../check/report.js";
import { remarksOn, totalsOf, undecidedTotal, unlistedDoubts } from "../check/summary.js";
import type { Graph } from "../graph/model.js";
import { counted } from "../table.js";
import { findingCard, type PageContext, placeCode, prose, row } from "./finding.js";
import { breakable, html, json, type Markup } from "./markup.js";
import { page } from "./page.js";

/** The gravest first. */
const STATUS_WORDS = { fails: "failing", unknown: "undecided", ok: "ok" };

export function checkPage(report: CheckReport, graph: Graph, context: PageContext): string {
  const { findings, modules, entryPoints, python } = report;
  const title = `mainspring check: ${basename(context.cwd)}`;
  const isObserved = [...modules, ...entryPoints].some(({ basis }) => basis === "observed");
  return page(
    title,
    html`<header>
      <h1>${title}</h1>
      ${verdictOn(report)}
      <p class="hint">Each module was judged as if it were the first import of a new interpreter${python && `: Python ${python.version} (${python.why})`}.
      ${isObserved ? "CPython executed those that are marked as observed." : "Nothing was executed."}
      ${remarksOn(report).join(" ")}</p>
      </header>
      <main>
      ${graph.nodes.length > 1 && mapOf(graph)}
      ${filters(findings)}
      <p id="nothing" class="hint" role="status" hidden></p>
      ${cards("Findings", findings, context)}
      ${cards("Undecided", unlistedDoubts(report), context)}
      ${outcomeTable("Entry points", entryPoints, context)}
      ${outcomeTable("Modules", modules, context)}
      </main>`,
  );
}

/** Green only if nothing is undecided, and no baseline hides anything. */
function verdictOn(report: CheckReport): Markup {
  const { baseline } = report.suppressed;
  const hasErrors = report.findings.some(({ severity }) => severity === "error");
  const tone = hasErrors ? "fails" : baseline > 0 || undecidedTotal(report) ? "unknown" : "ok";
  const hidden = baseline > 0 && ` The baseline hides ${counted(baseline, "finding")}, which --no-baseline shows.`;
  return html`<p class="verdict ${tone}">${totalsOf(report)}${hidden}</p>`;
}

function mapOf(graph: Graph): Markup {
  return html`<section aria-labelledby="map-title">
    <h2 id="map-title">Map</h2>
    <p class="hint">An arrow is an import that executes with its module, and the red one crashes.
    Choose a package to open it, or a module to filter by it.</p>
    <nav id="trail" aria-label="The open package"></nav>
    <div id="map"></div>
    <script type="application/json" id="graph">${json(graph)}</script>
    </section>`;
}

function filters(findings: readonly CheckFinding[]): Markup {
  const boxes = ["error", "warning", "note"].map((severity) => {
    const { length } = findings.filter((finding) => finding.severity === severity);
    return (
      length > 0 &&
      html`<label><input type="checkbox" value="${severity}" checked autocomplete="off"> ${counted(length, severity)}</label>`
    );
  });
  return html`<div id="filters" class="toolbar" role="search">
    <input type="search" aria-label="Filter" placeholder="Filter by module, file or rule (press /)" autocomplete="off">${boxes}
    </div>`;
}

function cards(heading: string, findings: readonly CheckFinding[], context: PageContext): Markup | false {
  const all = findings.map((finding) => findingCard(finding, context, reachOf(finding, context)));
  return (
    all.length > 0 && html`<section id="${heading.toLowerCase()}" class="group"><h2>${heading}</h2>${all}</section>`
  );
}

function reachOf({ rule, orders = [], modules, entryPoints }: CheckFinding, context: PageContext): Markup {
  const codeOf = (name: string) => html`<code>${breakable(name)}</code>`;
  const orderOf = ({ modules: [first = ""], file, line }: (typeof orders)[number]) =>
    html`${codeOf(first)} is imported first <span class="hint">(at ${placeCode(file, line, context)})</span>`;
  const [breaks, stops] = rule === "undecided" ? ["Undecided", "Undecided"] : ["Breaks", "Stops"];
  return html`${rowOfMany("Crashes if", orders.map(orderOf), "order")}
    ${rowOfMany(breaks, modules.map(codeOf), "module")}
    ${rowOfMany(stops, entryPoints.map(codeOf), "entry point")}`;
}

function rowOfMany(label: string, items: readonly Markup[], noun: string): Markup | undefined {
  if (items.length === 0) return undefined;
  const list = html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;
  return row(
    label,
    items.length <= 3 ? list : html`<details><summary>${counted(items.length, noun)}</summary>${list}</details>`,
  );
}

function outcomeTable(heading: string, subjects: readonly CheckedEntryPoint[], context: PageContext): Markup | false {
  const groups = Object.entries(STATUS_WORDS)
    .map(([status, word]) => ({ word, members: subjects.filter(({ outcome }) => outcome.status === status) }))
    .filter(({ members }) => members.length > 0);
  const counts = groups.map(({ word, members }) => `${members.length} ${word}`);
  const rows = groups.flatMap(({ word, members }) => members.map((subject) => outcomeRow(subject, word, context)));
  return (
    rows.length > 0 &&
    html`<details class="outcomes group"><summary>${heading}: ${counts.join(", ")}</summary>
    <table><thead><tr><th>Outcome</th><th>Name</th><th>File</th></tr></thead><tbody>${rows}</tbody></table>
    </details>`
  );
}

function outcomeRow({ name, file, outcome, basis }: CheckedEntryPoint, word: string, context: PageContext): Markup {
  const place = outcome.status !== "ok" && outcome.file !== null && placeCode(outcome.file, outcome.line, context);
  const detail = outcome.status !== "ok" && html`<p class="hint">${prose(outcome.message)} ${place}</p>`;
  return html`<tr><td class="${outcome.status}">${word}${basis === "observed" && html`<p class="hint">observed</p>`}</td>
    <td><code class="subject">${breakable(name)}</code> ${detail}</td>
    <td>${file !== null && placeCode(file, null, context)}</td></tr>`;
}
