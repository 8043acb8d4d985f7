/** A seeded source of whole numbers below a bound. */
export function seededRandom(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

const SLIPS = [
  ...'( ) [ ] { } , : ; . = == := * ** + - @ -> ! ? \\ # \' " """ f" b\' 0 1_ x'.split(" "),
  ..."if else elif for in not is lambda yield await async return break def class import from as with try"
    .split(" ")
    .map((word) => ` ${word} `),
  ..."except finally global nonlocal del match case type print None".split(" ").map((word) => ` ${word} `),
  ...["\n", " ", "\t", "\f"],
];

/** Makes one slip of the kind that people make: a token or a line lost, doubled, added or misplaced. */
export function mutate(text: string, random: (bound: number) => number): string {
  const pieces = random(5) === 0 ? text.split(/(?<=\n)/) : (text.match(/\w+|\n| +|[^\w\n ]/g) ?? []);
  const index = random(pieces.length);
  const slip = SLIPS[random(SLIPS.length)] ?? "";
  const other = pieces[random(pieces.length)] ?? "";
  const piece = pieces[index] ?? "";
  pieces[index] = ["", "", slip, slip + piece, other, other + piece][random(6)] ?? "";
  return pieces.join("");
}

/** Top-level statements of a file, short enough for a slip to matter. */
export function excerptsOf(text: string): string[] {
  return text.split(/(?<=\n\n)(?=[a-z@])/).filter((excerpt) => excerpt.length > 40 && excerpt.length < 1500);
}
