import { followAddress, recall, remember } from "./address.js";
import { button, counted, element, focusOnSlash, matcherOf, required } from "./dom.js";
import type { Timeline, TimelineModule } from "./timeline.js";

const LABELS = {
  waiting: "",
  unreached: "may follow",
  running: "running",
  paused: "paused",
  done: "done",
  exited: "exits",
  failed: "failed",
  uncompiled: "does not compile",
  crashed: "crashes",
  doubted: "in doubt",
};

/** The modules in the order in which they begin, each with its state at the current step. */
export class Tree {
  readonly search = required("#search", HTMLInputElement);
  private readonly list = required("#tree", HTMLElement);
  private readonly rows;
  private current = 0;

  constructor(
    private readonly timeline: Timeline,
    goTo: (step: number) => void,
  ) {
    this.rows = timeline.modules.map((module) => {
      const [title, state] = [element("code", "", module.title), element("span", "state")];
      const choice = button("", () => goTo(module.beginsAt ?? timeline.steps.length - 1), title, state);
      choice.title = module.file;
      choice.style.setProperty("--depth", String(module.depth));
      return { module, item: element("li", "", choice), choice, title, state };
    });
    for (const { item } of this.rows) this.list.append(item);
    this.list.onkeydown = this.search.onkeydown = (event) => this.moveBy(event);
    this.search.oninput = () => {
      this.filter();
      remember({ find: this.search.value });
    };
    focusOnSlash(this.search);
    followAddress(() => {
      this.search.value = recall("find") ?? "";
      this.filter();
    });
  }

  show(at: number): void {
    const { steps, frames } = this.timeline;
    const hasFocus = this.list.contains(document.activeElement);
    this.current = frames[steps[at]?.frame ?? -1]?.module ?? -1;
    for (const [index, { module, choice, state }] of this.rows.entries()) {
      const name = this.stateOf(module, index === this.current, at);
      if (choice.className !== name) state.textContent = LABELS[name];
      choice.className = name;
      choice.ariaCurrent = index === this.current ? "step" : null;
    }
    const stop = this.settle();
    if (hasFocus) stop?.focus({ preventScroll: true });
  }

  private stateOf({ beginsAt, endsAt, result }: TimelineModule, isCurrent: boolean, at: number): keyof typeof LABELS {
    const kind = isCurrent && this.timeline.steps[at]?.kind;
    if (beginsAt === null) return "unreached";
    if (at < beginsAt) return "waiting";
    if (kind === "crash" && result !== "uncompiled") return "crashed";
    if (kind === "stop") return "doubted";
    if (endsAt !== null && at >= endsAt) return result;
    return isCurrent ? "running" : "paused";
  }

  private filter(): void {
    const query = this.search.value.trim();
    const matches = matcherOf(query);
    for (const { module, item } of this.rows) item.hidden = !matches(`${module.title} ${module.file}`);
    this.list.classList.toggle("filtered", query !== "");
    const count = this.rows.filter(({ item }) => !item.hidden).length;
    required("#matches", HTMLElement).textContent = query && `${count} of ${counted(this.rows.length, "file")}`;
    this.settle();
  }

  /** The arrows go to the file above or below. Enter, in the search, goes round the matches. */
  private moveBy(event: KeyboardEvent): void {
    const isEnter = event.key === "Enter" && event.target === this.search;
    if (!isEnter && event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    const isOpen = ({ item, module }: (typeof this.rows)[number]) => !item.hidden && module.beginsAt !== null;
    const above = this.rows.slice(0, Math.max(this.current, 0)).findLast(isOpen);
    const below = this.rows.slice(this.current + 1).find(isOpen);
    const row = event.key === "ArrowUp" ? above : (below ?? (isEnter ? this.rows.find(isOpen) : undefined));
    row?.choice.click();
  }

  /** Brings the current row into sight, and makes it the tree's one stop for the Tab key. */
  private settle(): HTMLElement | undefined {
    const current = this.rows[this.current];
    const row = current && !current.item.hidden ? current : this.rows.find(({ item }) => !item.hidden);
    for (const { choice } of this.rows) choice.tabIndex = choice === row?.choice ? 0 : -1;
    if (row) this.reveal(row.title.getBoundingClientRect(), row.state.getBoundingClientRect().right);
    return row?.choice;
  }

  /** Scrolls the list alone: `scrollIntoView` would move the page too. */
  private reveal({ top, bottom, left }: DOMRect, right: number): void {
    const { list } = this;
    const view = list.getBoundingClientRect();
    if (top < view.top || bottom > view.top + list.clientHeight)
      list.scrollTop += top - view.top - list.clientHeight / 2;
    const room = Math.max(list.clientWidth - (right - left), 0);
    if (left < view.left || left > view.left + room) list.scrollLeft += left - view.left - room / 2;
  }
}
