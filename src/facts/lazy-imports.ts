// Which imports are lazy (PEP 810), as far as a file's own text tells.
import type { Expression, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { namesBoundBy } from "../syntax/walk.js";
import { bindingsIn } from "./bindings.js";
import { stringOf } from "./expressions.js";
import type { ImportFact } from "./imports.js";

/**
 * Whether a statement is lazy for the module of this absolute name, on a Python that has lazy imports.
 * `isAllLazy` is `-X lazy_imports=all`.
 */
export function isLazyImport(module: ParsedModule, fact: ImportFact, name: string, isAllLazy = false): boolean {
  const { statement } = fact;
  if (statement.isLazy) return true;
  return mayBeLazy(module, fact) && (isAllLazy || lazyModulesBefore(module, statement).includes(name));
}

/** A star import is always eager, and so is one in a function, a class, the body of a `try` or a handler. */
function mayBeLazy(module: ParsedModule, { statement, guards }: ImportFact): boolean {
  const [name = "*"] = namesBoundBy(statement);
  const isGlobal = name !== "*" && bindingsIn(module.body).get(name)?.includes(statement) === true;
  return isGlobal && !guards.some((guard) => guard.statement.kind === "Try");
}

/** The strings that the assignments above a statement have put in `__lazy_modules__`. */
function lazyModulesBefore({ body }: ParsedModule, statement: Statement): string[] {
  let names: string[] = [];
  for (const binding of bindingsIn(body).get("__lazy_modules__") ?? []) {
    if (binding.start > statement.start) break;
    const added = "value" in binding ? stringsOf(binding.value) : [];
    names = binding.kind === "AugAssign" ? [...names, ...added] : added;
  }
  return names;
}

function stringsOf(value: Expression | undefined): string[] {
  return value && "elements" in value ? value.elements.flatMap((element) => stringOf(element) ?? []) : [];
}
