// Whether a file may change what later imports find.
import { memoizeWeakly } from "../support/collections.js";
import type { Expression } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { isStatement, type SyntaxNode, targetsOf } from "../syntax/walk.js";
import { importedName } from "./calls.js";
import { lastName } from "./expressions.js";
import { importsIn } from "./imports.js";
import { MUTATORS } from "./literals.js";
import { forEachNode } from "./uses.js";

const TABLES = ["path", "modules"];
/** Whatever mentions one of these means to change it, or to call it. */
const MACHINERY = ["meta_path", "path_hooks", "addsitedir", "addpackage"];
const HOOK_ATTRIBUTES = ["__import__", "__path__"];

/** Whether it writes to `sys.path`, `sys.modules`, the finders or a package's `__path__`, also in a function. */
export const altersImports = memoizeWeakly((module: ParsedModule): boolean => {
  const tables = spellingsOfTables(module);
  const isTable = (node: Expression) => tables.has(importedName(node) ?? "");
  const isWatched = (target: Expression) =>
    isTable(target.kind === "Subscript" ? target.value : target) ||
    (target.kind === "Attribute" && HOOK_ATTRIBUTES.includes(target.name));
  const alters = (node: SyntaxNode) => {
    if (node.kind === "ImportFrom") return node.names.some(({ name }) => MACHINERY.includes(name));
    // Under another name, a table can be changed anywhere.
    if (node.kind === "Assign" && isTable(node.value)) return true;
    if (isStatement(node)) return targetsOf(node).some(isWatched);
    if (node.kind === "Attribute" && MUTATORS.includes(node.name)) return isTable(node.value);
    return MACHINERY.includes(lastName(node) ?? "");
  };
  let isAltering = false;
  forEachNode(module, module.body, (node) => {
    isAltering ||= alters(node);
  });
  return isAltering;
});

/** "sys.path", and the names that the file's imports give it. */
function spellingsOfTables(module: ParsedModule): Set<string> {
  const through = (sys: string) => TABLES.map((table) => `${sys}.${table}`);
  const imported = importsIn(module).flatMap(({ statement }) =>
    statement.names.flatMap(({ name, asName = name }) => {
      if (statement.kind === "Import") return name === "sys" ? through(asName) : [];
      return statement.module === "sys" && TABLES.includes(name) ? [asName] : [];
    }),
  );
  return new Set([...through("sys"), ...through("os.sys"), ...imported]);
}
