// The dependencies in a wheel's metadata.
import type { Distribution } from "../../environment/distributions.js";
import { extrasIn } from "../../environment/requirements.js";
import { DependencyFile, RUNTIME } from "./dependency-file.js";

export function wheelDependencies(wheel: Distribution): DependencyFile {
  const declared = new DependencyFile(wheel.pathOf(`${wheel.metadataName}/METADATA`), "wheel");
  declared.name = wheel.name;
  declared.requiresPython = wheel.fields("Requires-Python")[0];
  declared.runtime = "listed";
  for (const text of wheel.fields("Requires-Dist")) declared.add(text, RUNTIME);
  for (const [index, dependency] of declared.dependencies.entries()) {
    const [name] = extrasIn(dependency.marker);
    if (name !== undefined) declared.dependencies[index] = { ...dependency, scope: { kind: "extra", name } };
  }
  return declared;
}
