// What the interpreter does with its target.
import { hasBehaviour } from "../../environment/versions.js";
import { mainGlobals } from "../../launch/globals.js";
import type { Main } from "../../launch/launch.js";
import type { ParseResult } from "../../syntax/module.js";
import { parseSource } from "../../syntax/parse.js";
import type { Simulation } from "../result.js";
import type { Machine } from "../state/machine.js";
import { sysValue } from "../state/native-modules.js";
import { certain } from "../state/table.js";
import { Halt } from "../state/unwinding.js";
import { type ModuleValue, PLAIN, Sequence } from "../state/values.js";
import { importModule } from "./importer.js";
import { compile, execute, moduleFromSpec, newExecution, newModule } from "./loader.js";
import { findRunnable, refusal } from "./runpy.js";

/** Main's module, and its code unless that is bytecode. */
type Program = readonly [ModuleValue, ParseResult | undefined];

/** The module is there from the start, for a package that imports it before runpy has filled it. */
export function addBlankMain(machine: Machine): ModuleValue {
  const blank = newModule(machine, newExecution(machine, "__main__", undefined));
  machine.imports.modules.put("__main__", certain(blank));
  return blank;
}

export function runMain(machine: Machine): void {
  const [module, result] = programOf(machine, addBlankMain(machine));
  machine.imports.main = module;
  machine.imports.modules.put("__main__", certain(module));
  execute(machine, module, result && compile(machine, module, result));
  if (!result) throw new Halt(`${module.execution.file} is bytecode, which is not read`, undefined);
}

function programOf(machine: Machine, blank: ModuleValue): Program {
  const { main, environment } = machine.launch;
  const { minor } = machine.interpreter;
  switch (main.kind) {
    case "script": {
      const module = newModule(machine, newExecution(machine, "__main__", undefined, main.file));
      module.table.define({ __file__: main.file });
      if (!hasBehaviour(minor, "noCachedGlobal")) module.table.define({ __cached__: null });
      return [module, main.isBytecode ? undefined : environment.sources.loadScript(main.file)];
    }
    case "module":
    case "container":
      return programFromRunpy(machine, main);
    case "code":
      if (main.filename === "<stdin>") blank.table.define({ __file__: main.filename });
      else prepareForCommand(machine);
      return [blank, parseSource(main.filename, main.code, minor)];
    case "function":
      return [blank, parseSource("<string>", entryPointCode(main), minor)];
    case "repl":
      return [blank, parseSource("<stdin>", "", minor)];
    case "stream":
      machine.imports.main = blank;
      throw new Halt(`the program comes from ${main.file}, and reading it would take it from Python`, undefined);
    case "refused":
      throw refusal(machine, main.message);
  }
}

function prepareForCommand(machine: Machine): void {
  if (hasBehaviour(machine.interpreter.minor, "commandLoadsLinecache")) importModule(machine, "linecache");
}

function programFromRunpy(machine: Machine, main: Extract<Main, { kind: "module" | "container" }>): Program {
  // The path already has its first entry, so the project's files can hide what runpy itself imports.
  importModule(machine, "runpy");
  const spec = findRunnable(machine, main);
  const argv = sysValue(machine, "argv");
  if (main.kind === "module" && argv instanceof Sequence) argv.edit()[0] = spec.origin ?? PLAIN;
  const hasSource = spec.origin !== undefined && spec.loader !== "sourceless";
  const { sources } = machine.launch.environment;
  return [moduleFromSpec(machine, spec, "__main__"), hasSource ? sources.load(spec.origin) : undefined];
}

function entryPointCode({ module, attribute }: Extract<Main, { kind: "function" }>): string {
  const call = `sys.exit(__import__(${JSON.stringify(module)}, fromlist=["__name__"]).${attribute}())`;
  return `import sys\nif __name__ == "__main__":\n    ${call}\n`;
}

export function describeMain({ launch, imports: { main } }: Machine): Simulation["main"] {
  return main && { globals: mainGlobals(launch, main.spec), execution: main.execution };
}
