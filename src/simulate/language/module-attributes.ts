// Attribute access on modules: where cycles crash.

import { declaredGlobalsOf } from "../../facts/file-effects.js";
import type { Access } from "../result.js";
import { catching, isError } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { type Binding, certain, possible } from "../state/table.js";
import { asRaised, Raised } from "../state/unwinding.js";
import { Dict, LazyImport, ModuleValue, Native, PLAIN, UNKNOWN, type Value } from "../state/values.js";
import { mayHaveGained, unseenImportOf } from "../trust/unseen-names.js";
import { callWith } from "./calls.js";
import { perhaps } from "./fork.js";
import { definitionOf, freshGlobal, isRunning, missingName, noteUncertain, raiseMissing } from "./missing-names.js";

/** Attributes that every module gets from its type. */
const inherited =
  /^__(?:class|dir|repr|str|hash|eq|ne|init|new|getattribute|setattr|delattr|reduce|reduce_ex|sizeof|format|annotations|annotate)__$/;

export function getModuleAttribute(machine: Machine, module: ModuleValue, name: string, access: Access): Value {
  const binding = moduleAttribute(machine, module, name, access) ?? unimportedSubmodule(machine, module, name);
  if (!binding) return raiseMissing(machine, module, name, access);
  if (!binding.isCertain) acceptUncertain(machine, module, name, binding, access);
  return binding.value;
}

/** Goes on as if the name were there, and says so. */
export function acceptUncertain(
  machine: Machine,
  module: ModuleValue,
  name: string,
  binding: Binding,
  access: Access,
): void {
  machine.noteOpaque();
  noteUncertain(machine, module, name, binding, access);
  if (module.execution.ownership !== "project" || !module.parsed || module.table.get(name)) return;
  const definedAt = isRunning(module) && machine.activation?.module !== module && definitionOf(machine, module, name);
  if (definedAt) {
    const reason = `'${module.name}' has not yet reached its '${name}', but code that was not followed has written to it`;
    machine.exceptions.pending.push(missingName(machine, module, name, access).doubted(reason, definedAt));
  } else if (
    access === "from-import" &&
    !module.table.isOpen &&
    (module.table.mayGain(name) || declaredGlobalsOf(module.parsed).has(name)) &&
    machine.isInProject
  ) {
    const reason = `'${module.name}' has '${name}' only if a function that was not followed has set it`;
    machine.exceptions.pending.push(missingName(machine, module, name, access).doubted(reason, machine.place));
  } else machine.log.assume(`'${module.name}' gets '${name}' from code that was not followed`);
}

/** Undefined if the module surely lacks it. Throws what the module's `__getattr__` raises. */
export function moduleAttribute(
  machine: Machine,
  module: ModuleValue,
  name: string,
  access: Access | "from-list" = "attribute",
): Binding | undefined {
  const { table } = module;
  machine.observer?.read(module, name, access === "from-list" || access === "from-import" ? "from-list" : "attribute");
  const binding = table.get(name);
  // As the interpreter does, it looks past a lazy import that is being carried out.
  if (binding && !(binding.value instanceof LazyImport && binding.value.isResolving)) {
    const value = freshGlobal(machine, module, name, binding.value);
    return value === binding.value ? binding : { ...binding, value };
  }
  if (name === "__dict__") return certain(new Dict(table, "namespace"));
  if (inherited.test(name)) return certain(PLAIN);
  if (machine.imports.startupModules.has(`${module.name}.${name}`))
    return certain(machine.importer.importModule(machine, `${module.name}.${name}`));
  const lazy = access === "from-list" ? undefined : machine.importer.loadLazySubmodule(machine, module, name);
  if (lazy !== undefined) return certain(lazy);
  const isStdlib = module.execution.ownership === "stdlib";
  const inOtherVersion = isStdlib ? machine.options.standardNames?.has(`${module.name}.${name}`) : undefined;
  if (inOtherVersion !== undefined) return inOtherVersion ? certain(new Native(`${module.name}.${name}`)) : undefined;
  const unseen = mayHaveGained(machine, module, name)
    ? possible(isStdlib ? new Native(`${module.name}.${name}`) : UNKNOWN)
    : undefined;
  machine.observer?.read(module, "__getattr__", "global");
  const hook = table.get("__getattr__");
  if (!hook) return unseen;
  const served = askHook(machine, module, hook.value, name, access);
  if (!(served instanceof Raised)) return served;
  if (unseen || served.doubt) return unseen ?? possible(UNKNOWN);
  if (access === "from-list" || access === "from-import") return undefined;
  // The traceback ends inside the hook, but the cause is the same as without one.
  const { cause } =
    served.failure.cause.kind === "raised" ? missingName(machine, module, name, access).failure : served.failure;
  const submodule = unimportedSubmodule(machine, module, name);
  if (submodule) return submodule;
  throw new Raised(served.value, { ...served.failure, cause });
}

function askHook(
  machine: Machine,
  module: ModuleValue,
  hook: Value,
  name: string,
  access: Access | "from-list",
): Binding | Raised {
  const { activation } = machine;
  if (activation) activation.attributeHooks++;
  try {
    const answer = catching(machine, "AttributeError", () => callWith(machine, hook, name));
    // Work that is shared between first imports must not let one reader's cached answer serve the next.
    if (machine.observer && !(module.table.get(name)?.value instanceof ModuleValue)) module.table.put(name, undefined);
    if (answer instanceof Raised) return answer;
    return answer.mayFail || answer.result === UNKNOWN ? possible(answer.result) : certain(answer.result);
  } catch (thrown) {
    const { value, failure, doubt } = asRaised(thrown);
    if (failure.cause.kind !== "raised" || failure.context || !isError(machine, asRaised(thrown), "ImportError"))
      throw thrown;
    // A library answers a name that it has dropped with an ImportError of its own.
    const { cause } = missingName(machine, module, name, access === "from-list" ? "from-import" : access).failure;
    throw new Raised(value, { ...failure, cause }, doubt);
  } finally {
    if (activation) activation.attributeHooks--;
  }
}

/** A submodule that we did not see imported, though code that we did not follow may have imported it. */
function unimportedSubmodule(machine: Machine, module: ModuleValue, name: string): Binding | undefined {
  const full = `${module.name}.${name}`;
  const likelihood = module.table.get("__path__") && unseenImportOf(machine, module);
  if (!likelihood || machine.imports.modules.get(full)) return undefined;
  if (isRunning(module) && definitionOf(machine, module, name)) return undefined;
  if (!machine.importer.hasSubmodule(machine, module, full)) return undefined;
  const reason = `'${full}' is there only if code that was not followed has imported it`;
  if (likelihood === "assumed") machine.log.assume(`code that was not followed has imported '${full}'`);
  else machine.exceptions.pending.push(missingName(machine, module, name, "attribute").doubted(reason, machine.place));
  perhaps(
    machine,
    machine.place,
    () => void catching(machine, "Exception", () => machine.importer.importModule(machine, full)),
  );
  return possible(machine.imports.modules.get(full)?.value ?? UNKNOWN);
}
