import { readFileSync } from "node:fs";
import { assetPath } from "../../files/assets.js";
import type { Launch } from "../../launch/launch.js";
import { UsageError } from "../../support/errors.js";
import type { Prelude } from "../launch/instructions.js";
import { type Opening, open } from "./format.js";
import { type KeyOptions, readKey, withoutKey } from "./key.js";
import type { SealedFile } from "./signature.js";

export interface Unsealed {
  /** Without the key among its variables. */
  readonly launch: Launch;
  /** The importer and the archive's contents, for the agent to hand over in memory. */
  readonly prelude: Prelude;
}

/** Verifies and decrypts a launch's target, or refuses it. */
export function unseal(launch: Launch, { path, bytes }: SealedFile, options: KeyOptions): Unsealed {
  const { environment } = launch;
  const key = readKey(options, environment.variables);
  const opening = open(bytes, key);
  if (opening.kind !== "opened") throw new UsageError(`cannot open the sealed archive ${path}: ${refusal(opening)}`);
  return {
    launch: { ...launch, environment: { ...environment, variables: withoutKey(environment.variables, key) } },
    prelude: {
      source: readFileSync(assetPath("python", "sealed_importer.py"), "utf8"),
      data: Buffer.concat([Buffer.from(`${path}\0`), opening.contents]),
    },
  };
}

function refusal(opening: Exclude<Opening, { kind: "opened" }>): string {
  switch (opening.kind) {
    case "unknown-version":
      return `it has format version ${opening.version}, so it needs a later mainspring or is damaged`;
    case "wrong-key":
      return "wrong key: it was sealed with another, unless its header is damaged";
    case "cut":
      return "it is cut short, or its end is damaged";
    case "altered":
      return "it is damaged, or was changed after it was sealed";
  }
}
