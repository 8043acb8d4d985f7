// What `pack` reports. Plain data: this is also its JSON.
import type { Finding } from "../rules/finding.js";

export interface PackedFile {
  /** In the archive. */
  readonly name: string;
  readonly kind: "bootstrap" | "module" | "data" | "dependency" | "metadata" | "bytecode";
  /** Null for what `pack` wrote. */
  readonly source: string | null;
  readonly reason: string;
}

export interface PackedDistribution {
  readonly name: string;
  readonly version: string;
  readonly licence: string | null;
  readonly reason: string;
}

export interface LeftOut {
  /** A module, a distribution, or a file by the name that it would have had. */
  readonly name: string;
  readonly kind: "excluded" | "external" | "missing" | "native" | "outside" | "secret" | "undeclared" | "unreadable";
  readonly reason: string;
  /** The option that would pack it, as words. */
  readonly remedy?: readonly string[];
}

export interface DynamicImport {
  /** In the archive. */
  readonly file: string;
  readonly line: number;
  /** The call's source. */
  readonly call: string;
  /** The package that the imported name lies in, where the call tells. */
  readonly package: string | null;
  /** The dependency that makes the call. All of its own modules are packed. */
  readonly distribution: string | null;
}

/** Why no archive that works can be written. */
export interface Obstacle {
  readonly message: string;
  readonly help: string;
}

export interface Verdict {
  readonly status: "ok" | "fails" | "unknown";
  readonly reason: string | null;
}

export interface PackResult {
  readonly version: 1;
  /** Null where nothing was written: then there is an obstacle or a finding. */
  readonly archive: { readonly file: string; readonly size: number; readonly isSealed: boolean } | null;
  readonly files: readonly PackedFile[];
  readonly distributions: readonly PackedDistribution[];
  readonly leftOut: readonly LeftOut[];
  readonly dynamicImports: readonly DynamicImport[];
  readonly warnings: readonly string[];
  readonly obstacles: readonly Obstacle[];
  /** The errors of the launch, or of the archive's. */
  readonly findings: readonly Finding[];
  /** The archive's own launch, simulated in an empty environment. Null where it did not come to that. */
  readonly trial: Verdict | null;
}
