// The names on a module's card.
import { button, code, element } from "./dom.js";
import type { NameLife, Step, TimelineModule } from "./timeline.js";

const MAX_NAMES = 7;

/** `asks` is given for the module that the step asks something of. */
export function namesOf({ names, endsAt, result }: TimelineModule, at: number, asks: Step["asks"]): HTMLElement[] {
  if (result === "uncompiled") return [];
  const wanted = asks?.name;
  if (!names && wanted === undefined) return [element("p", "hint", "The names of library code are not tracked.")];
  const lives = names ?? [];
  const present = lives.filter(({ from, until = Infinity }) => from !== null && from <= at && at < until);
  const known = new Set([wanted, ...present.map(({ name }) => name)]);
  const isToCome = ({ name, from, until }: NameLife) =>
    !known.has(name) && until === undefined && (from === null || (from > at && from <= (endsAt ?? from)));
  const sure = chipsOf(
    present.filter((life) => !life.isUncertain),
    "chip",
  );
  const missing = wanted === undefined ? [] : [code("chip wanted", wanted)];
  const rows = {
    Has: names && (sure.length > 0 ? sure : [element("span", "hint", endsAt === at ? "nothing" : "nothing yet")]),
    "May have": chipsOf(
      present.filter((life) => life.isUncertain),
      "chip maybe",
    ),
    "Not yet": [...(asks?.isToCome ? missing : []), ...chipsOf(lives.filter(isToCome), "chip later")],
    Lacks: asks?.isToCome ? [] : missing,
  };
  const cells = Object.entries(rows).flatMap(([label, chips]) =>
    chips?.length ? [element("dt", "", label), element("dd", "", ...chips)] : [],
  );
  return [element("dl", "names", ...cells)];
}

/** Of a long list, shows the end that is nearest to the present step. */
function chipsOf(lives: readonly NameLife[], className: string): HTMLElement[] {
  const chips = lives.map(({ name }) => code(className, name));
  const surplus = chips.length - MAX_NAMES;
  if (surplus <= 1) return chips;
  const isAhead = className.endsWith("later");
  const folded = isAhead ? chips.slice(MAX_NAMES) : chips.slice(0, surplus);
  // The button stays, and so keeps the focus.
  const fold = (isFolded: boolean) => {
    for (const chip of folded) chip.hidden = isFolded;
    more.textContent = isFolded ? `${surplus} more` : "fewer";
    more.ariaExpanded = String(!isFolded);
  };
  const more = button("more", () => fold(more.ariaExpanded === "true"));
  fold(true);
  return isAhead ? [...chips, more] : [more, ...chips];
}
