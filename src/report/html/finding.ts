import type { AnyFinding } from "../../rules/finding.js";
import type { Sources } from "../../syntax/sources.js";
import { displayPath } from "../terminal.js";
import type { QuotedLine } from "./browser/timeline.js";
import { drawCycle } from "./cycle.js";
import { breakable, html, type Markup } from "./markup.js";
import { quoteOf } from "./quote.js";

export interface PageContext {
  readonly cwd: string;
  readonly sources: Sources;
}

/** `extra` goes among the rows that explain it. */
export function findingCard(finding: AnyFinding, context: PageContext, extra?: Markup): Markup {
  const { severity, rule, message, file, line, cause, notes, remedy, cycle, chain, raisedAt } = finding;
  const links = chain.map((link) => html`<li>${placeCode(link.file, link.line, context)}</li>`);
  return html`<article class="finding ${severity}" data-severity="${severity}">
    <p class="tags"><span class="badge">${severity}</span> <span>${rule}</span>
    ${file !== null && placeCode(file, line, context)}</p>
    <h3>${breakable(message.trim())}</h3>
    ${excerptOf(finding, context)}
    <div class="columns">
    <dl>
    ${raisedAt && row("Raised at", html`${placeCode(raisedAt.file, raisedAt.line, context)}${excerptOf({ ...raisedAt, message }, context)}`)}
    ${cause && row("Why", prose(cause))}
    ${remedy && row("Remedy", html`<span class="remedy">${prose(remedy)}</span>`)}
    ${commandRow(finding)}
    ${notes.map((note) => row("Note", prose(note)))}
    ${extra}
    ${chain.length > (cycle?.length ?? 1) && row("Reached by", html`<ol class="chain">${links}</ol>`)}
    </dl>
    ${cycle && cycle.length > 0 && drawCycle(cycle, context.sources)}
    </div>
    </article>`;
}

export function placeCode(file: string, line: number | null, { cwd }: PageContext): Markup {
  return html`<code>${breakable(displayPath(file, cwd))}${line !== null && `:${line}`}</code>`;
}

/** A sentence, with what it has in backquotes set as code. They stay, since they may be part of a file's name. */
export function prose(text: string): Markup {
  const parts = text
    .split(/(`[^`]+`)/)
    .map((part, index) => (index % 2 === 1 ? html`<code>${breakable(part)}</code>` : breakable(part)));
  return html`<span class="prose">${parts}</span>`;
}

export function row(label: string, content: Markup): Markup {
  return html`<dt>${label}</dt><dd>${content}</dd>`;
}

function commandRow({ command, unconfirmedCommand }: AnyFinding): Markup | undefined {
  if (command) return row("Works", html`<pre>${command}</pre>`);
  const caveat = html`<p class="hint">It gets past this, but not all that it executes could be followed.</p>`;
  return unconfirmedCommand ? row("Try", html`<pre>${unconfirmedCommand}</pre>${caveat}`) : undefined;
}

type Excerpted = Pick<AnyFinding, "file" | "line" | "column" | "endColumn" | "excerpt" | "message">;

function excerptOf(finding: Excerpted, { sources }: PageContext): Markup | undefined {
  const { excerpt: text, file, line, column, endColumn, message } = finding;
  if (!text || file === null || line === null) return undefined;
  const isWanted = (name: string) => message.includes(`'${name}'`);
  return html`<pre class="source">${quoteOf(sources, { file, line, text, column, endColumn, isWanted }).map(lineOf)}</pre>`;
}

function lineOf({ number, parts: [before, marked, after] }: QuotedLine): Markup {
  const code = html`${breakable(before)}${marked && html`<mark>${breakable(marked)}</mark>`}${breakable(after)}`;
  return html`<span class="line"><span class="number">${number}</span><span>${code}</span></span>`;
}
