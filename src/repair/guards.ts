// Whether the code around an import is ready for it to fail.
import { mentions } from "../facts/expressions.js";
import { catchesImportError, type ImportFact, type ImportGuard } from "../facts/imports.js";
import { usesName } from "../facts/uses.js";
import type { ParsedModule } from "../syntax/module.js";

/** Whether the author catches its failure, asks how the file was started, or edits `sys.path` in the same function. */
export function isProvidedFor(module: ParsedModule, fact: ImportFact): boolean {
  return (
    fact.guards.some(providesFor) || (fact.function !== undefined && usesName(module, "sys.path", [fact.function]))
  );
}

function providesFor(guard: ImportGuard): boolean {
  if (guard.kind === "test") return mentions(guard.test, "__package__", "__spec__", "__name__");
  return guard.kind === "type-checking" || catchesImportError(guard);
}
