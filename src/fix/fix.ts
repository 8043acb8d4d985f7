export interface FileEdit {
  readonly path: string;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

export type FixKind = "defining-module" | "into-functions" | "type-checking" | "reorder";

/** A remedy for a crashing cycle that has been tried on a copy. */
export interface Fix {
  /** Of its first step, if it has several. */
  readonly kind: FixKind;
  /** An instruction that a person could follow instead. */
  readonly description: string;
  readonly edits: readonly FileEdit[];
  /** How working code might tell the difference. Such a fix is made only on request. */
  readonly unsafeBecause?: string;
}

/** The words with which a finding offers it. */
export function adviceOf({ description, unsafeBecause }: Fix): string {
  return unsafeBecause === undefined ? description : `${description} (needs --unsafe-fixes: ${unsafeBecause})`;
}
