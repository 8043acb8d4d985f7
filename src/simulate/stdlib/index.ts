import { builtinModels } from "./builtins.js";
import { collectionModels } from "./collections.js";
import { decoratorModels } from "./decorators.js";
import { distributionModels } from "./distributions.js";
import { effectModels } from "./effects.js";
import { executionModels } from "./execution.js";
import { importlibModels } from "./importlib.js";
import { iterationModels } from "./iteration.js";
import type { Model } from "./model.js";
import { osModels } from "./os.js";
import { patchingModels } from "./patching.js";
import { pathlibModels } from "./pathlib.js";
import { stringModels } from "./strings.js";
import { syntaxTreeModels } from "./syntax-trees.js";

/** Where a module is not read, its functions are known by the names under which it exports them. */
const definedAs = new Map([
  ["asyncio.run", "asyncio.runners.run"],
  ["concurrent.futures.ProcessPoolExecutor", "concurrent.futures.process.ProcessPoolExecutor"],
  ["importlib.util.module_from_spec", "importlib._bootstrap.module_from_spec"],
  ["importlib.util.spec_from_file_location", "importlib._bootstrap_external.spec_from_file_location"],
  ["pickle.dump", "_pickle.dump"],
  ["pickle.dumps", "_pickle.dumps"],
  ["pickle.Pickler", "_pickle.Pickler"],
  ["unittest.main", "unittest.main.TestProgram"],
]);

let byName: ReadonlyMap<string, Model> | undefined;

// Gathered on first use: the models call back into the simulator, so they may not have loaded before this file.
function all(): ReadonlyMap<string, Model> {
  byName ??= new Map(
    [
      builtinModels,
      collectionModels,
      decoratorModels,
      distributionModels,
      effectModels,
      executionModels,
      importlibModels,
      iterationModels,
      osModels,
      patchingModels,
      pathlibModels,
      stringModels,
      syntaxTreeModels,
    ].flatMap((group) => Object.entries(group())),
  );
  return byName;
}

/** The parts of the standard library whose results steer imports. */
export const models = {
  get: (name: string): Model | undefined => all().get(definedAs.get(name) ?? name),
  has: (name: string): boolean => all().has(definedAs.get(name) ?? name),
};
