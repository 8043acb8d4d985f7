// What an archive takes from a distribution's metadata.
import { type Distribution, recordedName } from "../environment/distributions.js";
import { filesBelow } from "./walk.js";

/** The installer's notes on this machine, which mean nothing in an archive and would make two archives differ. */
const LOCAL_METADATA =
  /^(INSTALLER|REQUESTED|RECORD|SOURCES\.txt|direct_url\.json|installed-files\.txt|\w+_(cache|build)\.json)$/;

export function licenceOf(distribution: Distribution): string | undefined {
  const classified = distribution.fields("Classifier").filter((text) => text.startsWith("License ::"));
  const named = distribution.fields("License").filter((text) => text.length < 40 && text !== "UNKNOWN");
  return distribution.fields("License-Expression")[0] ?? classified[0]?.split(":: ").at(-1) ?? named[0];
}

export function metadataFilesOf(distribution: Distribution): string[] {
  const { tree, metadataName } = distribution;
  const folder = distribution.pathOf(metadataName);
  if (tree.kindOf(folder) === "file") return [metadataName];
  const names = filesBelow(tree, folder).filter((name) => !LOCAL_METADATA.test(name));
  return names.map((name) => `${metadataName}/${name}`);
}

/** Its RECORD, cut down to the files that are packed. */
export function packedRecordOf(distribution: Distribution, isPacked: (name: string) => boolean): string {
  const kept = distribution.lines("RECORD").filter((line) => isPacked(recordedName(line)));
  return `${[...kept.sort(), `${distribution.metadataName}/RECORD,,`].join("\n")}\n`;
}
