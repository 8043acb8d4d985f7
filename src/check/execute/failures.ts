// An exception that CPython raised, as the `Failure` that the rules read.
import { parsedModule } from "../../facts/files.js";
import { nodesOnLine } from "../../facts/lines.js";
import { searchPathOf } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import { moduleNameOf } from "../../project/package-roots.js";
import { projectFrame } from "../../rules/compose.js";
import { rootOf } from "../../rules/root-cause.js";
import { type ObservedFailure, type ObservedFrame, RUN_NAME } from "../../runtime/trials/steps.js";
import type { Execution, Failure, StackFrame } from "../../simulate/result.js";
import type { ParsedModule } from "../../syntax/module.js";
import { parseSource } from "../../syntax/parse.js";
import { isStatement } from "../../syntax/walk.js";
import { causeOf, executionOf } from "./causes.js";

/** `code` is what was executed as "<string>", if anything. */
export function failureFrom(observed: ObservedFailure, launch: Launch, code?: string): Failure {
  const stack = stackOf(observed.frames, launch, code);
  const context = observed.context ? failureFrom(observed.context, launch, code) : undefined;
  return {
    exception: observed.type,
    message: observed.message,
    cause: causeOf(observed, stack, launch),
    stack,
    // What a library has caught on its way is noise, unless it is the failure of an import.
    context: context && (rootOf(context).cause.kind !== "raised" || projectFrame(context.stack)) ? context : undefined,
  };
}

/** A frame whose source cannot be read is left out, as those of importlib are. */
function stackOf(frames: readonly ObservedFrame[], launch: Launch, code: string | undefined): StackFrame[] {
  const stack: StackFrame[] = [];
  for (const frame of frames) {
    const module =
      frame.file === "<string>" && frame === frames[0] ? parsedCode(code, launch) : parsedFile(frame, launch);
    const nodes = module ? nodesOnLine(module, frame.line) : [];
    const node = nodes.findLast(isStatement) ?? nodes[0];
    if (!module || !node) continue;
    const { source } = module;
    const execution = executionIn(frame, frame.file === "<string>" ? undefined : source.path, stack, launch);
    stack.push({ source, start: node.start, end: node.end, execution, functionName: frame.function ?? undefined });
  }
  return stack;
}

function parsedCode(code: string | undefined, { environment }: Launch): ParsedModule | undefined {
  const result = code === undefined ? undefined : parseSource("<string>", code, environment.interpreter.minor);
  return result?.kind === "parsed" ? result.module : undefined;
}

function parsedFile({ file }: ObservedFrame, { environment, cwd }: Launch): ParsedModule | undefined {
  return file.startsWith("<")
    ? undefined
    : parsedModule(environment.sources, environment.tree.paths.resolve(cwd, file));
}

function executionIn(frame: ObservedFrame, file: string | undefined, outer: StackFrame[], launch: Launch): Execution {
  const name = frame.module === RUN_NAME ? "__main__" : (frame.module ?? nameOfFile(file, launch));
  const known = outer.find(({ execution }) => execution.name === name && execution.file === file);
  if (known) return known.execution;
  const { paths } = launch.environment.tree;
  const path = file !== undefined && paths.basename(file) === "__init__.py" ? [paths.dirname(file)] : null;
  const execution = executionOf({ name, file: file ?? null, path }, launch);
  if (frame.function !== null) return execution;
  const depth = new Set(outer.map((each) => each.execution).filter(({ state }) => state === "failed")).size;
  return { ...execution, depth, importedAt: outer.at(-1), state: "failed" };
}

/** A dump of the stack names only files. */
function nameOfFile(file: string | undefined, launch: Launch): string {
  const names = searchPathOf(launch).flatMap(
    (root) => (file && moduleNameOf(launch.environment.tree, root, file)) ?? [],
  );
  return names.sort((a, b) => a.length - b.length)[0]?.replace(/\.__init__$/, "") ?? "__main__";
}
