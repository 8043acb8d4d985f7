import type { AnyFinding } from "../../rules/finding.js";
import type { Sources } from "../../syntax/sources.js";
import { displayPath } from "../terminal.js";
import { drawCycle } from "./cycle.js";
import { html, type Markup } from "./markup.js";

export interface PageContext {
  readonly cwd: string;
  readonly sources: Sources;
}

/** Of a longer line, only the part around the fault is shown. */
const MARGIN = 120;

/** `extra` goes among the rows that explain it. */
export function findingCard(finding: AnyFinding, context: PageContext, extra?: Markup): Markup {
  const { severity, rule, message, file, line, cause, notes, remedy, command, cycle, chain } = finding;
  const place = (path: string, at: number | null) => `${displayPath(path, context.cwd)}${at ? `:${at}` : ""}`;
  const links = chain.map((link) => html`<li><code>${place(link.file, link.line)}</code></li>`);
  return html`<article class="finding ${severity}" data-severity="${severity}">
    <p class="tags"><span class="badge">${severity}</span> <span>${rule}</span>
    ${file !== null && html`<code>${place(file, line)}</code>`}</p>
    <h3>${message.trim().replaceAll("\n", " ")}</h3>
    ${excerptOf(finding)}
    <div class="columns">
    <dl>
    ${cause && row("Why", cause)}
    ${remedy && row("Remedy", html`<span class="remedy">${prose(remedy)}</span>${command && html`<pre>${command}</pre>`}`)}
    ${notes.map((note) => row("Note", note))}
    ${extra}
    ${chain.length > (cycle?.length ?? 1) && row("Reached by", html`<ol class="chain">${links}</ol>`)}
    </dl>
    ${cycle && cycle.length > 0 && drawCycle(cycle, context.sources)}
    </div>
    </article>`;
}

/** A sentence, with what it has in backquotes set as code. */
export function prose(text: string): Markup {
  return html`${text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? html`<code>${part}</code>` : part))}`;
}

export function row(label: string, content: string | Markup): Markup {
  return html`<dt>${label}</dt><dd>${content}</dd>`;
}

function excerptOf({ excerpt, line, column = 1, endColumn = column }: AnyFinding): Markup | undefined {
  if (!excerpt) return undefined;
  const characters = [...excerpt];
  const part = (start: number, end: number) =>
    characters.slice(Math.max(start, 0), end).join("").replaceAll("\t", "    ");
  const [start, end] = [column - 1, Math.min(endColumn - 1, column + MARGIN)];
  const code = html`${part(start - MARGIN, start)}<mark>${part(start, end)}</mark>${part(end, end + MARGIN)}`;
  return html`<pre class="source"><span class="number">${line}</span>${code}</pre>`;
}
