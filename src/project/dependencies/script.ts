// The dependencies in a script's own header (PEP 723).
import { parse, TomlError } from "smol-toml";
import { stringsOf } from "../../environment/tables.js";
import { scriptHeaderOf } from "../../syntax/script-header.js";
import type { Sources } from "../../syntax/sources.js";
import { DependencyFile, RUNTIME } from "./dependency-file.js";

/** Undefined for a file without a header. */
export function scriptDependencies(sources: Sources, file: string): DependencyFile | undefined {
  const result = sources.load(file);
  if (result.kind === "unread") return undefined;
  const header = scriptHeaderOf(result.kind === "parsed" ? result.module.source : result.source);
  if (!header) return undefined;
  const text = "\n".repeat(header.line) + (header.kind === "toml" ? header.toml : "");
  const declared = new DependencyFile(file, "script", text);
  const refuse = (line: number, reason: string) => {
    declared.runtime = "computed";
    declared.problems.push({ file, line, reason: `the script's header is malformed: ${reason}` });
    return declared;
  };
  if (header.kind === "malformed") return refuse(header.line, header.reason);
  try {
    const data = parse(text);
    declared.runtime = "listed";
    declared.requiresPython = stringsOf(data["requires-python"])[0];
    declared.addList("dependencies", data.dependencies, RUNTIME);
    return declared;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return refuse(
      error.line,
      `not valid TOML: ${error.message.split("\n")[0]?.replace(/^Invalid TOML document: /, "")}`,
    );
  }
}
