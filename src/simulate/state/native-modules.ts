// Modules that the simulator does not execute: their names come from the probe.
import type { ProbedModule } from "../../environment/environment.js";
import { classAttributes, kindOfName } from "../../environment/probed.js";
import { exceptionClass } from "./exception-objects.js";
import { nativeState } from "./launch-attributes.js";
import type { Machine } from "./machine.js";
import { ownershipOf } from "./ownership.js";
import { certain, Table } from "./table.js";
import { ModuleValue, Native, Sequence, UNKNOWN, type Value } from "./values.js";

const nameSets = new WeakMap<ProbedModule, ReadonlySet<string>>();

export function nativeModule(machine: Machine, name: string): ModuleValue {
  let module = machine.imports.nativeModules.get(name);
  if (!module) {
    module = createNativeModule(machine, name);
    machine.imports.nativeModules.set(name, module);
  }
  return module;
}

/** `os.path` is the module that the platform's own name gives. */
function trueNameOf(machine: Machine, name: string): string {
  if (name !== "os.path") return name;
  return machine.interpreter.platform === "win32" ? "ntpath" : "posixpath";
}

function createNativeModule(machine: Machine, name: string): ModuleValue {
  const trueName = trueNameOf(machine, name);
  if (trueName !== name) return nativeModule(machine, trueName);
  const { startup } = machine.launch;
  const probed = machine.interpreter.probedModules[name];
  const lookup = name.includes(".")
    ? undefined
    : startup.finder.findSpec(
        name,
        startup.sysPath.map(({ path }) => path),
      );
  const spec =
    lookup?.kind === "found" && ownershipOf(machine.launch, lookup.spec) === "stdlib" ? lookup.spec : undefined;
  const table = new Table(0, machine.watcher);
  const module = new ModuleValue(table, {
    name,
    spec,
    file: spec?.origin,
    ownership: "stdlib",
    depth: 0,
    importedAt: undefined,
    isCertain: true,
    state: "finished",
  });
  table.define({ __name__: name });
  if (spec?.origin) table.define({ __file__: spec.origin });
  if (spec?.submoduleSearchLocations)
    table.define({ __path__: new Sequence("list", [...spec.submoduleSearchLocations], 0) });
  if (probed?.exported) table.define({ __all__: new Sequence("list", [...probed.exported], 0) });
  table.isOpen = !probed;
  if (!probed) return module;
  const names = nameSets.get(probed) ?? new Set(probed.names);
  nameSets.set(probed, names);
  table.drawFrom({ keys: () => names, get: (key) => nativeAttribute(machine, name, probed, key, names.has(key)) });
  return module;
}

/** `site` and the REPL add these, so the probe's interpreter may lack them. */
const addedAtStartup = new Set(["exit", "quit", "help", "copyright", "credits", "license"]);

function nativeAttribute(
  machine: Machine,
  module: string,
  probed: ProbedModule,
  key: string,
  isListed: boolean,
): Value | undefined {
  const name = `${module}.${key}`;
  const state = nativeState.get(name);
  if (state) return state(machine);
  if (!isListed)
    return module === "builtins" && addedAtStartup.has(key) && !machine.launch.options.noSite
      ? new Native(name)
      : undefined;
  if (Object.hasOwn(probed.constants, key)) {
    const constant = probed.constants[key];
    return typeof constant === "object" && constant !== null ? new Sequence("tuple", [...constant], 0) : constant;
  }
  if (module === "builtins" && Object.hasOwn(machine.interpreter.exceptionBases, key)) {
    return exceptionClass(machine, /^(?:IO|Environment|Windows)Error$/.test(key) ? "OSError" : key);
  }
  const isModule = name === "os.path" || (module === "os" && key === "sys");
  return isModule ? nativeModule(machine, key === "sys" ? key : name) : nativeValue(machine, module, key);
}

export function nativeValue({ interpreter, models }: Machine, module: string, key: string): Native {
  const name = `${module}.${key}`;
  const isDefinition = models.has(name) || kindOfName(interpreter, module, key) === "class";
  return new Native(name, isDefinition, classAttributes(interpreter, module, key));
}

export function sysValue(machine: Machine, name: string): Value {
  return nativeModule(machine, "sys").table.get(name)?.value ?? UNKNOWN;
}

/** Puts into `sys.modules` what the interpreter has loaded by itself. The rest of `startupModules` loads when asked for. */
export function loadStartupModules(machine: Machine): void {
  const { probedModules } = machine.interpreter;
  const names = [...machine.imports.startupModules].filter((name) => Object.hasOwn(probedModules, name));
  const known = new Set(names);
  machine.imports.modules.drawFrom({
    keys: () => names,
    get: (name) => (known.has(name) ? nativeModule(machine, name) : undefined),
  });
  machine.imports.modules.put("sys", certain(nativeModule(machine, "sys")));
}
