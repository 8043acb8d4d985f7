/** A shorter word fits on a line of the narrowest column. */
const LONG_WORD = /\S{16,}/g;
const SEPARATOR = /[./_](?=\p{L})/gu;

/** Splits a text where a long path or dotted name may break: after a separator, and not in mid-word. */
export function piecesOf(text: string): string[] {
  const breaks = [...text.matchAll(LONG_WORD)].flatMap((word) =>
    [...word[0].matchAll(SEPARATOR)].map(({ index }) => word.index + index + 1),
  );
  return [0, ...breaks].map((start, index) => text.slice(start, breaks[index]));
}
