import type { Keywords, Model } from "../state/services.js";
import type { Value } from "../state/values.js";

/** By dotted name, under the module that defines the function. */
export type Models = Readonly<Record<string, Model>>;

/** The same models under each of these modules or classes. */
export function under(owners: readonly string[], members: Models): Models {
  return Object.fromEntries(
    owners.flatMap((owner) => Object.entries(members).map(([name, model]) => [`${owner}.${name}`, model])),
  );
}

export function alike(names: readonly string[], model: Model): Models {
  return Object.fromEntries(names.map((name) => [name, model]));
}

/** An argument that may be given by position or by keyword. */
export function argument(args: readonly Value[], index: number, keywords: Keywords, name: string): Value | undefined {
  return index < args.length ? args[index] : keywords.get(name);
}
