// The facts of a file by its path. One that does not parse has none.
import type { ParsedModule } from "../syntax/module.js";
import type { Sources } from "../syntax/sources.js";
import { type ImportFact, importsIn } from "./imports.js";

export function parsedModule(sources: Sources, file: string | undefined): ParsedModule | undefined {
  const result = file === undefined ? undefined : sources.load(file);
  return result?.kind === "parsed" ? result.module : undefined;
}

export function importsInFile(sources: Sources, file: string): readonly ImportFact[] {
  const module = parsedModule(sources, file);
  return module ? importsIn(module) : [];
}
