import { element, required } from "./dom.js";
import type { Timeline, TimelineModule } from "./timeline.js";

const LABELS = {
  waiting: "",
  running: "running",
  paused: "paused",
  done: "done",
  failed: "failed",
  crashed: "crashes",
};

/** The modules in the order in which they begin, each with its state at the current step. */
export class Tree {
  private readonly list = required("#tree", HTMLElement);
  private readonly rows;

  constructor(
    private readonly timeline: Timeline,
    goTo: (step: number) => void,
  ) {
    const depths: number[] = [];
    this.rows = timeline.modules.map((module) => {
      const depth = module.importer ? (depths[module.importer.module] ?? 0) + 1 : 0;
      depths.push(depth);
      const state = element("span", "state");
      const button = element("button", "", element("code", "", titleOf(module)), state);
      button.title = module.file;
      button.style.setProperty("--depth", String(depth));
      button.onclick = () => goTo(module.beginsAt);
      return { module, button, state };
    });
    for (const { button } of this.rows) this.list.append(element("li", "", button));
    this.list.onkeydown = (event) => {
      const offset = Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp");
      if (offset === 0) return;
      event.preventDefault();
      this.rows[this.rows.findIndex(({ button }) => button === event.target) + offset]?.button.click();
    };
  }

  show(at: number): void {
    const hasFocus = this.list.contains(document.activeElement);
    const current = this.timeline.steps[at]?.module ?? 0;
    for (const [index, { module, button, state }] of this.rows.entries()) {
      const name = this.stateOf(module, index === current, at);
      if (button.className !== name) state.textContent = LABELS[name];
      button.className = name;
      button.ariaCurrent = index === current ? "step" : null;
      // The tree is one stop for the Tab key, however long it is.
      button.tabIndex = index === current ? 0 : -1;
    }
    const button = this.rows[current]?.button;
    if (hasFocus) button?.focus({ preventScroll: true });
    if (button) this.reveal(button);
  }

  private stateOf(
    { beginsAt, endsAt, hasFailed }: TimelineModule,
    isCurrent: boolean,
    at: number,
  ): keyof typeof LABELS {
    if (at < beginsAt) return "waiting";
    if (endsAt !== null && at >= endsAt) return hasFailed ? "failed" : "done";
    if (!isCurrent) return "paused";
    return this.timeline.steps[at]?.kind === "crash" ? "crashed" : "running";
  }

  /** Scrolls the list alone: `scrollIntoView` would move the page too. */
  private reveal(button: HTMLElement): void {
    const { list } = this;
    const isInView =
      button.offsetTop >= list.scrollTop &&
      button.offsetTop + button.offsetHeight <= list.scrollTop + list.clientHeight;
    if (!isInView) list.scrollTop = button.offsetTop - list.clientHeight / 2;
  }
}

/** People know their main program by its file. */
export function titleOf({ name, file }: TimelineModule): string {
  return name === "__main__" && file ? file : name;
}
