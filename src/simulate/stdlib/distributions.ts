// `importlib.metadata`, with which programs ask whether an optional package is installed.

import { sysPathOf } from "../imports/importer.js";
import { newInstance } from "../language/instances.js";
import type { Cause } from "../result.js";
import { raisedFrom } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import type { Model } from "../state/services.js";
import { ClassValue, isString, ModuleValue, PLAIN, type Value } from "../state/values.js";
import { type Models, under } from "./model.js";

const METADATA = /^([^-]+?)(?:-([^-]+).*)?\.(?:dist-info|egg-info|egg)$/i;

function canonical(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "_");
}

/** The version, where the folder's name has it. Undefined if no folder on the path has the distribution. */
function installedVersion(machine: Machine, name: string): Value | undefined {
  const { tree } = machine.launch.environment;
  const { folders, hasUnknown } = sysPathOf(machine);
  const wanted = canonical(name);
  for (const folder of folders) {
    for (const entry of [tree.paths.basename(folder), ...(tree.list(folder)?.keys() ?? [])]) {
      const [, stem, version] = METADATA.exec(entry) ?? [];
      if (stem !== undefined && canonical(stem) === wanted) return /^[\d.]+$/.test(version ?? "") ? version : PLAIN;
    }
  }
  return hasUnknown || machine.imports.searchDoubt ? PLAIN : undefined;
}

function notFound(machine: Machine, distribution: string): Value {
  const module = machine.imports.modules.get("importlib.metadata")?.value;
  const type = module instanceof ModuleValue ? module.table.get("PackageNotFoundError")?.value : undefined;
  const { assumeInstalled, requiresMetadata } = machine.options;
  if (!(type instanceof ClassValue) || (assumeInstalled && !requiresMetadata)) return PLAIN;
  const cause: Cause = { kind: "raised", detail: { kind: "metadata-missing", distribution } };
  throw raisedFrom(machine, newInstance(machine, type), `No package metadata was found for ${distribution}`, cause);
}

function lookup(answer: (version: Value) => Value): Model {
  return (machine, [name = PLAIN]) => {
    if (!isString(name)) return undefined;
    const version = installedVersion(machine, name);
    return version === undefined ? notFound(machine, name) : answer(version);
  };
}

export const distributionModels: Models = under(["importlib.metadata"], {
  version: lookup((version) => version),
  distribution: lookup(() => PLAIN),
  metadata: lookup(() => PLAIN),
});
