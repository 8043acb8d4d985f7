// Dependency specifiers (PEP 508), such as `uvicorn[standard]>=0.30; python_version < "3.14"`.

export type MarkerOperand = { readonly variable: string } | { readonly text: string };

export type Marker =
  | { readonly kind: "and" | "or"; readonly operands: readonly Marker[] }
  | {
      readonly kind: "compare";
      readonly left: MarkerOperand;
      readonly operator: string;
      readonly right: MarkerOperand;
    };

export interface Requirement {
  /** As written. */
  readonly name: string;
  /** The normalised name. */
  readonly key: string;
  /** Normalised. */
  readonly extras: readonly string[];
  readonly marker: Marker | undefined;
}

/** The message says what is wrong with the text. Whoever read the text adds where it stands. */
export class RequirementError extends Error {}

/** A name as PEP 503 compares it. */
export function normalisedName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

const NAME = /[a-z\d](?:[\w.-]*[a-z\d])?/iy;
const VERSION_CLAUSE = /(?:===\s*[^\s,;)]+|(?:[=!~<>]=|[<>])\s*v?\d[\w.*+!-]*)/y;
const MARKER_OPERATOR = /===|[=!~<>]=|[<>]|in\b|not\s+in\b/y;
const MARKER_VARIABLE =
  /(?:python_(?:full_)?version|os[._]name|sys[._]platform|platform[._](?:release|system|version|machine|python_implementation)|python_implementation|implementation_(?:name|version)|extra)\b/y;
const MAX_MARKER_DEPTH = 50;

/** Throws a RequirementError. */
export function parseRequirement(text: string): Requirement {
  const reader = new Reader(text);
  const name = reader.expect(NAME, "the name of a package");
  const extras = reader.eat(/\[/y) ? reader.listOf(NAME) : undefined;
  if (extras) reader.expect(/\]/y, 'an extra or "]"');
  if (reader.eat(/@/y)) reader.expect(/\S+?(?=;\s|\s|$)/y, "a URL");
  else skipVersions(reader);
  const marker = reader.eat(/;/y) ? readMarker(reader) : undefined;
  reader.expect(/$/y, marker ? '"and" or "or"' : 'a version such as ">=1.0", or ";" and a marker');
  return { name, key: normalisedName(name), extras: (extras ?? []).map(normalisedName), marker };
}

/** The extras that a marker names: a requirement with one is installed only on request. */
export function extrasIn(marker: Marker | undefined): string[] {
  if (marker?.kind !== "compare") return marker?.operands.flatMap(extrasIn) ?? [];
  const sides = [marker.left, marker.right];
  if (!sides.some((side) => "variable" in side && side.variable === "extra")) return [];
  return sides.flatMap((side) => ("text" in side ? normalisedName(side.text) : []));
}

/** Which version is installed is the installer's business, so versions are only checked for their form. */
function skipVersions(reader: Reader): void {
  const isEnclosed = reader.eat(/\(/y);
  reader.listOf(VERSION_CLAUSE);
  if (isEnclosed) reader.expect(/\)/y, 'a version or ")"');
}

function readMarker(reader: Reader, depth = 0): Marker {
  if (depth > MAX_MARKER_DEPTH) throw new RequirementError("its marker has too many nested parentheses");
  const chain = (kind: "and" | "or", word: RegExp, readOperand: () => Marker): Marker => {
    const operands: [Marker] = [readOperand()];
    while (reader.eat(word)) operands.push(readOperand());
    return operands.length > 1 ? { kind, operands } : operands[0];
  };
  const readTerm = (): Marker => {
    if (!reader.eat(/\(/y)) return readComparison(reader);
    const inner = readMarker(reader, depth + 1);
    reader.expect(/\)/y, '")"');
    return inner;
  };
  return chain("or", /or\b/y, () => chain("and", /and\b/y, readTerm));
}

function readComparison(reader: Reader): Marker {
  const left = readOperand(reader);
  const operator = reader.expect(MARKER_OPERATOR, 'an operator such as "=="').replace(/\s+/, " ");
  return { kind: "compare", left, operator, right: readOperand(reader) };
}

function readOperand(reader: Reader): MarkerOperand {
  const quoted = reader.eat(/"[^"]*"|'[^']*'/y);
  if (quoted !== undefined) return { text: quoted.slice(1, -1) };
  return { variable: reader.expect(MARKER_VARIABLE, "a marker variable or a quoted string").replace(".", "_") };
}

/** Takes sticky patterns off the front of a text, and skips the blanks between them. */
class Reader {
  private rest: string;

  constructor(text: string) {
    this.rest = text.trim();
  }

  eat(pattern: RegExp): string | undefined {
    pattern.lastIndex = 0;
    const token = pattern.exec(this.rest)?.[0];
    if (token !== undefined) this.rest = this.rest.slice(token.length).trimStart();
    return token;
  }

  expect(pattern: RegExp, description: string): string {
    const token = this.eat(pattern);
    if (token !== undefined) return token;
    throw new RequirementError(`expected ${description} ${this.rest ? `at "${this.rest}"` : "at the end"}`);
  }

  /** Separated by commas. */
  listOf(pattern: RegExp): string[] {
    const items: string[] = [];
    for (let item = this.eat(pattern); item !== undefined; item = this.eat(/,/y) && this.eat(pattern)) items.push(item);
    return items;
  }
}
