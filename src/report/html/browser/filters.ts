import { followAddress, recall, remember } from "./address.js";
import { counted, focusOnSlash, matcherOf, required } from "./dom.js";

const ITEMS = ".finding, .outcomes tbody tr";

/** Narrows the findings and the tables of a project's page. Gives a function that filters by a text. */
export function startFilters(): (query: string) => void {
  const search = required("#filters [type=search]", HTMLInputElement);
  const boxes = [...document.querySelectorAll<HTMLInputElement>("#filters [type=checkbox]")];
  const unwanted = () => boxes.filter(({ checked }) => !checked).map(({ value }) => value);
  const texts = searchableTexts();
  const folds = new Folds();

  function apply(): void {
    const matches = matcherOf(search.value);
    const severities = unwanted();
    for (const [node, text] of texts) {
      const isUnwanted = node.parentElement?.id === "findings" && severities.includes(node.dataset.severity ?? "");
      node.hidden = isUnwanted || !matches(text);
    }
    for (const group of document.querySelectorAll<HTMLElement>(".group")) group.hidden = shownIn(group) === 0;
    folds.reveal(search.value.trim() === "" ? undefined : matches);
    report(search.value.trim() !== "" || severities.length > 0);
  }

  function choose(): void {
    apply();
    remember({ filter: search.value, hide: unwanted().join(" ") });
  }

  required("#filters", HTMLElement).addEventListener("input", choose);
  focusOnSlash(search);
  followAddress(() => {
    search.value = recall("filter") ?? "";
    for (const box of boxes) box.checked = !recall("hide")?.split(" ").includes(box.value);
    apply();
  });
  return (query) => {
    search.value = query;
    choose();
    search.scrollIntoView({ block: "nearest" });
  };
}

/** A finding also answers to the paths of the modules that it lists. */
function searchableTexts(): Map<HTMLElement, string> {
  const rows = [...document.querySelectorAll<HTMLElement>(".outcomes tbody tr")];
  const paths = new Map(
    rows.map((row) => [row.querySelector(".subject")?.textContent, row.lastElementChild?.textContent]),
  );
  const textOf = (node: HTMLElement) =>
    [node.textContent, ...[...node.querySelectorAll("dd li > code")].map((name) => paths.get(name.textContent))].join(
      " ",
    );
  return new Map([...document.querySelectorAll<HTMLElement>(ITEMS)].map((node) => [node, textOf(node)]));
}

function shownIn(parent: ParentNode, selector = ITEMS): number {
  return [...parent.querySelectorAll<HTMLElement>(selector)].filter(({ hidden }) => !hidden).length;
}

function report(isFiltered: boolean): void {
  const status = required("#nothing", HTMLElement);
  const rows = shownIn(document, ".outcomes tbody tr");
  status.hidden = !isFiltered || shownIn(document, ".finding") > 0;
  status.textContent = rows > 0 ? `Only the tables match, in ${counted(rows, "row")}.` : "Nothing matches.";
}

/** Opens what is folded over a match, and closes it again once the match is gone. */
class Folds {
  private readonly opened = new Set<HTMLDetailsElement>();

  reveal(matches: ((text: string) => boolean) | undefined): void {
    for (const fold of document.querySelectorAll("details")) {
      const hasMatch = matches && (fold.matches(".outcomes") ? shownIn(fold) > 0 : matches(fold.textContent ?? ""));
      if (hasMatch && !fold.open) {
        fold.open = true;
        this.opened.add(fold);
      } else if (!hasMatch && this.opened.delete(fold)) fold.open = false;
    }
  }
}
