import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { openEnvironment } from "../../src/environment/open.js";
import { parseCommand } from "../../src/launch/command-line.js";
import { createLaunch } from "../../src/launch/create.js";
import { findSpec } from "../../src/launch/which.js";
import { cleanEnv, type ExecuteOptions, execute } from "./cli.js";

type Place = ExecuteOptions & { cwd: string };

/** What mainspring makes of `python WORDS`. */
export async function launchOf(python: string, words: readonly string[], { cwd, env, input }: Place) {
  const environment = await openEnvironment({ python, cwd, variables: cleanEnv(env) });
  return createLaunch(environment, parseCommand(words), cwd, { stdin: input });
}

/** Runs `python WORDS`, and reads the last line that it prints as JSON. */
export function askPython(python: string, words: readonly string[], place: Place) {
  const { stdout, stderr, status } = execute(python, words, place);
  if (status !== 0) throw new Error(`${python} ${words.join(" ")} failed: ${stderr}`);
  return JSON.parse(stdout.trim().split("\n").at(-1) ?? "");
}

/** An empty virtual environment. */
export function makeVenv(base: string, prefix: string, ...flags: string[]) {
  const { status, stderr } = execute(base, ["-I", "-m", "venv", "--without-pip", ...flags, prefix]);
  if (status !== 0) throw new Error(`cannot make a venv: ${stderr}`);
  const [version = ""] = readdirSync(join(prefix, "lib"));
  return { prefix, python: join(prefix, "bin", "python"), site: join(prefix, "lib", version, "site-packages") };
}

const FIND_SPECS = `
import importlib.util, json, sys
def describe(name):
    try:
        spec = importlib.util.find_spec(name)
    except ModuleNotFoundError:
        return None
    if spec is None or spec.origin in ("built-in", "frozen"):
        return spec and spec.origin
    folders = spec.submodule_search_locations
    return [spec.origin, folders and list(folders)]
print(json.dumps({name: describe(name) for name in sys.argv[1:]}))`;

/** Compares the file and the `__path__` that each name finds with those of `importlib.util.find_spec`. */
export async function expectSpecsOfPython(python: string, names: readonly string[], place: Place): Promise<void> {
  const launch = await launchOf(python, ["-c", ""], place);
  const describe = (name: string) => {
    const { spec } = findSpec(launch, name);
    if (!spec || spec.loader === "built-in" || spec.loader === "frozen") return spec?.loader ?? null;
    return [spec.file, spec.submoduleSearchLocations];
  };
  const ours = Object.fromEntries(names.map((name) => [name, describe(name)]));
  expect(ours).toEqual(askPython(python, ["-c", FIND_SPECS, ...names], place));
}
