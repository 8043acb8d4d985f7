export enum Char {
  Tab = 9,
  LineFeed = 10,
  FormFeed = 12,
  Space = 32,
  Bang = 33,
  DoubleQuote = 34,
  Hash = 35,
  SingleQuote = 39,
  OpenParen = 40,
  CloseParen = 41,
  Dot = 46,
  Zero = 48,
  Nine = 57,
  Colon = 58,
  Less = 60,
  Equals = 61,
  Greater = 62,
  OpenBracket = 91,
  Backslash = 92,
  CloseBracket = 93,
  OpenBrace = 123,
  CloseBrace = 125,
  FirstWide = 128,
}

export enum CharClass {
  Operator,
  Letter,
  Digit,
  Blank,
  LineFeed,
  Quote,
  Hash,
  Backslash,
  Open,
  Close,
  /** Beyond ASCII: outside a string or a comment it can only belong to a name. */
  Wide,
}

/** Indexed by UTF-16 code unit. */
export const CHAR_CLASS = new Uint8Array(0x10000).fill(CharClass.Wide, Char.FirstWide);

for (const [charClass, characters] of [
  [CharClass.Letter, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"],
  [CharClass.Digit, "0123456789"],
  [CharClass.Blank, " \t\f"],
  [CharClass.LineFeed, "\n"],
  [CharClass.Quote, "'\""],
  [CharClass.Hash, "#"],
  [CharClass.Backslash, "\\"],
  [CharClass.Open, "([{"],
  [CharClass.Close, ")]}"],
] as const) {
  for (const character of characters) CHAR_CLASS[character.charCodeAt(0)] = charClass;
}

export function isDigit(code: number): boolean {
  return code >= Char.Zero && code <= Char.Nine;
}

export function isNamePart(code: number): boolean {
  const charClass = CHAR_CLASS[code];
  return charClass === CharClass.Letter || charClass === CharClass.Digit || charClass === CharClass.Wide;
}

export function closes(closer: number, opener: number): boolean {
  return closer === opener + (opener === Char.OpenParen ? 1 : 2);
}

/** The line of an offset, for the messages that name another line than their own. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
