// importlib's `_load_unlocked`: from a spec to an executed module.

import { hasBehaviour } from "../../environment/versions.js";
import { parentName } from "../../importlib/resolve.js";
import type { ModuleSpec } from "../../importlib/spec.js";
import { repr } from "../../launch/repr.js";
import { invalidEscapeIn } from "../../syntax/invalid-escapes.js";
import type { ParsedModule, ParseResult, SourceFile, SyntaxProblem } from "../../syntax/module.js";
import { docstringOf } from "../language/classes.js";
import { executeBlock } from "../language/statements.js";
import type { Execution } from "../result.js";
import { builtinError, exceptionClass } from "../state/exception-objects.js";
import { Frame } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { nativeModule } from "../state/native-modules.js";
import { ownershipOf } from "../state/ownership.js";
import { certain } from "../state/table.js";
import { Halt, type Raised } from "../state/unwinding.js";
import { Dict, ModuleValue, type Mutable, PLAIN, TRUTHY, type Value } from "../state/values.js";
import { isWarningAnError } from "../state/warning-filters.js";
import { limits } from "../trust/budgets.js";
import { includeUnseen } from "../trust/doubt.js";
import { specValue } from "./specs.js";

/** How deep imports can nest for sure. `from . import x` takes the most of the recursion limit. */
export function importDepthLimit({ interpreter, process: { recursionLimit } }: Machine): number {
  const framesPerImport = hasBehaviour(interpreter.minor, "countsOnlyPythonFrames") ? 8 : 10;
  return Math.min(Math.floor(recursionLimit / framesPerImport) - 2, limits.importDepth);
}

export function tooDeep(depth: number): string {
  return `imports nest ${depth} modules deep here, which is at or near the point where Python raises RecursionError`;
}

export function load(machine: Machine, spec: ModuleSpec): Value {
  const { name } = spec;
  const main = sharedMain(machine, spec);
  if (main) {
    machine.imports.modules.put(name, certain(main));
    return main;
  }
  const broken = Object.hasOwn(machine.interpreter.brokenModules, name) && machine.interpreter.brokenModules[name];
  const isStandard = ownershipOf(machine.launch, spec) === "stdlib";
  if (broken && isStandard) throw builtinError(machine, "ImportError", broken);
  const isProbed = isStandard && Object.hasOwn(machine.interpreter.probedModules, name);
  if (
    isProbed &&
    (spec.loader === "built-in" || spec.loader === "extension" || machine.imports.startupModules.has(name))
  ) {
    const module = nativeModule(machine, name);
    machine.imports.modules.put(name, certain(module));
    // `math` is no package, yet it puts `math.integer` into `sys.modules`.
    for (const inner of machine.interpreter.probedModules[name]?.submodules ?? [])
      machine.imports.modules.put(inner, certain(nativeModule(machine, inner)));
    return module;
  }
  if (spec.loader === "sourceless") refuseForeignBytecode(machine, spec);
  const module = moduleFromSpec(machine, spec);
  machine.imports.modules.put(name, certain(module));
  module.isInitializing = true;
  try {
    executeSpec(machine, module, spec);
  } catch (thrown) {
    machine.imports.modules.put(name, undefined);
    throw thrown;
  } finally {
    module.isInitializing = false;
  }
  // The module may have put something else in its own place.
  return machine.imports.modules.get(name)?.value ?? module;
}

function refuseForeignBytecode(machine: Machine, { name, origin: file, archive }: ModuleSpec): void {
  const contents = file === undefined || archive ? undefined : machine.launch.environment.tree.read(file);
  if (file === undefined || contents?.kind !== "bytes" || machine.options.standardNames) return;
  machine.observer?.opened?.(file);
  const magic = [...contents.bytes.subarray(0, 4)];
  if (machine.interpreter.bytecodeMagic.every((byte, index) => byte === magic[index])) return;
  const shown = repr(String.fromCharCode(...magic)).replace(
    /[\x80-\xff]/g,
    (it) => `\\x${it.charCodeAt(0).toString(16)}`,
  );
  throw builtinError(machine, "ImportError", `bad magic number in '${name}': b${shown}`, {
    kind: "raised",
    detail: { kind: "foreign-bytecode", file },
  });
}

function sharedMain({ options, launch, imports: { main } }: Machine, spec: ModuleSpec): ModuleValue | undefined {
  const file = main?.execution.file;
  if (spec.name !== options.shareMainAs || !file || !spec.origin) return undefined;
  const { tree } = launch.environment;
  return tree.realPath(spec.origin) === tree.realPath(file) ? main : undefined;
}

export function newExecution(
  machine: Machine,
  name: string,
  spec: ModuleSpec | undefined,
  file = spec?.origin,
): Mutable<Execution> {
  return {
    name,
    spec,
    file,
    ownership: ownershipOf(machine.launch, spec ?? file),
    depth: machine.stack.activations.length,
    importedAt: machine.frame?.snapshot(),
    isCertain: machine.isCertain,
    state: "finished",
  };
}

export function newModule(machine: Machine, execution: Mutable<Execution>): ModuleValue {
  const table = machine.table();
  table.define({ __name__: execution.name, __doc__: PLAIN, __package__: null, __loader__: TRUTHY, __spec__: null });
  return new ModuleValue(table, execution);
}

export function moduleFromSpec(machine: Machine, spec: ModuleSpec, name = spec.name): ModuleValue {
  const module = newModule(machine, newExecution(machine, name, spec));
  const locations = spec.submoduleSearchLocations;
  const path = locations ? machine.list([...locations]) : null;
  const parent = locations ? spec.name : parentName(spec.name);
  module.table.define({
    __package__: parent,
    __spec__: specValue(machine, spec, parent, path),
    __file__: spec.bytecode ?? spec.origin ?? null,
  });
  if (spec.origin && !hasBehaviour(machine.interpreter.minor, "noCachedGlobal"))
    module.table.define({ __cached__: PLAIN });
  if (path) module.table.define({ __path__: path });
  return module;
}

/** A module of which nothing is known but that it is there. */
export function opaqueModule(machine: Machine, name: string): ModuleValue {
  const module = newModule(machine, { ...newExecution(machine, name, undefined), ownership: "installed" });
  module.table.define({ __package__: PLAIN, __spec__: PLAIN }).isOpen = true;
  machine.imports.modules.put(name, certain(module));
  module.unseen.libraryAt = machine.branches.tick();
  machine.log.isIncomplete = true;
  return module;
}

export function executeSpec(machine: Machine, module: ModuleValue, spec: ModuleSpec): void {
  const {
    options,
    imports: { main },
  } = machine;
  const { ownership } = module.execution;
  // Until main begins, what is imported are its own packages. For another version, none that is installed is fit to read.
  const isUnwanted = ownership === "installed" && (main !== undefined || options.standardNames !== undefined);
  const isSkipped = options.skipLibraries && (ownership === "stdlib" || isUnwanted);
  const hasSource = spec.origin !== undefined && (spec.loader === "source" || spec.loader === "frozen") && !isSkipped;
  const parsed = hasSource ? compile(machine, module, machine.launch.environment.sources.load(spec.origin)) : undefined;
  if (!parsed && spec.loader !== "namespace") leaveUnread(machine, module);
  execute(machine, module, parsed);
}

function leaveUnread(machine: Machine, module: ModuleValue): void {
  module.table.isOpen = true;
  if (module.name === "typing" && module.execution.ownership === "stdlib")
    module.table.define({ TYPE_CHECKING: false });
  if (module.execution.ownership === "stdlib") return;
  machine.log.isIncomplete = true;
  module.unseen.libraryAt = machine.branches.tick();
  module.unseen.hasImports = module.execution.ownership === "project";
}

/** Throws the file's syntax error. An installed file is searched for one inside functions only if it hints at one. */
export function compile(machine: Machine, module: ModuleValue, result: ParseResult): ParsedModule | undefined {
  const { ownership, file } = module.execution;
  if (result.kind === "invalid") throw failToCompile(machine, module, result.source, result.problem);
  if (result.kind === "unread") {
    if (ownership === "stdlib") return undefined;
    throw new Halt(`${file} was not read: ${result.reason}`, machine.place);
  }
  const isSearched = ownership === "project" || (ownership === "installed" && result.module.mayBeForOtherVersion);
  const problem =
    isSearched &&
    !machine.options.skipValidation &&
    (result.module.validate() ?? warningAsError(machine, result.module));
  if (problem) throw failToCompile(machine, module, result.module.source, problem);
  return result.module;
}

function failToCompile(machine: Machine, module: ModuleValue, source: SourceFile, problem: SyntaxProblem): Raised {
  const raised = builtinError(machine, problem.exception, problem.message, { kind: "syntax", source, problem });
  if (machine.options.timeline)
    machine.log.events.push({
      kind: "uncompiled",
      module: module.execution,
      stack: raised.failure.stack,
      source,
      problem,
    });
  machine.observer?.began(module);
  machine.observer?.ended(module, raised, []);
  return raised;
}

/** Runs a file's statements in the module's namespace. */
export function execute(
  machine: Machine,
  module: ModuleValue,
  parsed: ParsedModule | undefined,
  globals = module.table,
): void {
  const { execution } = module;
  const {
    observer,
    stack: { activations, frames },
    exceptions: { pending },
  } = machine;
  if (activations.length >= importDepthLimit(machine)) throw new Halt(tooDeep(activations.length), machine.place);
  const isListed =
    (execution.file !== undefined || module === machine.imports.main) &&
    !machine.imports.startupModules.has(execution.name);
  const hasTimeline = isListed && machine.options.timeline;
  const mark = pending.length;
  let ending: unknown;
  if (isListed) machine.log.executions.push(execution);
  if (hasTimeline) machine.log.events.push({ kind: "begin", module: execution, stack: machine.stack.traceback() });
  module.parsed = parsed;
  execution.state = "running";
  globals.put(
    "__builtins__",
    certain(
      module === machine.imports.main
        ? nativeModule(machine, "builtins")
        : new Dict(nativeModule(machine, "builtins").table, "namespace"),
    ),
  );
  activations.push({
    module,
    guards: [],
    branchDepth: machine.branches.depth,
    allowance: 0,
    loops: 0,
    hasGuessed: false,
    want: undefined,
    opaqueOperations: 0,
    mainGuards: 0,
    attributeHooks: 0,
  });
  includeUnseen(machine, parentName(module.spec?.name ?? ""));
  observer?.began(module);
  const depth = frames.length;
  try {
    if (parsed) {
      const frame = new Frame(machine, { parsed, module, globals }, undefined, undefined);
      frames.push(frame);
      frame.hasBudgets = true;
      if (globals === module.table) globals.define({ __doc__: docstringOf(machine, parsed.body) });
      executeBlock(frame, parsed.body);
    }
  } catch (thrown) {
    ending = thrown;
    throw thrown;
  } finally {
    frames.length = depth;
    activations.pop();
    execution.state = ending ? "failed" : "finished";
    observer?.ended(module, ending, pending.slice(mark));
    if (hasTimeline) machine.log.events.push({ kind: "end", module: execution });
  }
}

/** Under `-W error`, what the compiler warns of does not compile. */
function warningAsError(machine: Machine, module: ParsedModule): SyntaxProblem | undefined {
  if (machine.launch.options.warnings.length === 0) return undefined;
  const category = hasBehaviour(machine.interpreter.minor, "escapeSyntaxWarning")
    ? "SyntaxWarning"
    : "DeprecationWarning";
  return isWarningAnError(machine, exceptionClass(machine, category), "invalid escape sequence")
    ? invalidEscapeIn(module, machine.interpreter.minor)
    : undefined;
}
