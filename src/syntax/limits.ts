/** A larger file is not parsed. */
export const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** Tokens parsed in one go. A tree costs about 50 bytes a token, so this bounds the memory that a file takes. */
export const MAX_TOKENS = 2_000_000;

/** Links in one chain of operators, attributes or `elif`s: each is a level that a reader of the tree recurses into. */
export const MAX_DEPTH = 2000;

/** The text may be valid, but it is past one of our limits or in an encoding that we lack.
 *  The message completes "cannot read FILE: ...". */
export class PastLimit extends Error {}

export function tooDeep(): PastLimit {
  return new PastLimit(`its code is nested more than ${MAX_DEPTH} levels deep`);
}

export function tooManyTokens(): PastLimit {
  return new PastLimit(`it has more than ${MAX_TOKENS / 1e6} million tokens outside its functions`);
}

export function tooLarge(): PastLimit {
  return new PastLimit(`it is larger than ${MAX_FILE_BYTES / 1024 / 1024} MB`);
}
