import { element } from "./dom.js";
import type { Line, Step, Timeline, TimelineModule } from "./timeline.js";
import { titleOf } from "./tree.js";

const OPEN_CARDS = 3;
const MAX_NAMES = 7;

interface Frame {
  readonly index: number;
  readonly module: TimelineModule;
  readonly line: Line | undefined;
}

/** A card for each module that has begun and not ended, outermost first, as in a traceback. */
export function cardsAt({ modules, steps }: Timeline, at: number): HTMLElement[] {
  const step = steps[at];
  const frames: Frame[] = [];
  for (let index = step?.module ?? -1, line = step?.line, module = modules[index]; module; module = modules[index]) {
    frames.unshift({ index, module, line });
    index = module.importer?.module ?? -1;
    line = module.importer?.line;
  }
  if (!step || frames.length === 0) return [element("p", "hint", "No module is executing.")];
  return frames.map((frame, depth) => cardOf(frame, step, at, frames.length - depth <= OPEN_CARDS));
}

function cardOf({ index, module, line }: Frame, step: Step, at: number, isNear: boolean): HTMLElement {
  const isAsked = step.asks?.module === index;
  const [state, label] = stateOf(step, index, module, line);
  const heading = element(
    "summary",
    "",
    element("code", "", titleOf(module)),
    element("span", "state", label),
    element("span", "file", titleOf(module) === module.file ? "__main__" : module.file),
  );
  const source = line && element("pre", "source", element("span", "number", String(line.number)), line.text);
  const card = element(
    "details",
    `card ${state}`,
    heading,
    source,
    namesOf(module, at, isAsked ? step.asks?.name : undefined),
  );
  card.open = isNear || isAsked;
  return card;
}

function stateOf(step: Step, index: number, module: TimelineModule, line: Line | undefined): [string, string] {
  if (step.module !== index) return ["paused", `paused${line ? ` at line ${line.number}` : ""}`];
  if (step.kind === "crash") return ["crashed", "crashes here"];
  if (step.kind !== "end") return ["running", "running"];
  return module.hasFailed ? ["failed", "failed"] : ["done", "just finished"];
}

function namesOf({ names, endsAt }: TimelineModule, at: number, wanted: string | undefined): HTMLElement | undefined {
  if (!names) return element("p", "hint", "The names of library code are not tracked.");
  if (names.length === 0 && wanted === undefined) return undefined;
  const has = (since: number | null) => since !== null && since <= at;
  const defined = names.filter(([, since]) => has(since)).map(([name]) => name);
  const later =
    endsAt === at ? [] : names.filter(([name, since]) => !has(since) && name !== wanted).map(([name]) => name);
  const missing = wanted === undefined ? [] : [element("code", "chip wanted", wanted)];
  const list = element("dl", "names", element("dt", "", "Has"), element("dd", "", ...chipsOf(defined, true)));
  if (defined.length === 0) list.lastElementChild?.append(element("span", "hint", "nothing yet"));
  if (missing.length + later.length > 0) {
    list.append(element("dt", "", "Not yet"), element("dd", "", ...missing, ...chipsOf(later, false)));
  }
  return list;
}

/** Of a long list, shows the end that is nearest to the present step. */
function chipsOf(names: readonly string[], isDefined: boolean): HTMLElement[] {
  const chips = names.map((name) => element("code", isDefined ? "chip" : "chip later", name));
  const surplus = chips.length - MAX_NAMES;
  if (surplus <= 1) return chips;
  const more = element("button", "more", `${surplus} more`);
  const folded = chips.splice(isDefined ? 0 : MAX_NAMES, surplus, more);
  more.onclick = () => more.replaceWith(...folded);
  return chips;
}
