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
