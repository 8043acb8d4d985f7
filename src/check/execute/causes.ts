// The cause of an observed exception, read from CPython's own wording.
import { bindingsIn } from "../../facts/bindings.js";
import { covers, dottedName, lastName, someNode, stringOf } from "../../facts/expressions.js";
import { parsedModule } from "../../facts/files.js";
import { importAt, levelOf } from "../../facts/imports.js";
import { nodesOnLine } from "../../facts/lines.js";
import { parentName } from "../../importlib/resolve.js";
import type { Launch } from "../../launch/launch.js";
import type { ObservedFailure, ObservedNamespace } from "../../runtime/trials/steps.js";
import type { Access, Cause, Execution, StackFrame, Want } from "../../simulate/result.js";
import { ownershipOf } from "../../simulate/state/ownership.js";
import type { SyntaxNode } from "../../syntax/walk.js";

interface Scene {
  readonly observed: ObservedFailure;
  readonly stack: readonly StackFrame[];
  readonly launch: Launch;
}

const NOT_A_PACKAGE = /^No module named '(?<name>.+?)'; '(?<module>.+)' is not a package$/;
const NO_MODULE = /^No module named '(?<name>[^']+)'/;
const RELATIVE = /^attempted relative import (?:with no known parent|beyond top-level) package$/;
const MISSING_NAMES: readonly (readonly [exception: string, message: RegExp, Access])[] = [
  ["ImportError", /^cannot import name '(?<name>.+?)' from (?:partially \w+ module )?'(?<module>.+?)'/, "from-import"],
  ["AttributeError", /^(?:partially \w+ )?module '(?<module>.+?)'.* has no attribute '(?<name>.+?)'/, "attribute"],
  ["AttributeError", /^cannot access submodule '(?<name>.+?)' of module '(?<module>.+?)'/, "attribute"],
  ["NameError", /^name '(?<name>.+?)' is not defined/, "global"],
];

export function causeOf(observed: ObservedFailure, stack: readonly StackFrame[], launch: Launch): Cause {
  const scene = { observed, stack, launch };
  const isDeliberate = nodesAt(stack.at(-1), launch).some(({ kind }) => kind === "Raise" || kind === "Assert");
  const ofImport = isDeliberate ? undefined : (syntaxCause(scene) ?? moduleCause(scene) ?? nameCause(scene));
  return (
    ofImport ?? { kind: "raised", detail: isDeliberate ? { kind: "deliberate" } : undefined, wants: wantOf(scene) }
  );
}

export function executionOf({ name, file, path }: Omit<ObservedNamespace, "names">, launch: Launch): Execution {
  const loader = file === null ? (path ? "namespace" : "built-in") : file.endsWith(".py") ? "source" : "extension";
  const origin = file ?? undefined;
  const found = { name, loader, origin, submoduleSearchLocations: path ?? undefined, archive: undefined } as const;
  const spec = name === "__main__" ? undefined : found;
  const ownership = ownershipOf(launch, spec ?? origin);
  return { name, spec, file: origin, ownership, depth: 0, importedAt: undefined, isCertain: true, state: "finished" };
}

function syntaxCause({ observed: { syntax, type, message }, launch }: Scene): Cause | undefined {
  const result = syntax && launch.environment.sources.load(syntax.file);
  if (!syntax || !result || result.kind === "unread") return undefined;
  const source = result.kind === "parsed" ? result.module.source : result.source;
  const problem = { exception: type ?? "SyntaxError", message, line: syntax.line, column: Math.max(syntax.column, 1) };
  return { kind: "syntax", source, problem };
}

function moduleCause(scene: Scene): Cause | undefined {
  const { observed, stack, launch } = scene;
  if (observed.type === "ImportError" && RELATIVE.test(observed.message)) return relativeCause(stack.at(-1), launch);
  if (observed.type !== "ModuleNotFoundError") return undefined;
  const { name, module } = (NOT_A_PACKAGE.exec(observed.message) ?? NO_MODULE.exec(observed.message))?.groups ?? {};
  if (name === undefined) return undefined;
  const parent = moduleNamed(module ?? parentName(name), scene);
  if (module !== undefined && parent) return { kind: "not-a-package", name, parent };
  const searched = parent?.spec?.submoduleSearchLocations ?? observed.sysPath ?? [];
  return { kind: "module-missing", name, searched, parent, skipped: [] };
}

function relativeCause(frame: StackFrame | undefined, { environment }: Launch): Cause | undefined {
  const module = parsedModule(environment.sources, frame?.source.path);
  const statement = frame && module && importAt(module, frame)?.statement;
  if (!frame || !statement) return undefined;
  const { name, spec } = frame.execution;
  const packageName = spec?.submoduleSearchLocations ? name : parentName(name);
  return { kind: "relative-import", level: levelOf(statement), package: packageName };
}

function nameCause(scene: Scene): Cause | undefined {
  const { observed, stack, launch } = scene;
  const [, wording, access] =
    MISSING_NAMES.find(([type, pattern]) => type === observed.type && pattern.test(observed.message)) ?? [];
  const { name, module: owner = stack.at(-1)?.execution.name } = wording?.exec(observed.message)?.groups ?? {};
  const module = owner === undefined ? undefined : moduleNamed(owner, scene);
  if (name === undefined || !access || !module) return undefined;
  const running = (wanted: string) =>
    stack.find(({ execution, functionName }) => execution.name === wanted && functionName === undefined);
  const reached = running(module.name);
  const parsed = parsedModule(launch.environment.sources, module.file);
  const binding = parsed && bindingsIn(parsed.body).get(name)?.[0];
  return {
    kind: "name-missing",
    name,
    module,
    access,
    isHalfBuilt: reached !== undefined && !(access === "global" && reached === stack.at(-1)),
    runningSubmodule: running(`${module.name}.${name}`)?.execution,
    definedAt: binding && { source: parsed.source, start: binding.start, end: binding.end },
    earlyStar: undefined,
    available: observed.namespaces?.find((namespace) => namespace.name === owner)?.names ?? [],
  };
}

function moduleNamed(name: string, { observed, stack, launch }: Scene): Execution | undefined {
  const namespace = observed.namespaces?.find((each) => each.name === name);
  return (
    stack.find(({ execution }) => execution.name === name)?.execution ?? (namespace && executionOf(namespace, launch))
  );
}

/** `os.environ` raises the KeyError itself. A library's own error names the variable, as the line that asks for it does. */
function wantOf(scene: Scene): Want | undefined {
  const { observed, stack, launch } = scene;
  const failures = [observed, ...(observed.context ? [observed.context] : [])];
  const lookup = failures.find(({ type, frames }) => type === "KeyError" && frames.at(-1)?.module === "os");
  if (lookup) return { kind: "variable", name: lookup.message.slice(1, -1) };
  const nodes = nodesAt(
    stack.findLast(({ execution }) => execution.ownership === "project"),
    launch,
  );
  const words = new Set(observed.message.split(/\W+/));
  const isUnset = (name: string) => /^[A-Z][A-Z\d_]+$/.test(name) && launch.environment.variables[name] === undefined;
  const asked = nodes.flatMap((node) => (node.kind === "Call" ? (stringOf(node.args[0]) ?? []) : []));
  const name = asked.find((each) => isUnset(each) && words.has(each));
  if (name !== undefined) return { kind: "variable", name };
  const readsArguments = (node: SyntaxNode) => dottedName(node) === "sys.argv" || lastName(node) === "parse_args";
  return nodes.some((node) => someNode(node, readsArguments)) ? { kind: "arguments" } : undefined;
}

function nodesAt(frame: StackFrame | undefined, { environment }: Launch): SyntaxNode[] {
  const module = frame && parsedModule(environment.sources, frame.execution.file);
  const nodes = frame && module ? nodesOnLine(module, frame.source.positionOf(frame.start).line) : [];
  return nodes.filter((node) => frame && covers(frame, node));
}
