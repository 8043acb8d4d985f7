import type { Environment } from "../../environment/environment.js";
import type { PythonCommand } from "../../launch/launch.js";
import { InterpreterProcess } from "./process.js";
import { throughSitecustomize } from "./start.js";

/**
 * Starts the interpreter as typed, so that it gets ready while the launch is analysed (the `run` benchmark).
 * It stops at `sitecustomize`, before anything of the program's. A wrong guess costs a second start, so none is made
 * for a file in a package, nor with flags, some of which make the start itself print.
 */
export function headStartFor(
  environment: Environment,
  { flags, target }: PythonCommand,
  words: readonly string[],
  cwd: string,
): InterpreterProcess | undefined {
  const { tree } = environment;
  const isLoneScript = (path: string) =>
    path.endsWith(".py") && !tree.kindOf(tree.paths.resolve(cwd, path, "..", "__init__.py"));
  const isLikely = target.kind === "module" || (target.kind === "path" && isLoneScript(target.path));
  const start = flags.length === 0 && isLikely ? throughSitecustomize(environment, words) : undefined;
  return start && new InterpreterProcess(start);
}
