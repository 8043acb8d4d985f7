import { followAddress, recall, remember } from "./address.js";
import { breakable, hasModifier, required } from "./dom.js";
import { cardsAt, countHalfBuilt } from "./stack.js";
import type { Timeline } from "./timeline.js";
import { Tree } from "./tree.js";

/** Opens at the crash or the line in doubt if there is one, since that is what the reader came for. */
export function startStepper(timeline: Timeline): void {
  const { steps } = timeline;
  const last = steps.length - 1;
  const opening = steps[last]?.kind === "crash" || steps[last]?.kind === "stop" ? last : 0;
  const slider = required("#slider", HTMLInputElement);
  const tree = new Tree(timeline, goTo);
  const moves = { first: () => 0, back: () => current - 1, next: () => current + 1, last: () => last };
  const keys = new Map(
    Object.entries({ Home: moves.first, ArrowLeft: moves.back, ArrowRight: moves.next, End: moves.last }),
  );
  let current = 0;

  function show(wanted: number): void {
    const step = steps[wanted];
    if (!step) return;
    current = wanted;
    slider.value = String(current);
    required("#position", HTMLElement).textContent = `Step ${current + 1} of ${last + 1}`;
    const story = required("#story", HTMLElement);
    story.replaceChildren(...breakable(step.story));
    story.className = step.kind;
    document.getElementById("remedy")?.toggleAttribute("hidden", step.kind !== "crash");
    // A button that is really disabled would drop the keyboard's focus.
    for (const [id, move] of Object.entries(moves)) {
      required(`#${id}`, HTMLElement).ariaDisabled = String(move() === current || !steps[move()]);
    }
    tree.show(current);
    const stack = required("#stack", HTMLElement);
    const hasFocus = stack.contains(document.activeElement);
    stack.replaceChildren(...cardsAt(timeline, step, current));
    if (hasFocus) ([...stack.querySelectorAll("summary")].at(-1) ?? stack).focus({ preventScroll: true });
    required("#count", HTMLElement).textContent = String(countHalfBuilt(timeline, step, current));
  }

  function goTo(wanted: number): void {
    show(wanted);
    remember({ step: current === opening ? "" : String(current + 1) });
  }

  for (const [id, move] of Object.entries(moves)) required(`#${id}`, HTMLElement).onclick = () => goTo(move());
  slider.oninput = () => show(slider.valueAsNumber);
  slider.onchange = () => goTo(slider.valueAsNumber);
  document.addEventListener("keydown", (event) => {
    const move = keys.get(event.key);
    if (!move || hasModifier(event) || event.target === tree.search) return;
    event.preventDefault();
    goTo(move());
  });
  followAddress(() => {
    const chosen = Number(recall("step")) - 1;
    show(steps[chosen] ? chosen : opening);
  });
}
