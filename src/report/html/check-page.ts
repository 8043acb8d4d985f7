import { basename } from "node:path";
import type { CheckedEntryPoint, CheckFinding, CheckReport } from "../../check/report.js";
import { totalsOf } from "../check/text.js";
import { listed } from "../check/wording.js";
import { counted } from "../table.js";
import { displayPath } from "../terminal.js";
import { findingCard, type PageContext, row } from "./finding.js";
import { html, type Markup } from "./markup.js";
import { page } from "./page.js";

const STATUS_ORDER = ["fails", "unknown", "ok"];

export function checkPage(report: CheckReport, context: PageContext): string {
  const { findings, modules, entryPoints, assumedInstalled } = report;
  const title = `mainspring check: ${basename(context.cwd)}`;
  const hasErrors = findings.some(({ severity }) => severity === "error");
  const assumed = `Assumed to be installed, so as to check the code behind them: ${listed(assumedInstalled)}.`;
  return page(
    title,
    html`<header>
      <h1>${title}</h1>
      <p class="verdict ${hasErrors ? "fails" : "ok"}">${totalsOf(report)}</p>
      <p class="hint">Each module was judged as if it were the first import of a new interpreter. Nothing was executed.
      ${assumedInstalled.length > 0 && assumed}</p>
      </header>
      <main>
      ${filters(findings)}
      <section aria-label="Findings">${findings.map((finding) => findingCard(finding, context, reachOf(finding, context)))}</section>
      <p id="nothing" class="hint" role="status" hidden>No finding matches.</p>
      ${outcomeTable("Entry points", entryPoints, context)}
      ${outcomeTable("Modules", modules, context)}
      </main>`,
  );
}

function filters(findings: readonly CheckFinding[]): Markup {
  const boxes = ["error", "warning", "note"].map((severity) => {
    const { length } = findings.filter((finding) => finding.severity === severity);
    return (
      length > 0 &&
      html`<label><input type="checkbox" value="${severity}" checked> ${counted(length, severity)}</label>`
    );
  });
  return html`<div id="filters" class="toolbar" role="search">
    <input type="search" aria-label="Filter" placeholder="Filter by module, file or rule (press /)">${boxes}
    </div>`;
}

function reachOf({ orders = [], modules, entryPoints }: CheckFinding, { cwd }: PageContext): Markup {
  const orderOf = ({ modules: names, file, line }: (typeof orders)[number]) =>
    html`<code>${names[0]}</code> is imported first <span class="hint">(at ${displayPath(file, cwd)}:${line})</span>`;
  const codes = (names: readonly string[]) => names.map((name) => html`<code>${name}</code>`);
  return html`${rowOfMany("Crashes if", orders.map(orderOf), "order")}
    ${rowOfMany("Breaks", codes(modules), "module")}
    ${rowOfMany("Stops", codes(entryPoints), "entry point")}`;
}

function rowOfMany(label: string, items: readonly Markup[], noun: string): Markup | undefined {
  if (items.length === 0) return undefined;
  const list = html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;
  return row(
    label,
    items.length <= 3 ? list : html`<details><summary>${counted(items.length, noun)}</summary>${list}</details>`,
  );
}

function outcomeTable(
  heading: string,
  subjects: readonly CheckedEntryPoint[],
  { cwd }: PageContext,
): Markup | undefined {
  if (subjects.length === 0) return undefined;
  const groups = STATUS_ORDER.map((status) => subjects.filter(({ outcome }) => outcome.status === status));
  const counts = groups.flatMap(({ length }, index) =>
    length > 0 ? `${length} ${["failing", "unknown", "ok"][index]}` : [],
  );
  const rows = groups.flat().map(({ name, outcome }) => {
    const place =
      outcome.status !== "ok" && outcome.file !== null && ` (${displayPath(outcome.file, cwd)}:${outcome.line})`;
    return html`<tr><td class="${outcome.status}">${outcome.status}</td><td><code>${name}</code></td>
      <td>${outcome.status !== "ok" && outcome.message}${place}</td></tr>`;
  });
  return html`<details class="outcomes"><summary>${heading}: ${counts.join(", ")}</summary>
    <table><thead><tr><th>Outcome</th><th>Name</th><th>Detail</th></tr></thead><tbody>${rows}</tbody></table>
    </details>`;
}
