import { hasModifier, required } from "./dom.js";
import { cardsAt } from "./stack.js";
import type { Timeline } from "./timeline.js";
import { Tree } from "./tree.js";

/** Opens at the crash if there is one, since that is what the reader came for. */
export function startStepper(timeline: Timeline): void {
  const last = timeline.steps.length - 1;
  const slider = required("#slider", HTMLInputElement);
  const tree = new Tree(timeline, goTo);
  const moves = { first: () => 0, back: () => current - 1, next: () => current + 1, last: () => last };
  const keys = new Map(
    Object.entries({ Home: moves.first, ArrowLeft: moves.back, ArrowRight: moves.next, End: moves.last }),
  );
  let current = 0;

  function goTo(wanted: number): void {
    const step = timeline.steps[wanted];
    if (!step) return;
    current = wanted;
    slider.value = String(current);
    required("#position", HTMLElement).textContent = `Step ${current + 1} of ${last + 1}`;
    const story = required("#story", HTMLElement);
    story.textContent = step.story;
    story.className = step.kind;
    document.getElementById("remedy")?.toggleAttribute("hidden", step.kind !== "crash");
    // A button that is really disabled would drop the keyboard's focus.
    for (const [id, move] of Object.entries(moves)) {
      required(`#${id}`, HTMLElement).ariaDisabled = String(move() === current || !timeline.steps[move()]);
    }
    tree.show(current);
    const stack = required("#stack", HTMLElement);
    stack.replaceChildren(...cardsAt(timeline, current));
    required("#count", HTMLElement).textContent = String(stack.querySelectorAll(".card:not(.done, .failed)").length);
    stack.scrollTop = stack.scrollHeight;
  }

  for (const [id, move] of Object.entries(moves)) required(`#${id}`, HTMLElement).onclick = () => goTo(move());
  slider.oninput = () => goTo(slider.valueAsNumber);
  document.addEventListener("keydown", (event) => {
    const move = keys.get(event.key);
    if (!move || hasModifier(event)) return;
    event.preventDefault();
    goTo(move());
  });
  goTo(timeline.steps[last]?.kind === "crash" ? last : 0);
}
