// What the probe saw of the names in a native module.
import { memoize, memoizeWeakly } from "../support/collections.js";
import type { Interpreter, ProbedModule } from "./environment.js";

/** A `function` is anything but a class that can be called, or a lazy import, which may turn out to be one. */
export type NameKind = "class" | "function" | "data";

const kindsIn = memoizeWeakly(({ names, classes, callables }: ProbedModule): ReadonlyMap<string, NameKind> => {
  const functions = new Set(callables.split(" "));
  const kindOf = (name: string) => (Object.hasOwn(classes, name) ? "class" : functions.has(name) ? "function" : "data");
  return new Map(names.map((name) => [name, kindOf(name)]));
});

/** Undefined for a module that was not probed, or a name that it lacks. */
export function kindOfName({ probedModules }: Interpreter, module: string, name: string): NameKind | undefined {
  const probed = probedIn(probedModules, module);
  return probed && kindsIn(probed).get(name);
}

const attributeSets = memoizeWeakly((modules: Interpreter["probedModules"]) =>
  memoize((own: string) => new Set(`${modules.builtins?.classes.object} ${own}`.trim().split(" "))),
);

/**
 * `dir()` of a class, or undefined if it is none. `builtins` also has the classes that lack a name there, under their
 * `__name__`: `NoneType`, `ellipsis`, `module`, `function`, `method`, `builtin_function_or_method`, `generator` and the
 * views of a dict.
 */
export function classAttributes(
  { probedModules }: Interpreter,
  module: string,
  name: string,
): ReadonlySet<string> | undefined {
  const classes = probedIn(probedModules, module)?.classes;
  return classes && Object.hasOwn(classes, name) ? attributeSets(probedModules)(classes[name] ?? "") : undefined;
}

function probedIn(modules: Interpreter["probedModules"], name: string): ProbedModule | undefined {
  return Object.hasOwn(modules, name) ? modules[name] : undefined;
}
