import type { Model } from "../state/services.js";
import { builtinModels } from "./builtins.js";
import { collectionModels } from "./collections.js";
import { dataclassModels } from "./dataclasses.js";
import { decoratorModels } from "./decorators.js";
import { distributionModels } from "./distributions.js";
import { effectModels } from "./effects.js";
import { enumModels } from "./enums.js";
import { executionModels } from "./execution.js";
import { fileModels } from "./files.js";
import { importlibModels } from "./importlib.js";
import { iterationModels } from "./iteration.js";
import { osModels } from "./os.js";
import { patchingModels } from "./patching.js";
import { pathlibModels } from "./pathlib.js";
import { stringModels } from "./strings.js";
import { syntaxTreeModels } from "./syntax-trees.js";
import { typeHintModels } from "./type-hints.js";
import { warningModels } from "./warnings.js";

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

const byDefinition = new Map(
  [
    builtinModels,
    collectionModels,
    decoratorModels,
    dataclassModels,
    distributionModels,
    fileModels,
    typeHintModels,
    warningModels,
    effectModels,
    enumModels,
    executionModels,
    importlibModels,
    iterationModels,
    osModels,
    patchingModels,
    pathlibModels,
    stringModels,
    syntaxTreeModels,
  ].flatMap((group) => Object.entries(group)),
);

/** The parts of the standard library whose results steer imports. */
export const models: ReadonlyMap<string, Model> = new Map([
  ...byDefinition,
  ...[...definedAs].map(([alias, name]) => [alias, byDefinition.get(name) as Model] as const),
]);
