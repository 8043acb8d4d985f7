// CPython's wording for a name that a module lacks, which changes from version to version.
import { hasBehaviour } from "../../environment/versions.js";
import type { Cause } from "../result.js";
import type { Machine } from "../state/machine.js";
import { ClassValue, FunctionValue, type ModuleValue } from "../state/values.js";

type NameMissing = Extract<Cause, { kind: "name-missing" }>;

const circular = "(most likely due to a circular import)";

export function missingNameMessage(machine: Machine, module: ModuleValue, cause: NameMissing): string {
  if (cause.access === "global") return `name '${cause.name}' is not defined`;
  return cause.access === "from-import"
    ? importMessage(machine, module, cause)
    : attributeMessage(machine, module, cause);
}

function importMessage(machine: Machine, module: ModuleValue, { name }: NameMissing): string {
  const file = module.table.get("__file__")?.value;
  const hint = hasRewordedHints(machine) && shadowingHint(machine, module);
  if (hint) return `cannot import name '${name}' from '${module.name}' ${hint}`;
  const from = module.isInitializing ? `partially initialized module '${module.name}' ${circular}` : `'${module.name}'`;
  return `cannot import name '${name}' from ${from} (${typeof file === "string" ? file : "unknown location"})`;
}

function attributeMessage(machine: Machine, module: ModuleValue, { name, runningSubmodule }: NameMissing): string {
  const plain = `module '${module.name}' has no attribute '${name}'`;
  const hint = hasBehaviour(machine.interpreter.minor, "shadowingHint") && shadowingHint(machine, module);
  if (hint) return `${plain} ${hint}`;
  if (module.isInitializing) {
    const origin =
      hasBehaviour(machine.interpreter.minor, "shadowingHint") && module.spec?.origin
        ? ` from '${module.spec.origin}'`
        : "";
    return `partially initialized module '${module.name}'${origin} has no attribute '${name}' ${circular}`;
  }
  const namesSubmodule = runningSubmodule && hasBehaviour(machine.interpreter.minor, "submoduleHint");
  return namesSubmodule ? `cannot access submodule '${name}' of module '${module.name}' ${circular}` : plain;
}

export function notCallableMessage({ interpreter }: Machine, { name, table }: ModuleValue): string {
  const namesake = table.get(name)?.value;
  const hasHint =
    hasBehaviour(interpreter.minor, "callableHint") &&
    (namesake instanceof FunctionValue || namesake instanceof ClassValue);
  return `'module' object is not callable${hasHint ? `. Did you mean: '${name}.${name}(...)'?` : ""}`;
}

/** Given for a module that lies in the folder which the launch put first on the path. */
function shadowingHint(machine: Machine, module: ModuleValue): string | undefined {
  const { launch, interpreter } = machine;
  const { paths } = launch.environment.tree;
  const origin = module.spec?.origin;
  const first = launch.sysPath[0];
  if (!origin || !first || launch.options.safePath) return undefined;
  const folder = paths.dirname(paths.basename(origin) === "__init__.py" ? paths.dirname(origin) : origin);
  if (folder !== (first.path || launch.cwd)) return undefined;
  const isReworded = hasRewordedHints(machine);
  if (interpreter.stdlibNames.includes(module.name)) {
    const harm = isReworded
      ? "prevents importing that standard library module"
      : "the import system gives it precedence";
    return `(consider renaming '${origin}' since it has the same name as the standard library module named '${module.name}' and ${harm})`;
  }
  if (!module.isInitializing) return undefined;
  const meant = isReworded ? "a library" : "a third-party module";
  return `(consider renaming '${origin}' if it has the same name as ${meant} you intended to import)`;
}

/** The first release with the hints gave them for attributes alone, and in other words. */
function hasRewordedHints({ interpreter: { minor, versionInfo } }: Machine): boolean {
  return hasBehaviour(minor, "shadowingHint") && (hasBehaviour(minor - 1, "shadowingHint") || versionInfo[2] > 0);
}
