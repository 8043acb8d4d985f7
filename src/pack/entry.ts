// How a launch becomes the archive's `__main__.py`.
import { readFileSync } from "node:fs";
import { assetPath } from "../files/assets.js";
import type { Main } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import { repr } from "../launch/repr.js";
import type { RunPlan } from "../repair/plan.js";
import { UsageError } from "../support/errors.js";
import type { Module, Modules } from "./modules.js";
import type { Members } from "./zip.js";

export interface Entry {
  readonly module: Module;
  /** What the bootstrap starts. */
  readonly main: Main;
  /** The name under which an import gets main itself. */
  readonly sharedAs: string | undefined;
  readonly bootstrap: Members;
}

/** For a script whose own name is another module's. */
const SPARE_NAME = "__script__";

export function entryOf(plan: RunPlan, modules: Modules): Entry {
  const { main } = plan.launch;
  const location = locateMain(plan.launch);
  if (location.kind === "refused") throw new UsageError(location.message);
  if (location.kind === "unknown") throw new UsageError(`cannot find the program's files: ${location.because}`);
  if (location.kind === "no-file") throw new UsageError("the program is in no file, so there is nothing to pack");

  const isScript = location.kind === "script" || main.kind === "container";
  const file = location.kind === "script" ? location.file : (location.spec.origin ?? "");
  const module = isScript ? scriptModule(file, plan, modules) : modules.find(location.spec.name);
  if (module === undefined || module.kind === "standard") {
    throw new UsageError("the program is part of the standard library, so there is nothing to pack");
  }
  if (main.kind === "function") {
    return { module, main, sharedAs: undefined, bootstrap: new Map([["__main__.py", entryPoint(main)]]) };
  }
  modules.main = module;
  const sharedAs = plan.sharesMain ? plan.realName : undefined;
  // A child never executes a package's `__main__.py`, unless repair has found that it is guarded and wanted there.
  const startsChildren = plan.usesRealNames || !/(^|[\\/])__main__\.py$/.test(file) || main.kind === "script";
  const bootstrap = starter(module.name, { isScript, sharedAs, usesRealNames: plan.usesRealNames, startsChildren });
  return { module, main: { kind: "module", name: module.name }, sharedAs, bootstrap };
}

function scriptModule(script: string, { launch }: RunPlan, modules: Modules): Module {
  const { tree, interpreter } = launch.environment;
  const file = tree.paths.normalize(script);
  const name = tree.paths.parse(file).name.replaceAll(".", "_");
  const found = modules.find(name);
  const isOwn = found?.file !== undefined && tree.realPath(found.file) === tree.realPath(file) && !found.folders;
  const isTaken = /^__(init|main)__$/.test(name) || interpreter.stdlibNames.includes(name) || found !== undefined;
  return isOwn && !name.startsWith("__") ? found : modules.adopt(isTaken ? SPARE_NAME : name, file);
}

/** What an installer writes for a console script. */
function entryPoint({ module, attribute }: Extract<Main, { kind: "function" }>): Uint8Array {
  const [imported] = attribute.split(".");
  return Buffer.from(
    `import sys\n\nfrom ${module} import ${imported}\n\nif __name__ == "__main__":\n    sys.exit(${attribute}())\n`,
  );
}

interface Start {
  readonly isScript: boolean;
  readonly sharedAs: string | undefined;
  readonly usesRealNames: boolean;
  readonly startsChildren: boolean;
}

/** python/archive_main.py, with the parts of `run`'s agent that it imports. */
function starter(name: string, { isScript, sharedAs, usesRealNames, startsChildren }: Start): Members {
  const bool = (value: boolean) => (value ? "True" : "False");
  const settings = [
    repr(name),
    `is_script=${bool(isScript)}`,
    `shared_as=${sharedAs ? repr(sharedAs) : "None"}`,
    `uses_real_names=${bool(usesRealNames)}`,
    `starts_children=${bool(startsChildren)}`,
  ];
  const main = `${shipped("archive_main.py")}\n\nstart(${settings.join(", ")})\n`;
  const parts = ["__init__", "finder", "sharing", ...(usesRealNames ? ["rewriting", "real_names"] : [])];
  return new Map([
    ...["__main__.py", ...(startsChildren ? ["__child_main__.py"] : [])].map((it) => [it, Buffer.from(main)] as const),
    ...parts.map((part) => `_mainspring/${part}.py`).map((it) => [it, Buffer.from(shipped(it))] as const),
  ]);
}

/** A checkout made on Windows has other line ends, and must give the same archive. */
function shipped(name: string): string {
  return readFileSync(assetPath("python", name), "utf8").replaceAll("\r\n", "\n");
}
