// Whether unseen code may have bound a name that a module or a class lacks. It may only if some file says so.

import { distance } from "fastest-levenshtein";
import { bindingsIn } from "../../facts/bindings.js";
import type { Write } from "../../facts/effects.js";
import { someNode, stringOf } from "../../facts/expressions.js";
import {
  declaredGlobalsOf,
  lastNameOf,
  namespaceWritesOf,
  ownerWrittenBy,
  writesIn,
  writesOwnGlobals,
} from "../../facts/file-effects.js";
import { forEachNode, mayMention } from "../../facts/uses.js";
import { topOf } from "../../importlib/resolve.js";
import type { Span } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { SyntaxNode } from "../../syntax/walk.js";
import type { Place } from "../result.js";
import { classAttribute, isMarker } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import { nativeModule } from "../state/native-modules.js";
import type { Value } from "../state/values.js";
import { ClassValue, FunctionValue, type Instance, ModuleValue } from "../state/values.js";
import { hasUnseenCode, isSpeculating, isUnseenOnStack, mayHaveChanged } from "./doubt.js";

/** By one of the module's own functions. */
export function mayHaveGained(machine: Machine, module: ModuleValue, name: string): boolean {
  const { table, parsed } = module;
  if (table.mayGain(name) || (module.unseen.hasGeneratedNames && parsed && mayBeGenerated(parsed, name))) return true;
  if (!parsed || !mayHaveRun(machine, module)) return false;
  if (declaredGlobalsOf(parsed).has(name)) return true;
  // A module's `__getattr__` writes only what it was asked for, and a name that a statement binds is left to it.
  if (table.get("__getattr__") || bindingsIn(parsed.body).has(name)) return false;
  const leaf = module.name.slice(module.name.lastIndexOf(".") + 1);
  return namespaceWritesOf(parsed).some(
    (write) => (write.key ?? name) === name && (writesOwnGlobals(write) || lastNameOf(write.target) === leaf),
  );
}

/**
 * A library makes a name of what the file gives it: `HistoricalPoll` of the class `Poll`, or of a member or a string.
 * A name that the file itself defines, or nearly does, is none of those.
 */
function mayBeGenerated(module: ParsedModule, name: string): boolean {
  // `PollV2` is near to `Poll` too, but may well be made of it.
  const isOwn = (defined: string) => defined === name || (isNearMiss(defined, name) && !name.includes(defined));
  if ([...bindingsIn(module.body).keys()].some(isOwn)) return false;
  const folded = (text: string) => text.toLowerCase().replaceAll("_", "");
  const isPart = (word: string) => word === name || (word.length > 2 && folded(name).includes(folded(word)));
  const wordsOf = (node: SyntaxNode): readonly string[] => {
    if (node.kind === "ClassDef") return [node.name, ...[...bindingsIn(node.body).keys()].filter((it) => it === name)];
    if (node.kind === "FunctionDef") return node.decorators.length > 0 ? [node.name] : [];
    return node.kind === "Call"
      ? node.args.flatMap(
          (it) =>
            stringOf(it)
              ?.split(/\W+/)
              .filter((word) => word === name) ?? [],
        )
      : [];
  };
  return module.body.some((statement) => someNode(statement, (node) => wordsOf(node).some(isPart)));
}

/** Whether a false global may have been set since. */
export function mayHaveBeenSet(machine: Machine, module: ModuleValue, name: string): boolean {
  const isUnseen = module.execution.ownership === "stdlib" || mayHaveChanged(machine, module.table);
  return isUnseen && module.parsed !== undefined && declaredGlobalsOf(module.parsed).has(name);
}

/** Unseen code may also have imported the module earlier than we saw, so the time does not count. */
function mayHaveRun(machine: Machine, { execution }: ModuleValue): boolean {
  if (execution.ownership !== "project") return execution.ownership === "installed" && hasUnseenCode(machine);
  return isUnseenOnStack(machine, ({ projectAt }) => projectAt >= 0);
}

/** A function that may have run unseen, and that assigns to `owner.name`. */
export function unseenAssignment(machine: Machine, owner: ModuleValue | ClassValue, name: string): Place | undefined {
  // What fails while speculating is not reported, so it is not worth the search.
  if (!hasUnseenCode(machine) || isSpeculating(machine)) return undefined;
  const spellings =
    owner instanceof ModuleValue ? [owner.name.split(".").at(-1), `__${owner.name}__`] : ancestorNames(owner);
  const homes =
    owner instanceof ClassValue ? owner.mro.flatMap((base) => (base instanceof ClassValue && base.module) || []) : [];
  const isBuiltins = owner instanceof ModuleValue && owner.name === "builtins";
  for (const module of new Set([...homes, ...suspectsOf(machine, isBuiltins)])) {
    if (!module.parsed || !mayHaveRun(machine, module)) continue;
    const isHome = homes.includes(module);
    const writes = writesIn(module.parsed, ...(isBuiltins ? ["builtins"] : isHome ? [name, "setattr"] : [name]));
    const found = writes.find((write) => {
      const target =
        write.key === name || (write.key === undefined && (isBuiltins || isHome)) ? ownerWrittenBy(write) : undefined;
      const spelled = target && lastNameOf(target);
      return spelled !== undefined && (spellings.includes(spelled) || (isHome && OWN_CLASS.includes(spelled)));
    });
    if (found) return { source: module.parsed.source, start: found.function.start, end: found.function.end };
  }
  return undefined;
}

/** The executing modules, and those of the project that they name. Any module at all may add to `builtins`. */
function suspectsOf({ imports, stack }: Machine, isBuiltins: boolean): ModuleValue[] {
  const executing = stack.activations.map(({ module }) => module);
  const tables = isBuiltins ? [imports.modules] : executing.map(({ table }) => table);
  const named = tables
    .flatMap((table) => table.entries())
    .flatMap(([, { value }]) =>
      value instanceof FunctionValue ? value.code.module : value instanceof ModuleValue ? value : [],
    );
  return [...executing, ...named.filter(({ execution }) => isBuiltins || execution.ownership === "project")];
}

const OWN_CLASS = ["cls", "__class__"];

function ancestorNames({ mro }: ClassValue): string[] {
  return mro.flatMap((base) => (base instanceof ClassValue ? base.name : []));
}

/** Where a built-in name that we did not see added may come from. */
export function unseenBuiltin(machine: Machine, name: string): Place | undefined {
  const mayBeTranslation = name === "_" && machine.imports.modules.stored("gettext") && !machine.frame?.callee;
  if (mayBeTranslation && hasUnseenCode(machine)) return machine.place;
  return unseenAssignment(machine, nativeModule(machine, "builtins"), name);
}

/** How likely it is that a submodule was imported out of sight. */
export function unseenImportOf(
  machine: Machine,
  { execution: { ownership } }: ModuleValue,
): "assumed" | "possible" | undefined {
  if (ownership === "project") {
    if (isUnseenOnStack(machine, ({ hasImports }) => hasImports)) return "assumed";
    return isUnseenOnStack(machine, ({ projectAt }) => projectAt >= 0) ? "possible" : undefined;
  }
  if (hasUnseenCode(machine) || (ownership === "stdlib" && machine.frame?.isStdlib)) return "assumed";
  return ownership === "stdlib" && isUnseenOnStack(machine, ({ hasCalledStdlib }) => hasCalledStdlib)
    ? "possible"
    : undefined;
}

/** Whether a module that we did not see imported may be in `sys.modules`. */
export function mayBeLoadedUnseen(machine: Machine, name: string): boolean {
  const hasRun = isUnseenOnStack(machine, ({ hasAny, hasCalledStdlib }) => hasAny || hasCalledStdlib);
  return hasRun && machine.interpreter.stdlibNames.includes(topOf(name));
}

/**
 * Whether an instance lacks an attribute even though unfollowed code has had hold of it. That takes a near miss of a
 * member, which no other loaded file so much as mentions, and classes that set no attribute under a computed name.
 */
export function isMisspelling(machine: Machine, { type, table }: Instance, name: string): boolean {
  const user = machine.frame?.code.parsed;
  const classes = type?.mro.filter((base) => !isMarker(base)) ?? [];
  const isShown = (base: Value): base is ClassValue =>
    base instanceof ClassValue &&
    base.definition !== undefined &&
    !base.isRewritten &&
    !base.table.mayHaveMore &&
    !base.fields;
  if (
    !user ||
    !type ||
    table.isVolatile(name) ||
    !classes.every(isShown) ||
    classAttribute(type, "__getattr__") ||
    classAttribute(type, "__getattribute__")
  )
    return false;
  if (!classes.some((base) => base.table.names().some((member) => isNearMiss(member, name)))) return false;
  if (classes.some(setsComputedNames)) return false;
  const homes = classes.flatMap(({ definition }) => definition?.code.parsed ?? []);
  const loaded = machine.imports.modules
    .entries()
    .flatMap(([, { value }]) => (value instanceof ModuleValue && value.parsed) || []);
  return [...new Set([user, ...homes, ...loaded])].every((file) => mentionsOf(file, name) === Number(file === user));
}

function isNearMiss(known: string, name: string): boolean {
  return distance(known, name) <= Math.min(2, name.length / 2);
}

/** As a name, an attribute, a keyword or a word in a string. */
function mentionsOf(module: ParsedModule, name: string): number {
  let mentions = 0;
  const count = (node: SyntaxNode) => {
    const isKeyword = node.kind === "Call" && node.keywords.some((keyword) => keyword.name === name);
    const isNamed = node.kind === "Name" ? node.id === name : "name" in node && node.name === name;
    if (isKeyword || isNamed || stringOf(node)?.split(/\W+/).includes(name)) mentions++;
  };
  if (mayMention(module, name)) forEachNode(module, module.body, count, name);
  return mentions;
}

/** By one of its methods, or by a function of its file that may be made one. */
function setsComputedNames({ definition }: ClassValue): boolean {
  if (!definition) return false;
  const { node, code } = definition;
  const others = code.parsed.body.filter(
    (it) => it.kind === "ClassDef" && (it.end < node.start || it.start > node.end),
  );
  const isOfOther = ({ start }: Span) => others.some((other) => other.start <= start && start < other.end);
  return writesIn(code.parsed, "setattr", "__dict__", "vars").some(
    (write) => isComputedOnSelf(write) && !isOfOther(write.function),
  );
}

function isComputedOnSelf(write: Write): boolean {
  const owner = ownerWrittenBy(write);
  return write.key === undefined && owner !== undefined && owner.steps.length === 0 && lastNameOf(owner) === "self";
}
