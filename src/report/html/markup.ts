import { printable } from "../terminal.js";
import { piecesOf } from "./browser/breaks.js";

/** HTML that is safe to put in a page. Only this file makes it. */
class Markup {
  constructor(readonly text: string) {}
}

export type { Markup };

type Content = Markup | string | number | false | null | undefined | readonly Content[];

/** A template in which every string is text, in an element or in a quoted attribute alike. */
export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(parts.map((part, index) => part.replace(/\n\s*/g, "\n") + textOf(values[index])).join(""));
}

/** Text that may hold a long path or dotted name. */
export function breakable(text: string): Markup {
  return html`${piecesOf(text).map((part, index) => html`${index > 0 && html`<wbr>`}${part}`)}`;
}

/** For our own scripts and styles. */
export function trusted(text: string): Markup {
  return new Markup(text);
}

/** For a `<script type="application/json">`, which nothing in the data can end. */
export function json(value: unknown): Markup {
  const text = JSON.stringify(value, (_, item) => (typeof item === "string" ? visible(item) : item));
  return new Markup(text.replaceAll("<", "\\u003c"));
}

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(textOf).join("");
  if (content === false || content === null || content === undefined) return "";
  return visible(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A page can show line ends and tabs as they are. Other control characters are written as Python would. */
function visible(text: string): string {
  return text.replace(/[^\n\t]+/g, printable);
}
