// What a file has at a place that a simulation or a traceback names.
import type { Import, ImportFrom, Span } from "../syntax/ast.js";
import type { SourceFile } from "../syntax/module.js";
import type { Sources } from "../syntax/sources.js";
import { parsedModule } from "./files.js";
import { importAt } from "./imports.js";

export function importStatementAt(
  sources: Sources,
  place: Span & { source: SourceFile },
): Import | ImportFrom | undefined {
  const module = parsedModule(sources, place.source.path);
  return module && importAt(module, place)?.statement;
}
