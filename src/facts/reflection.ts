// The ways in which a file reaches names without spelling them as code.
import { topOf } from "../importlib/resolve.js";
import { memoizeWeakly } from "../support/collections.js";
import type { Block, Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { parseSource } from "../syntax/parse.js";
import { forEachChild, isStatement, namesBoundBy, type SyntaxNode, targetsOf } from "../syntax/walk.js";
import { dottedName, lastName, mentions, someNode, stringOf } from "./expressions.js";
import { moduleNameGivenTo } from "./qualified-names.js";
import { dottedNamesIn } from "./references.js";
import { collectIn } from "./search.js";

/** Code that looks into the namespace of its own module. */
export interface NamespaceRead extends Span {
  /** As in "globals()". */
  readonly through: string;
  /** The names that it reads. Undefined if they are computed. */
  readonly names: readonly string[] | undefined;
}

const NAMESPACE_WORDS = ["globals", "eval", "exec", "__name__", "__module__", "getmodule"];
const PROMPT = /^\s*(?:>>>|\.\.\.) /;
/** An import reads the same in every version. */
const OLDEST_GRAMMAR = 9;
const FRAME_ATTRIBUTES = ["f_globals", "__globals__"];
const SCOPE_FUNCTIONS = ["locals", "vars", "dir"];

/** The nodes that pass the test, functions' bodies included. Each must hold one of the words. */
export function findNodes(
  module: ParsedModule,
  words: readonly string[],
  test: (node: SyntaxNode) => boolean,
): SyntaxNode[] {
  const found = new Set(words.flatMap((word) => collectIn(module, word, (node) => (test(node) ? node : undefined))));
  return [...found].sort((a, b) => a.start - b.start);
}

export const namespaceReadsIn = memoizeWeakly((module: ParsedModule): readonly NamespaceRead[] => {
  const holdsNamespace = (node: SyntaxNode) => childrenOf(node).some(namespaceGivenBy);
  const parents = findNodes(module, NAMESPACE_WORDS, holdsNamespace);
  const written = new Set<SyntaxNode>(
    findNodes(module, NAMESPACE_WORDS, isStatement).filter(isStatement).flatMap(targetsOf),
  );
  const reads = parents.flatMap((parent) =>
    childrenOf(parent).flatMap((child) => {
      const through = namespaceGivenBy(child);
      if (through === undefined || written.has(parent)) return [];
      return { start: child.start, end: child.end, through, names: namesRead(parent, child) };
    }),
  );
  const listing = scopeListingIn(module.body);
  return listing ? [...reads, { ...listing, names: undefined }] : reads;
});

/** Those that may as well get the namespace of a caller, or of the module that defines a class or a function. */
export function foreignNamespaceReadsIn(module: ParsedModule): NamespaceRead[] {
  const ways = [...FRAME_ATTRIBUTES, "__module__", "getmodule()"];
  return namespaceReadsIn(module).filter(({ through }) => ways.includes(through));
}

/** A call of `locals()` or the like in the block's own scope, which sees every name of that scope. */
export function scopeListingIn(block: Block): Omit<NamespaceRead, "names"> | undefined {
  let listing: Omit<NamespaceRead, "names"> | undefined;
  const isListing = (node: SyntaxNode) => {
    const name = node.kind === "Call" && node.args.length === 0 && node.callee.kind === "Name" ? node.callee.id : "";
    if (SCOPE_FUNCTIONS.includes(name)) listing = { start: node.start, end: node.end, through: `${name}()` };
    return listing !== undefined;
  };
  block.some((statement) => statement.kind !== "ClassDef" && someNode(statement, isListing));
  return listing;
}

function namespaceGivenBy(node: SyntaxNode): string | undefined {
  if (node.kind === "Attribute") return FRAME_ATTRIBUTES.includes(node.name) ? node.name : undefined;
  const moduleName = moduleNameGivenTo(node);
  if (moduleName && dottedName(moduleName) === "__name__") return "the module's own object";
  if (moduleName && lastName(moduleName) === "__module__") return "__module__";
  if (node.kind !== "Call") return undefined;
  if (lastName(node.callee) === "getmodule") return "getmodule()";
  const name = node.callee.kind === "Name" ? node.callee.id : "";
  const runsCode = (name === "eval" || name === "exec") && node.args.length === 1;
  return runsCode || name === "globals" ? `${name}()` : undefined;
}

/** Where the code spells them out: `eval("a + b")`, `globals()["a"]`, `globals().update(...)`. */
function namesRead(parent: SyntaxNode, namespace: SyntaxNode): string[] | undefined {
  if (namespace.kind === "Call" && mentions(namespace.callee, "eval", "exec")) {
    const code = stringOf(namespace.args[0]);
    return code === undefined ? undefined : dottedNamesIn(code).flatMap((name) => name.split("."));
  }
  if (parent.kind === "Attribute" && parent.name === "update") return [];
  const key = parent.kind === "Subscript" ? stringOf(parent.index) : nameTakenBy(parent, namespace);
  return key === undefined ? undefined : [key];
}

/** The name in `getattr(owner, "name")`, `patch.object(owner, "name")` and their kin. */
export function nameTakenBy(call: SyntaxNode, owner: SyntaxNode): string | undefined {
  const takesName = call.kind === "Call" && /attr$|^(?:object|spy)$/.test(lastName(call.callee) ?? "");
  return takesName && call.args[0] === owner ? stringOf(call.args[1]) : undefined;
}

export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  forEachChild(node, (child) => children.push(child));
  return children;
}

/** The dotted names that the examples of a docstring take from its module: those that they have not imported first. */
export function doctestNamesIn(docstring: string): string[] {
  const examples = docstring.includes(">>> ") ? docstring.split("\n").filter((line) => PROMPT.test(line)) : [];
  const own = new Set<string>();
  return examples.flatMap((line) => {
    const code = line.replace(PROMPT, "");
    const parsed = parseSource("<doctest>", code, OLDEST_GRAMMAR);
    const [statement, more] = parsed.kind === "parsed" ? parsed.module.body : [];
    if (more || (statement?.kind !== "Import" && statement?.kind !== "ImportFrom"))
      return dottedNamesIn(code).filter((name) => !own.has(topOf(name)));
    for (const name of namesBoundBy(statement)) own.add(name);
    return [];
  });
}

/** Whether the node goes through an object's names, or takes one that is computed. */
export function readsComputedName(node: SyntaxNode): boolean {
  if (node.kind === "Attribute") return node.name === "__dict__";
  if (node.kind !== "Call") return false;
  const name = lastName(node.callee) ?? "";
  if (name === "getattr") return stringOf(node.args[1]) === undefined;
  return ["vars", "dir", "getmembers"].includes(name) && node.args.length > 0;
}
