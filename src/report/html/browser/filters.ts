import { hasModifier, required } from "./dom.js";

/** Narrows the findings and the tables of a project's page. */
export function startFilters(): void {
  const filters = required("#filters", HTMLElement);
  const search = required("#filters [type=search]", HTMLInputElement);
  const items = [...document.querySelectorAll<HTMLElement>(".finding, .outcomes tbody tr")].map((node) => ({
    node,
    text: (node.textContent ?? "").toLowerCase(),
  }));
  const findings = items.filter(({ node }) => node.dataset.severity);

  filters.addEventListener("input", () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const unwanted = [...filters.querySelectorAll<HTMLInputElement>("[type=checkbox]:not(:checked)")];
    for (const { node, text } of items) {
      node.hidden =
        unwanted.some(({ value }) => value === node.dataset.severity) || !words.every((word) => text.includes(word));
    }
    required("#nothing", HTMLElement).hidden = findings.length === 0 || findings.some(({ node }) => !node.hidden);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === search || hasModifier(event)) return;
    event.preventDefault();
    search.focus();
  });
}
