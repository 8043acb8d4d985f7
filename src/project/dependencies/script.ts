// The dependencies in a script's own header (PEP 723).
import { parse, TomlError } from "smol-toml";
import { stringsOf } from "../../environment/tables.js";
import { scriptHeaderOf } from "../../syntax/script-header.js";
import type { Sources } from "../../syntax/sources.js";
import { Manifest, RUNTIME } from "./manifest.js";

/** Undefined for a file without a header. */
export function scriptManifest(sources: Sources, file: string): Manifest | undefined {
  const result = sources.load(file);
  if (result.kind === "unread") return undefined;
  const header = scriptHeaderOf(result.kind === "parsed" ? result.module.source : result.source);
  if (!header) return undefined;
  const text = "\n".repeat(header.line) + (header.kind === "toml" ? header.toml : "");
  const manifest = new Manifest(file, "script", text);
  const refuse = (line: number, reason: string) => {
    manifest.runtime = "computed";
    manifest.problems.push({ file, line, reason: `the script's header is malformed: ${reason}` });
    return manifest;
  };
  if (header.kind === "malformed") return refuse(header.line, header.reason);
  try {
    const data = parse(text);
    manifest.runtime = "listed";
    manifest.requiresPython = stringsOf(data["requires-python"])[0];
    manifest.addList("dependencies", data.dependencies, RUNTIME);
    return manifest;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return refuse(
      error.line,
      `not valid TOML: ${error.message.split("\n")[0]?.replace(/^Invalid TOML document: /, "")}`,
    );
  }
}
