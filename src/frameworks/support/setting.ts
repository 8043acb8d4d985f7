// A value that a project gives to a framework, and the way back from each of its strings to the source.
import { bindingsOnImport } from "../../facts/bindings.js";
import { stringOf } from "../../facts/expressions.js";
import { isLiteralTable, type Literal } from "../../facts/literals.js";
import { expressionsIn, statementsIn } from "../../facts/statements.js";
import { mayMention } from "../../facts/uses.js";
import type { Data, Place } from "../../simulate/result.js";
import type { Span } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { Written } from "../adapter.js";

/** Where a value came from. */
export interface Origin {
  /** The files that may have written it, the likeliest first. */
  readonly modules: readonly ParsedModule[];
  /** The statements that have to do with it. The first stands for a string that is computed. */
  readonly places: readonly [Place, ...Place[]];
}

export class Setting {
  constructor(
    private readonly data: Data,
    private readonly origin: Origin,
    /** False below a container that may have been changed out of our sight. */
    private readonly isExact = true,
  ) {}

  /** The values below a path of keys. `*` stands for every item of a list, and every value of a dict. */
  at(...keys: readonly string[]): Setting[] {
    const [key, ...rest] = keys;
    return key === undefined ? [this] : this.children(key).flatMap((child) => child.at(...rest));
  }

  /** The strings among them. */
  texts(...keys: readonly string[]): Written[] {
    return this.at(...keys).flatMap(({ data, origin, isExact }) =>
      typeof data === "string" ? written(data, origin, isExact) : [],
    );
  }

  /** The value itself if it is a string, else its items. */
  oneOrMany(): Written[] {
    return [...this.texts(), ...this.texts("*")];
  }

  /** Its text, if it is a string or a `Path`. */
  get text(): string | undefined {
    const { data } = this;
    if (typeof data === "string") return data;
    return typeof data === "object" && data?.kind === "path" ? data.text : undefined;
  }

  private children(key: string): Setting[] {
    const { data } = this;
    if (typeof data !== "object" || (data?.kind !== "list" && data?.kind !== "dict")) return [];
    const entries = data.kind === "dict" ? data.entries : data.items.map((item, index) => [`${index}`, item] as const);
    return entries
      .filter(([name]) => key === "*" || name === key)
      .map(([, value]) => new Setting(value, this.origin, this.isExact && data.isExact));
  }
}

/** A string that is written outside every `if` counts, even where the rest of its list is in doubt. */
function written(text: string, { modules, places }: Origin, isExact: boolean): Written {
  // Adjacent literals are one string that the text does not spell, as where a comma is missing.
  const mayHold = (module: ParsedModule) =>
    places.some(({ source }) => source === module.source) || mayMention(module, text);
  const literals = modules.filter(mayHold).flatMap((module) =>
    statementsIn(module, text)
      .flatMap((fact) => expressionsIn(fact, "Constant"))
      .filter(({ node }) => stringOf(node) === text)
      .map(({ node, isConditional }) => ({ at: placeOf(module, node), isConditional })),
  );
  const isAmongPlaces = ({ source, start }: Place) =>
    places.some((place) => place.source === source && place.start <= start && start < place.end);
  const literal = literals.findLast(({ at }) => isAmongPlaces(at)) ?? literals[0];
  return { text, at: literal?.at ?? places[0], isCertain: isExact || literal?.isConditional === false };
}

export function dataOf(literal: Literal): Data {
  if (literal === undefined) return { kind: "unknown" };
  if (isLiteralTable(literal)) {
    return {
      kind: "dict",
      entries: Object.entries(literal).map(([key, value]) => [key, dataOf(value)]),
      isExact: true,
    };
  }
  return typeof literal === "object" && literal ? { kind: "list", items: literal.map(dataOf), isExact: true } : literal;
}

export function placeOf({ source }: ParsedModule, { start, end }: Span): Place {
  return { source, start, end };
}

/** The string that a module's last word on a name, outside every `if`, assigns to it. */
export function assignedText(module: ParsedModule, name: string): Written | undefined {
  const statement = bindingsOnImport(module).get(name)?.at(-1);
  if (statement?.kind !== "Assign" || !module.body.includes(statement)) return undefined;
  const text = stringOf(statement.value);
  return text === undefined ? undefined : { text, at: placeOf(module, statement.value), isCertain: true };
}
