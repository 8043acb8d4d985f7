// The arguments of one call.

import type { Keywords } from "./services.js";
import type { Value } from "./values.js";

export interface Arguments {
  readonly positional: readonly Value[];
  readonly keywords: Keywords;
  /** Whether a `*` or a `**` gave more arguments, of which nothing is known. */
  readonly hasMore: boolean;
}

export const noKeywords: Keywords = new Map();

export function positional(...values: Value[]): Arguments {
  return { positional: values, keywords: noKeywords, hasMore: false };
}

export function withFirst(first: Value, args: Arguments): Arguments {
  return { positional: [first, ...args.positional], keywords: args.keywords, hasMore: args.hasMore };
}
