// A cycle as a ladder: each module starts the one below it, and the last reaches back up to the first.
import type { ChainLink } from "../../rules/finding.js";
import type { Sources } from "../../syntax/sources.js";
import { counted } from "../table.js";
import { breakable, html, type Markup } from "./markup.js";
import { quoteOf } from "./quote.js";

const MAX_RUNGS = 12;

/** Text and borders, so that it wraps on a narrow page. */
export function drawCycle(cycle: readonly ChainLink[], sources: Sources): Markup {
  const rungs = cycle.map((link, index) => {
    const isLast = index === cycle.length - 1;
    return html`<li><code class="name">${breakable(link.module)}</code>
      ${index === 0 && html`<span class="remark">half built</span>`}
      <pre class="${isLast ? "statement crash" : "statement"}">${breakable(statementAt(link, sources))}</pre></li>`;
  });
  const surplus = rungs.length - MAX_RUNGS;
  if (surplus > 1) {
    const middle = rungs.slice(MAX_RUNGS / 2, -MAX_RUNGS / 2);
    const fold = html`<li><details><summary>${counted(surplus, "more step")}</summary><ol>${middle}</ol></details></li>`;
    rungs.splice(MAX_RUNGS / 2, surplus, fold);
  }
  return html`<figure class="cycle">
    <ol>${rungs}</ol>
    <figcaption>Each module pauses for the one below. The red line reaches back to a module that has not finished, and crashes.</figcaption>
    </figure>`;
}

function statementAt({ file, line }: ChainLink, sources: Sources): string {
  const result = sources.load(file);
  if (result.kind !== "parsed") return `line ${line}`;
  const quote = quoteOf(sources, { file, line, text: result.module.source.lineText(line) });
  const text = quote.map(({ parts }) => parts.join("")).join("\n");
  return `line ${quote[0]?.number}: ${text.trim()}`;
}
