import type { Alias, Import, ImportFrom } from "../ast.js";
import type { Parser } from "../parser.js";
import { Token } from "../tokens.js";

/** At `import` or `from`. `start` is earlier for a lazy import. */
export function parseImportStatement(p: Parser, start: number): Import | ImportFrom {
  return p.token === Token.Import ? parseImport(p, start) : parseImportFrom(p, start);
}

function parseImport(p: Parser, start: number): Import {
  const isLazy = start !== p.start;
  p.next();
  checkNamesFollow(p);
  const names = [parseAlias(p, parseDottedName)];
  while (p.eat(Token.Comma)) names.push(parseAlias(p, parseDottedName));
  if (p.token === Token.From) throw p.mistakeSince(12, start, "Did you mean to use 'from ... import ...' instead?");
  return { kind: "Import", start, end: p.previousEnd, names, isLazy };
}

function parseImportFrom(p: Parser, start: number): ImportFrom {
  const isLazy = start !== p.start;
  let level = 0;
  for (p.next(); p.token === Token.Dot || p.token === Token.Ellipsis; p.next()) level += p.end - p.start;
  const module = level > 0 && p.token === Token.Import ? "" : parseDottedName(p);
  p.expect(Token.Import);
  const names = parseImportedNames(p);
  return { kind: "ImportFrom", start, end: p.previousEnd, module, level, names, isLazy };
}

function parseImportedNames(p: Parser): Alias[] {
  const { start, end } = p;
  if (p.eat(Token.Star)) return [{ start, end, name: "*", asName: undefined }];
  checkNamesFollow(p);
  const isParenthesized = p.eat(Token.OpenParen);
  const names = [parseAlias(p, parseName)];
  while (p.eat(Token.Comma) && p.token !== Token.CloseParen) {
    if (p.token === Token.Newline) {
      throw p.mistake(p.start, "trailing comma not allowed without surrounding parentheses");
    }
    names.push(parseAlias(p, parseName));
  }
  if (isParenthesized) p.expect(Token.CloseParen);
  return names;
}

function checkNamesFollow(p: Parser): void {
  if (p.token === Token.Newline) throw p.mistakeSince(13, p.start, "Expected one or more names after 'import'");
}

function parseAlias(p: Parser, parseImported: (parser: Parser) => string): Alias {
  const start = p.start;
  const name = parseImported(p);
  const asName = p.eat(Token.As) ? p.name() : undefined;
  return { start, end: p.previousEnd, name, asName };
}

function parseName(p: Parser): string {
  return p.name();
}

function parseDottedName(p: Parser): string {
  let name = p.name();
  while (p.eat(Token.Dot)) name += `.${p.name()}`;
  return name;
}
