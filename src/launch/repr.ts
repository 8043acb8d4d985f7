const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t", " ": " " };

/** Python's `repr` of a string, as its messages quote names and paths. Also a literal that Python reads back. */
export function repr(text: string): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const unprintable = /^[ -~]*$/.test(text) ? /\\/g : /[\\\p{C}\p{Z}]/gu;
  const escaped = text.replace(unprintable, (character) => ESCAPES[character] ?? numericEscape(character));
  return quote + escaped.replaceAll(quote, `\\${quote}`) + quote;
}

function numericEscape(character: string): string {
  const digits = (character.codePointAt(0) ?? 0).toString(16);
  if (digits.length <= 2) return `\\x${digits.padStart(2, "0")}`;
  return digits.length <= 4 ? `\\u${digits.padStart(4, "0")}` : `\\U${digits.padStart(8, "0")}`;
}
