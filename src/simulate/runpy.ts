// runpy's `_get_module_details`: finding what `-m` runs, which imports the packages above it.
import { parentName } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import { builtinError } from "./errors.js";
import { importModule, lookUp, searchPathFor } from "./importer.js";
import { executeSpec, moduleFromSpec } from "./loader.js";
import type { Machine } from "./machine.js";
import { Halt, Raised } from "./raised.js";
import type { Failure } from "./simulation.js";
import { ModuleValue, type Value } from "./values.js";

/** What runpy raises as an ImportError, and `python -m` prints as a refusal. */
export function refusal(machine: Machine, message: string, because?: Failure): Raised {
  return builtinError(machine, "ImportError", message, { kind: "refused", because });
}

export function isRefusal(thrown: unknown): thrown is Raised {
  return thrown instanceof Raised && thrown.failure.cause.kind === "refused";
}

export function findRunnable(machine: Machine, name: string): ModuleSpec {
  if (name.startsWith(".")) throw refusal(machine, "Relative module names not supported");
  const spec = findSpecOf(machine, name);
  if (!spec) throw refusal(machine, `No module named ${name}`);
  if (!spec.submoduleSearchLocations) {
    if (spec.loader === "built-in" || spec.loader === "extension")
      throw refusal(machine, `No code object available for ${name}`);
    return spec;
  }
  if (name === "__main__" || name.endsWith(".__main__"))
    throw refusal(machine, "Cannot use package as __main__ module");
  try {
    return findRunnable(machine, `${name}.__main__`);
  } catch (thrown) {
    if (!isRefusal(thrown)) throw thrown;
    throw refusal(machine, `${thrown.failure.message}; '${name}' is a package and cannot be directly executed`);
  }
}

function findSpecOf(machine: Machine, name: string): ModuleSpec | undefined {
  const parent = name.includes(".") ? importParent(machine, name) : undefined;
  const loaded = machine.modules.get(name)?.value;
  if (loaded instanceof ModuleValue && loaded.spec) return loaded.spec;
  const path = searchPathFor(machine, name, parent);
  if (!path) {
    const error = `ModuleNotFoundError: __path__ attribute not found on '${parentName(name)}' while trying to find '${name}'`;
    throw specError(machine, name, error, undefined);
  }
  const lookup = lookUp(machine, name, path);
  if (lookup.kind === "found") return lookup.spec;
  if (
    lookup.kind === "missing" &&
    !path.hasUnknown &&
    machine.importHooks.every(({ owner }) => !name.startsWith(`${owner.name}.`))
  )
    return undefined;
  throw new Halt(
    lookup.kind === "unknown" ? lookup.because : `only running the program would tell where '${name}' is found`,
    undefined,
  );
}

/** A missing parent is a refusal, while any other error in importing it is the program's own. */
function importParent(machine: Machine, name: string): Value {
  const above = parentName(name);
  const mark = machine.pending.length;
  try {
    return importModule(machine, above);
  } catch (thrown) {
    const failure = thrown instanceof Raised ? thrown.failure : undefined;
    const missing =
      failure?.cause.kind === "module-missing" || failure?.cause.kind === "not-a-package"
        ? failure.cause.name
        : undefined;
    if (!failure || missing === undefined || !`${above}.`.startsWith(`${missing}.`)) throw thrown;
    machine.pending.length = mark;
    throw specError(machine, name, `${failure.exception}: ${failure.message}`, failure);
  }
}

function specError(machine: Machine, name: string, error: string, because: Failure | undefined): Raised {
  const hint = name.endsWith(".py")
    ? `. Try using '${name.slice(0, -3)}' instead of '${name}' as the module name.`
    : "";
  return refusal(machine, `Error while finding module specification for '${name}' (${error})${hint}`, because);
}

export function runModule(machine: Machine, name: string, runName: string): ModuleValue {
  const spec = findRunnable(machine, name);
  const module = moduleFromSpec(machine, spec, runName);
  executeSpec(machine, module, spec);
  return module;
}
