import { breakable, button, code, element } from "./dom.js";
import { namesOf } from "./names.js";
import type { Frame, QuotedLine, Step, Timeline } from "./timeline.js";

/** A longer stack is folded, but for its ends and the module that is asked for something. */
const MAX_CARDS = 6;
const OPEN_CARDS = 3;

/** Outermost first, as in a traceback. */
function stackOf({ frames }: Timeline, step: Step): Frame[] {
  const stack: Frame[] = [];
  for (let frame = frames[step.frame ?? -1]; frame; frame = frames[frame.caller ?? -1]) stack.unshift(frame);
  return stack;
}

export function countHalfBuilt(timeline: Timeline, step: Step, at: number): number {
  const isOpen = ({ module }: Frame) => timeline.modules[module ?? -1]?.endsAt !== at;
  return stackOf(timeline, step).filter((frame) => frame.isBody && isOpen(frame)).length;
}

/** A card for each module and function that is executing. */
export function cardsAt(timeline: Timeline, step: Step, at: number): HTMLElement[] {
  const stack = stackOf(timeline, step);
  if (stack.length === 0) return [element("p", "hint", "No module is executing.")];
  const last = stack.length - 1;
  const asked = stack.findIndex(({ module, isBody }) => isBody && module === step.asks?.module);
  const cards = stack.map((frame, depth) => {
    const card = cardOf(timeline, frame, depth === last ? step : undefined);
    const module = frame.isBody ? timeline.modules[frame.module ?? -1] : undefined;
    if (module) card.append(...namesOf(module, at, depth === asked ? step.asks : undefined));
    // With only these two open, both are in sight.
    card.open = asked >= 0 ? depth === asked || depth === last : last - depth < OPEN_CARDS;
    return card;
  });
  return cards.length <= MAX_CARDS ? cards : foldedAround(cards, (card) => card.open || card === cards[0]);
}

function foldedAround(
  cards: readonly HTMLDetailsElement[],
  isKept: (card: HTMLDetailsElement) => boolean,
): HTMLElement[] {
  const runs: HTMLDetailsElement[][] = [];
  for (const [index, card] of cards.entries()) {
    const before = cards[index - 1];
    if (before && !isKept(before) && !isKept(card)) runs.at(-1)?.push(card);
    else runs.push([card]);
  }
  return runs.flatMap((run): HTMLElement[] => {
    if (run.length === 1) return run;
    const unfold = () => {
      more.replaceWith(...run);
      run[0]?.querySelector("summary")?.focus();
    };
    const more = button("fold", unfold, `${run.length} more paused`);
    return [more];
  });
}

/** `step` is given for the innermost frame. */
function cardOf(timeline: Timeline, frame: Frame, step: Step | undefined): HTMLDetailsElement {
  const { title, file, at, module } = frame;
  const isMain = title === file && module !== null;
  const waiting = module === null && frame.caller === null ? "names the next module" : "paused";
  const [state, label] = step ? stateAt(timeline, frame, step) : ["paused", `${waiting} at line ${at?.line}`];
  const heading = element(
    "summary",
    "",
    code("", title),
    element("span", "state", label),
    " ",
    element("span", "file", ...breakable(isMain ? "__main__" : file), step && at && !isMain && `:${at.line}`),
  );
  return element("details", `card ${state}`, heading, at && element("pre", "source", ...at.quote.map(lineOf)));
}

function stateAt({ modules }: Timeline, { module, at }: Frame, { kind }: Step): [state: string, label: string] {
  if (at?.column !== undefined) return ["crashed", `does not compile at line ${at.line}, column ${at.column}`];
  if (kind === "crash") return ["crashed", "crashes here"];
  if (kind === "stop") return ["doubted", `in doubt at line ${at?.line}`];
  if (kind !== "end") return ["running", "running"];
  const result = modules[module ?? -1]?.result ?? "done";
  return [result, result === "done" ? "just finished" : result];
}

function lineOf({ number, parts: [before, marked, after] }: QuotedLine): HTMLElement {
  const text = element(
    "span",
    "",
    ...breakable(before),
    marked && element("mark", "", ...breakable(marked)),
    ...breakable(after),
  );
  return element("span", "line", element("span", "number", String(number ?? "")), text);
}
