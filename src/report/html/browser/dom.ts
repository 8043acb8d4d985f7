import { piecesOf } from "./breaks.js";

type Child = Node | string | false | null | undefined;

/** Strings become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, className: string, ...children: Child[]) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter((child): child is Node | string => Boolean(child)));
  return node;
}

export function required<Kind extends Element>(selector: string, kind: new () => Kind): Kind {
  const node = document.querySelector(selector);
  if (node instanceof kind) return node;
  throw new Error(`the page lacks ${selector}`);
}

export function hasModifier(event: KeyboardEvent): boolean {
  return event.altKey || event.ctrlKey || event.metaKey;
}

/** Text that may hold a long path or dotted name. */
export function breakable(text: string): (Node | string)[] {
  return piecesOf(text).flatMap((piece, index) => (index > 0 ? [element("wbr", ""), piece] : piece));
}

export function code(className: string, name: string): HTMLElement {
  return element("code", className, ...breakable(name));
}

export function button(className: string, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const node = element("button", className, ...children);
  node.onclick = onClick;
  return node;
}

/** Has the key `/` go to a search field. */
export function focusOnSlash(search: HTMLInputElement): void {
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === search || hasModifier(event)) return;
    event.preventDefault();
    search.focus();
  });
}

/** Whether a text has every word of a query, in any case. */
export function matcherOf(query: string): (text: string) => boolean {
  const words = query.toLowerCase().split(/\s+/);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
