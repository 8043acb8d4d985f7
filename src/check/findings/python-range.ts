import type { Environment } from "../../environment/environment.js";
import { allowsPython } from "../../environment/markers.js";
import { Declarations, dependencyFilesIn } from "../../project/dependencies/declarations.js";
import { lineageOf, type Project } from "../../project/projects.js";
import { firstAnswer } from "../../rules/compose.js";
import type { CheckReport } from "../report.js";

/** The nearest `requires-python`, if the interpreter is outside it. */
export function unmetPythonRange(
  { tree, interpreter }: Environment,
  project: Project,
): CheckReport["unmetPythonRange"] {
  const declared = firstAnswer(
    lineageOf(project),
    ({ folder, manifests }) => new Declarations(dependencyFilesIn(tree, folder, manifests)).pythonRange,
  );
  const version = interpreter.versionInfo.slice(0, 3).join(".");
  return declared && allowsPython(declared.range, version) === false ? declared : undefined;
}
