// Finding what `-m` runs, which imports the packages above it.
import { parentName, type Resolution } from "../../importlib/resolve.js";
import type { Lookup, ModuleSpec } from "../../importlib/spec.js";
import type { Main } from "../../launch/launch.js";
import { locateInContainer, locateModule } from "../../launch/locate.js";
import type { Failure } from "../result.js";
import { builtinError } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { asRaised, Halt, type Raised } from "../state/unwinding.js";
import { ModuleValue, type Value } from "../state/values.js";
import { importModule, lookUp, searchPathFor } from "./importer.js";
import { executeSpec, moduleFromSpec } from "./loader.js";

/** What runpy raises as an ImportError, and `python -m` prints as a refusal. */
export function refusal(machine: Machine, message: string, because?: Failure): Raised {
  return builtinError(machine, "ImportError", message, { kind: "refused", because });
}

export function findRunnable(machine: Machine, main: Extract<Main, { kind: "module" | "container" }>): ModuleSpec {
  let because: Failure | undefined;
  const resolve = (name: string): Resolution => {
    try {
      return resolveBelow(machine, name, name.includes(".") ? importModule(machine, parentName(name)) : undefined);
    } catch (thrown) {
      because = asRaised(thrown).failure;
      const { cause } = because;
      // A missing parent is a refusal, while any other error in importing it is the program's own.
      if ((cause.kind !== "module-missing" && cause.kind !== "not-a-package") || !name.startsWith(`${cause.name}.`))
        throw thrown;
      const path = cause.kind === "module-missing" ? cause.searched : undefined;
      return { parents: [], name: cause.name, path, lookup: { kind: "missing", searched: path ?? [] } };
    }
  };
  const location = main.kind === "module" ? locateModule(resolve, main.name) : locateInContainer(resolve, main.path);
  if (location.kind === "unknown") throw new Halt(location.because, undefined);
  if (location.kind === "refused") throw refusal(machine, location.message, because);
  return location.spec;
}

function resolveBelow(machine: Machine, name: string, parent: Value | undefined): Resolution {
  const loaded = machine.imports.modules.get(name)?.value;
  const path = searchPathFor(machine, name, parent);
  const isHooked = path?.hasUnknown || machine.imports.hooks.some(({ owner }) => name.startsWith(`${owner.name}.`));
  let lookup: Lookup = path ? lookUp(machine, name, path) : { kind: "missing", searched: [] };
  if (loaded instanceof ModuleValue && loaded.spec) lookup = { kind: "found", spec: loaded.spec };
  else if (lookup.kind === "missing" && isHooked)
    lookup = { kind: "unknown", because: `only running the program would tell where '${name}' is found` };
  return { parents: [], name, path: path?.folders, lookup };
}

export function runModule(machine: Machine, name: string, runName: string): ModuleValue {
  const spec = findRunnable(machine, { kind: "module", name });
  const module = moduleFromSpec(machine, spec, runName);
  executeSpec(machine, module, spec);
  return module;
}
