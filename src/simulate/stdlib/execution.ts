// Running text and files: `exec`, `compile` and `runpy`.

import { parentName } from "../../importlib/resolve.js";
import { parseSource } from "../../syntax/parse.js";
import { compile, execute, newExecution, newModule } from "../imports/loader.js";
import { runModule } from "../imports/runpy.js";
import { executeBlock } from "../language/statements.js";
import { Frame, Scope } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { record } from "../state/records.js";
import type { Model } from "../state/services.js";
import type { Table } from "../state/table.js";
import { Dict, Instance, isString, ModuleValue, UNKNOWN, type Value } from "../state/values.js";
import { noteUnknownCode } from "../trust/doubt.js";
import { runUnknownCode } from "../trust/finders.js";
import { argument, type Models } from "./model.js";
import { absolute, pathText } from "./os.js";

const exec: Model = (machine, [code, givenGlobals, givenLocals]) => {
  const { frame } = machine;
  if (!frame) return undefined;
  const tableOf = (value: Value) => (value instanceof Dict ? value.table : machine.table());
  const globals = givenGlobals ? tableOf(givenGlobals) : frame.code.globals;
  const locals = givenLocals ? tableOf(givenLocals) : givenGlobals ? globals : (frame.scope?.table ?? globals);
  const compiled = code instanceof Instance ? code.table : undefined;
  const text = compiled?.get("<text>")?.value ?? code;
  const hasUnknownNames = givenGlobals !== undefined && givenGlobals !== null && !(givenGlobals instanceof Dict);
  const result =
    isString(text) && !hasUnknownNames ? parseSource("<string>", text, machine.interpreter.minor) : undefined;
  if (result?.kind !== "parsed" || frame.isStdlib) {
    locals.isOpen = true;
    return frame.isStdlib ? null : runUnknownCode(machine, "the code that is executed here");
  }
  const { lastRead } = machine.process;
  if (lastRead && lastRead.text === text) machine.log.events.push({ kind: "exec", file: lastRead.file });
  const file = existingFile(machine, compiled?.get("co_filename")?.value);
  if (file && locals === globals) {
    executeFile(machine, file, globals);
    return null;
  }
  // A traceback has no file for the text, so the frame that called `exec` stays the deepest.
  const inner = new Frame(
    machine,
    { ...frame.code, parsed: result.module, globals },
    locals === globals ? undefined : new Scope("class", locals, undefined),
    undefined,
  );
  machine.step();
  if (machine.hasAllowance) executeBlock(inner, result.module.body);
  else locals.isOpen = true;
  return null;
};

function existingFile(machine: Machine, name: Value | undefined): string | undefined {
  const text = pathText(name);
  const file = text === undefined ? undefined : absolute(machine, text);
  return file && machine.launch.environment.tree.kindOf(file) === "file" ? file : undefined;
}

function executeFile(machine: Machine, file: string, globals: Table): void {
  const name = globals.get("__name__")?.value;
  const module = new ModuleValue(
    machine.table(),
    newExecution(machine, isString(name) ? name : "builtins", undefined, file),
  );
  execute(machine, module, compile(machine, module, machine.launch.environment.sources.load(file)), globals);
}

export const executionModels: Models = {
  "builtins.exec": exec,
  "builtins.compile": (machine, [text = UNKNOWN, filename = UNKNOWN]) => {
    machine.noteOpaque();
    return record(machine, { "<text>": text, co_filename: filename });
  },
  "builtins.eval": (machine) => {
    if (!machine.frame?.isStdlib) noteUnknownCode(machine);
    return UNKNOWN;
  },
  "runpy.run_path": (machine, args, keywords) => {
    const file = existingFile(machine, args[0]);
    const name = argument(args, 2, keywords, "run_name") ?? "<run_path>";
    if (!file?.endsWith(".py") || !isString(name) || argument(args, 1, keywords, "init_globals"))
      return runUnknownCode(machine, "the file that is run here");
    const { table } = newModule(machine, newExecution(machine, name, undefined, file));
    executeFile(machine, file, table.define({ __file__: file, __package__: parentName(name) }));
    return new Dict(table);
  },
  "runpy.run_module": (machine, args, keywords) => {
    const [name] = args;
    const runName = argument(args, 2, keywords, "run_name") ?? name;
    const isKnown = isString(name) && isString(runName) && !argument(args, 1, keywords, "init_globals");
    return isKnown
      ? new Dict(runModule(machine, name, runName).table)
      : runUnknownCode(machine, "the module that is run here");
  },
};
