// Whether main's classes should carry their real module name, although nobody has asked for that.
import { nodesAround } from "../facts/enclosing.js";
import { covers, dottedName, lastName, stringOf } from "../facts/expressions.js";
import { guardOf, guardsOf } from "../facts/main-guard.js";
import { mentionsAny } from "../facts/mentions.js";
import { someNodeIn } from "../facts/search.js";
import type { ParsedModule } from "../syntax/module.js";
import { forEachStatement, isStatement, namesBoundBy, type SyntaxNode } from "../syntax/walk.js";
import { picklesInstanceOf } from "./pickling.js";

const CLASS_FACTORIES = ["namedtuple", "NamedTuple", "Enum", "IntEnum", "StrEnum", "Flag", "IntFlag", "make_dataclass"];
/** They look a class up by its `__module__`, or give that name to the program. */
const INTROSPECTION = "find_class getmodule getsource getsourcelines getsourcefile getfile findsource".split(" ");
/** What only hands its parts on. */
const DISPLAYS = ["Tuple", "List", "Set", "JoinedStr", "ListComp", "SetComp", "GeneratorExp", "Starred"];

/** `modules` are main and the project's files near it. `isImportedBack` is for an import that was seen to happen. */
export function wantsRealNames(modules: readonly ParsedModule[], isImportedBack: boolean): boolean {
  const [main] = modules;
  // Another program could not import an unguarded main without running it.
  const classes = main && guardsOf(main.body).length > 0 ? classNamesIn(main) : [];
  if (classes.length === 0 || !(isImportedBack || picklesInstanceOf(classes, modules))) return false;
  return !modules.some(dependsOnModuleNames);
}

/** Those that an import of the file would define. */
function classNamesIn({ body }: ParsedModule): string[] {
  const names: string[] = [];
  forEachStatement(
    body.flatMap((statement) => guardOf(statement)?.asImport ?? statement),
    (statement) => {
      const callee = statement.kind === "Assign" && statement.value.kind === "Call" && lastName(statement.value.callee);
      if (statement.kind === "ClassDef" || CLASS_FACTORIES.includes(callee || ""))
        names.push(...namesBoundBy(statement));
    },
  );
  return names;
}

/** Whether the file does more with a `__module__` than print it, or spells the name "__main__" outside a guard. */
function dependsOnModuleNames(module: ParsedModule): boolean {
  const isNamed = (node: SyntaxNode) => lastName(node) === "__module__" || stringOf(node) === "__module__";
  const isInGuard = (node: SyntaxNode) =>
    nodesAround(module, node).some((outer) => outer.kind === "If" && guardOf(outer) && covers(outer.test, node));
  const spellsMain = (node: SyntaxNode) => stringOf(node)?.includes("__main__") === true && !isInGuard(node);
  return (
    someNodeIn(module, "__module__", (node) => isNamed(node) && !isOnlyPrinted(module, node)) ||
    someNodeIn(module, "__main__", spellsMain) ||
    someNodeIn(module, "find_class", (node) => node.kind === "FunctionDef" && node.name === "find_class") ||
    mentionsAny(module, INTROSPECTION)
  );
}

function isOnlyPrinted(module: ParsedModule, node: SyntaxNode): boolean {
  const around = nodesAround(module, node);
  const user = around
    .slice(0, around.indexOf(node))
    .findLast((outer) => isStatement(outer) || !DISPLAYS.includes(outer.kind));
  return node.kind === "Attribute" && user?.kind === "Call" && dottedName(user.callee) === "print";
}
