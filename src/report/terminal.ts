// What it takes to show other people's text on a terminal.
import { isAbsolute, relative, sep } from "node:path";
import picocolors from "picocolors";

export type Colors = ReturnType<typeof picocolors.createColors>;

export const noColors: Colors = picocolors.createColors(false);

/** Colours for a terminal and none for a pipe, unless NO_COLOR or FORCE_COLOR says otherwise. */
export function colorsFor(stream: { readonly isTTY?: boolean }, variables = process.env): Colors {
  if (variables.NO_COLOR) return noColors;
  if (variables.FORCE_COLOR) return picocolors.createColors(variables.FORCE_COLOR !== "0");
  return picocolors.createColors(stream.isTTY === true && variables.TERM !== "dumb");
}

const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** One line of text, with every character that could steer a terminal or reorder the line written as Python would. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const digits = character.charCodeAt(0).toString(16);
    const escaped = digits.length <= 2 ? `\\x${digits.padStart(2, "0")}` : `\\u${digits.padStart(4, "0")}`;
    return SHORT_ESCAPES[character] ?? escaped;
  });
}

/** JSON whose strings hold the same values, but no raw character that `printable` would escape. */
export function printableJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(UNPRINTABLE, (character) =>
    character === "\n" ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;
const DOUBLE_WIDTH =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

/** The number of terminal cells that printable text fills. */
export function displayWidth(text: string): number {
  let width = 0;
  for (const character of text) width += ZERO_WIDTH.test(character) ? 0 : DOUBLE_WIDTH.test(character) ? 2 : 1;
  return width;
}

/** A printable path, relative where it lies below the working folder. */
export function displayPath(path: string, cwd: string): string {
  if (!isAbsolute(path)) return printable(path);
  const below = relative(cwd, path);
  return printable(below.split(sep)[0] === ".." || isAbsolute(below) ? path : below || ".");
}
