// The files that a module reads from its own package: by a path from `__file__`, `importlib.resources` or `pkgutil`.
import { posix } from "node:path";
import type { Call, Expression, FunctionDef, Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import type { SyntaxNode } from "../syntax/walk.js";
import { bindingsIn } from "./bindings.js";
import { functionAround, nodesAround, statementsBefore } from "./enclosing.js";
import { covers, lastName, mentions, stringOf } from "./expressions.js";
import { collectIn } from "./search.js";
import { mayMention } from "./uses.js";

export interface DataRead extends Span {
  /** From the folder that holds the top-level package, with "/" between folders. */
  readonly path: string;
  readonly function: FunctionDef | undefined;
}

/** Where the module lies. */
export interface Location {
  readonly package: string;
  readonly fileName: string;
}

/** Each is a method of a path, or takes a package and a file's name. `open` is also the built-in function. */
const READERS = ["open", "open_text", "open_binary", "read_text", "read_bytes", "read_binary", "get_data"];
const SAME_PATH = ["abspath", "realpath", "normpath", "fspath", "str", "resolve", "absolute"];
const JOINERS = ["Path", "PurePath", "join", "joinpath"];
const BRANCHING = ["If", "IfExp", "BoolOp", "Try", "Match", "While", "For", "Lambda"];

/** Only reads that nothing guards: none under a test or a `try`, nor after asking whether a file exists. */
export function dataReadsIn(module: ParsedModule, location: Location): DataRead[] {
  if (!["__file__", "resources", "pkgutil"].some((word) => mayMention(module, word))) return [];
  const calls = READERS.flatMap((reader) =>
    collectIn(module, reader, (node) => (node.kind === "Call" && lastName(node.callee) === reader ? node : undefined)),
  );
  return calls.flatMap((call) => {
    const owner = functionAround(module, call);
    const path = new PathReader(module, location, owner).fileReadBy(call);
    if (path === undefined || path.startsWith("..") || isGuarded(module, call, owner)) return [];
    return { path, start: call.start, end: call.end, function: owner };
  });
}

function isGuarded(module: ParsedModule, call: Call, owner: FunctionDef | undefined): boolean {
  const guards = (node: SyntaxNode) =>
    BRANCHING.includes(node.kind) ||
    (node.kind === "With" && node.items.some(({ context }) => !covers(context, call) && mentions(context, "suppress")));
  const before = owner ? statementsBefore(module, owner, call) : module.body.filter(({ end }) => end <= call.start);
  return nodesAround(module, call).some(guards) || before.some((it) => mentions(it, "exists", "is_file", "isfile"));
}

class PathReader {
  constructor(
    private readonly module: ParsedModule,
    private readonly location: Location,
    private readonly owner: FunctionDef | undefined,
  ) {}

  fileReadBy({ callee, args, keywords }: Call): string | undefined {
    const [first, ...rest] = args;
    const isWriting = (modes: readonly Expression[]) =>
      [...modes, ...keywords.flatMap(({ name, value }) => (name === "mode" ? value : []))].some(
        (mode) => !stringOf(mode)?.startsWith("r"),
      );
    const receiver = callee.kind === "Attribute" ? this.pathOf(callee.value) : undefined;
    if (lastName(callee) !== "open") return receiver ?? this.joined(this.folderOf(first), rest.slice(0, 1));
    if (receiver !== undefined) return isWriting(args.slice(0, 1)) ? undefined : receiver;
    return isWriting(rest.slice(0, 1)) ? undefined : this.pathOf(first);
  }

  private pathOf(node: Expression | undefined): string | undefined {
    switch (node?.kind) {
      case "Name":
        if (node.id !== "__file__") return this.pathOf(this.valueOf(node.id, node));
        return posix.join(...this.location.package.split("."), this.location.fileName);
      case "BinOp":
        return node.operator === "/" ? this.joined(this.pathOf(node.left), [node.right]) : undefined;
      case "Attribute":
        return node.name === "parent" ? above(this.pathOf(node.value), 1) : undefined;
      case "Subscript": {
        const { value, index } = node;
        const isParents = value.kind === "Attribute" && value.name === "parents" && index.kind === "Constant";
        return isParents ? above(this.pathOf(value.value), Number(index.value) + 1) : undefined;
      }
      case "Call":
        return this.resultOf(node);
      default:
        return undefined;
    }
  }

  private resultOf({ callee, args }: Call): string | undefined {
    const name = lastName(callee) ?? "";
    if (name === "files")
      return args.length === 0 ? this.location.package.replaceAll(".", "/") : this.folderOf(args[0]);
    const receiver = callee.kind === "Attribute" ? this.pathOf(callee.value) : undefined;
    const [path, rest] = receiver === undefined ? [this.pathOf(args[0]), args.slice(1)] : [receiver, args];
    if (JOINERS.includes(name)) return this.joined(path, rest);
    if (name === "dirname" || name === "with_name") return this.joined(above(path, 1), rest);
    return SAME_PATH.includes(name) ? path : undefined;
  }

  /** The folder of a package that is given by its name. A module's own name stands for the package around it. */
  private folderOf(node: Expression | undefined): string | undefined {
    const isOwn = node?.kind === "Name" && ["__package__", "__name__"].includes(node.id);
    return (isOwn ? this.location.package : stringOf(node))?.replaceAll(".", "/");
  }

  private joined(path: string | undefined, nodes: readonly Expression[]): string | undefined {
    const parts = nodes.map((node) => stringOf(node.kind === "Name" ? this.valueOf(node.id, node) : node));
    const isKnown = path !== undefined && parts.every((part) => part !== undefined && !posix.isAbsolute(part));
    return isKnown ? posix.join(path, ...parts.filter((part) => part !== undefined)) : undefined;
  }

  /** What the one statement that binds the name assigns to it. */
  private valueOf(name: string, use: Span): Expression | undefined {
    const body = this.owner && covers(this.owner.body, use) ? this.module.bodyOf(this.owner) : undefined;
    const isLocal = body?.locals.has(name) ?? false;
    if (isLocal && this.owner?.parameters.some((parameter) => parameter.name === name)) return undefined;
    const [binding, other] = bindingsIn(body && isLocal ? body.statements : this.module.body).get(name) ?? [];
    // Only an earlier value, so that `a = a / "x"` comes to an end.
    if (!binding || other || (binding.end > use.start && (isLocal || !body))) return undefined;
    const isPlain = binding.kind === "Assign" && binding.targets.every(({ kind }) => kind === "Name");
    return isPlain || binding.kind === "AnnAssign" ? binding.value : undefined;
  }
}

function above(path: string | undefined, levels: number): string | undefined {
  return path === undefined ? undefined : posix.join(path, "../".repeat(levels || 0), ".");
}
