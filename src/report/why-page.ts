// Start-up as an icicle chart: each module is as wide as it weighs, above those that it was the first to import.
import type { Ranking } from "../why/ranking.js";
import type { WhyReport } from "../why/report.js";
import type { LoadTree } from "../why/weights.js";
import { html, type Markup } from "./html/markup.js";
import { page } from "./html/page.js";
import { displayPath } from "./terminal.js";
import { caveatsOf, describeSaving, figuresOf, sizeText, timeText } from "./why-text.js";

const ROW = 22;
/** In percent of the whole. A narrower box could not be seen, and a narrower label not be read. */
const NARROWEST_BOX = 0.08;
const NARROWEST_LABEL = 3;

export interface Chart {
  readonly trees: readonly LoadTree[];
  /** The names of the project's own modules. */
  readonly own: ReadonlySet<string>;
  /** Those that the imports in the table keep out. */
  readonly deferrable: ReadonlySet<string>;
}

interface Box {
  readonly tree: LoadTree;
  readonly depth: number;
  readonly left: number;
  readonly width: number;
}

export function whyPage(report: WhyReport | Ranking, chart: Chart, cwd: string): string {
  const isTimed = report.total.milliseconds !== undefined;
  const body = html`
    <main>
    <h1>Start-up of <code>${report.command}</code></h1>
    <p>It loads ${describeSaving(report.total)}.</p>
    ${caveatsOf(report, { cwd }).map((note) => html`<p class="hint">${note}</p>`)}
    <figure>
    ${icicle(chart, isTimed ? timeText : sizeText)}
    <figcaption>
    Each module is as wide as ${isTimed ? "its measured time" : "its source"}, with all that it was the first to import
    below it. Blue is the project's. Amber would not load without the imports in the table. Point at a box for its figure.
    </figcaption>
    </figure>
    ${table(report, cwd)}
    </main>
  `;
  return page(`Start-up of ${report.command}`, body);
}

function icicle({ trees, own, deferrable }: Chart, describe: (weight: number) => string): Markup {
  const whole = trees.reduce((sum, { weight }) => sum + weight, 0);
  const boxes = boxesOf(trees, 100 / (whole || 1), 0, 0);
  const height = ROW * (1 + boxes.reduce((deepest, { depth }) => Math.max(deepest, depth), 0));
  const drawn = boxes.map(({ tree: { name, weight }, depth, left, width }) => {
    const tone = own.has(name) ? "note" : deferrable.has(name) ? "warning" : "";
    const label = `${name} ${describe(weight)}`;
    // An inner <svg> clips its label.
    return html`<svg class="${tone}" x="${left.toFixed(3)}%" y="${depth * ROW}" width="${width.toFixed(3)}%" height="${ROW}">
      <title>${label}</title><rect width="100%" height="100%"/>
      ${width >= NARROWEST_LABEL && html`<text x="4" y="15">${label}</text>`}</svg>`;
  });
  return html`<svg class="icicle" width="100%" height="${height}" role="img" aria-label="What start-up loads">${drawn}</svg>`;
}

function boxesOf(trees: readonly LoadTree[], scale: number, depth: number, start: number): Box[] {
  let left = start;
  return trees.flatMap((tree) => {
    const box = { tree, depth, left, width: tree.weight * scale };
    left += box.width;
    return box.width < NARROWEST_BOX ? [] : [box, ...boxesOf(tree.children, scale, depth + 1, box.left)];
  });
}

function table(report: WhyReport | Ranking, cwd: string): Markup {
  const isRanking = "imports" in report;
  const rows = (isRanking ? report.imports : report.deferrals).map((it) => {
    const verdict = it.isSafe === undefined ? "" : it.isSafe ? `safe: ${it.edit?.description}` : `unsafe: ${it.reason}`;
    const saves = "saves" in it && html`<td>${figuresOf(it.saves).join(", ")} modules</td>`;
    return html`<tr>${saves}<td><code>${displayPath(it.file, cwd)}:${it.line}</code></td>
      <td><code>${it.code}</code></td><td>${verdict}</td></tr>`;
  });
  const heading = isRanking ? "What deferring one import would save" : `The imports that keep ${report.module} out`;
  if (rows.length === 0) return html`<h2>${heading}</h2><p class="hint">There is no such import in the project.</p>`;
  return html`<h2>${heading}</h2><table class="deferrals">
    <tr>${isRanking && html`<th>saves</th>`}<th>at</th><th>import</th><th>deferring it is</th></tr>${rows}</table>`;
}
