/** The order matters: the tokens up to `Tilde` are those that can begin an expression. */
export enum Token {
  Name,
  Number,
  String,
  OpenParen,
  OpenBracket,
  OpenBrace,
  None,
  True,
  False,
  Ellipsis,
  Lambda,
  Await,
  Not,
  Plus,
  Minus,
  Tilde,

  Star,
  DoubleStar,
  Slash,
  DoubleSlash,
  Percent,
  At,
  ShiftLeft,
  ShiftRight,
  Ampersand,
  Bar,
  Caret,
  /** `==`, `!=`, `<`, `<=`, `>` or `>=`. */
  Comparison,
  /** `+=` and its kin. */
  AugmentedAssign,
  Equals,
  Walrus,
  Arrow,
  Dot,
  Comma,
  Colon,
  Semicolon,
  CloseParen,
  CloseBracket,
  CloseBrace,
  /** A character that no rule of the grammar takes, such as `$`. */
  Stray,

  And,
  As,
  Assert,
  Async,
  Break,
  Class,
  Continue,
  Def,
  Del,
  Elif,
  Else,
  Except,
  Finally,
  For,
  From,
  Global,
  If,
  Import,
  In,
  Is,
  Nonlocal,
  Or,
  Pass,
  Raise,
  Return,
  Try,
  While,
  With,
  Yield,

  // These have no text of their own, so no node ends at one.
  Newline,
  Indent,
  Dedent,
  End,
}

export function startsExpression(token: Token): boolean {
  return token <= Token.Tilde;
}

const KEYWORDS: Readonly<Record<string, Token>> = {
  False: Token.False,
  None: Token.None,
  True: Token.True,
  and: Token.And,
  as: Token.As,
  assert: Token.Assert,
  async: Token.Async,
  await: Token.Await,
  break: Token.Break,
  class: Token.Class,
  continue: Token.Continue,
  def: Token.Def,
  del: Token.Del,
  elif: Token.Elif,
  else: Token.Else,
  except: Token.Except,
  finally: Token.Finally,
  for: Token.For,
  from: Token.From,
  global: Token.Global,
  if: Token.If,
  import: Token.Import,
  in: Token.In,
  is: Token.Is,
  lambda: Token.Lambda,
  nonlocal: Token.Nonlocal,
  not: Token.Not,
  or: Token.Or,
  pass: Token.Pass,
  raise: Token.Raise,
  return: Token.Return,
  try: Token.Try,
  while: Token.While,
  with: Token.With,
  yield: Token.Yield,
};

const OPERATORS: Readonly<Record<string, Token>> = {
  "(": Token.OpenParen,
  "[": Token.OpenBracket,
  "{": Token.OpenBrace,
  ")": Token.CloseParen,
  "]": Token.CloseBracket,
  "}": Token.CloseBrace,
  "+": Token.Plus,
  "-": Token.Minus,
  "~": Token.Tilde,
  "*": Token.Star,
  "**": Token.DoubleStar,
  "/": Token.Slash,
  "//": Token.DoubleSlash,
  "%": Token.Percent,
  "@": Token.At,
  "<<": Token.ShiftLeft,
  ">>": Token.ShiftRight,
  "&": Token.Ampersand,
  "|": Token.Bar,
  "^": Token.Caret,
  "=": Token.Equals,
  ":=": Token.Walrus,
  "->": Token.Arrow,
  ".": Token.Dot,
  ",": Token.Comma,
  ":": Token.Colon,
  ";": Token.Semicolon,
  "!": Token.Stray,
  ...sameToken("== != <> < <= > >=", Token.Comparison),
  ...sameToken("+= -= *= /= //= %= **= @= <<= >>= &= |= ^=", Token.AugmentedAssign),
};

function sameToken(spellings: string, token: Token): Record<string, Token> {
  return Object.fromEntries(spellings.split(" ").map((spelling) => [spelling, token]));
}

/** Recognises words one ASCII character at a time, so that the scanner need not cut a string to look one up. */
interface Trie {
  /** Indexed by `state * 128 + character`. State 0 has left every word behind; a word begins in `TRIE_ROOT`. */
  readonly transitions: Uint8Array;
  readonly tokens: Uint8Array;
}

export const TRIE_ROOT = 1;

function buildTrie(words: Readonly<Record<string, Token>>, otherwise: Token): Trie {
  const transitions = new Uint8Array(256 * 128);
  const tokens = new Uint8Array(256).fill(otherwise);
  let lastState = TRIE_ROOT;
  for (const [word, token] of Object.entries(words)) {
    let state = TRIE_ROOT;
    for (let index = 0; index < word.length; index++) {
      const slot = state * 128 + word.charCodeAt(index);
      state = transitions[slot] || ++lastState;
      transitions[slot] = state;
    }
    tokens[state] = token;
  }
  return { transitions, tokens };
}

export const KEYWORD_TRIE = buildTrie(KEYWORDS, Token.Name);
export const OPERATOR_TRIE = buildTrie(OPERATORS, Token.Stray);
