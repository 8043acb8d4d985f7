// What runs.py is sent. python/_mainspring/server/requests.py has the same shape.
import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DiskTree } from "../files/disk-tree.js";
import { createLaunch } from "../launch/create.js";
import type { Launch, Target } from "../launch/launch.js";
import { planRun } from "../repair/repair.js";
import { UsageError } from "../support/errors.js";
import { Sources } from "../syntax/sources.js";
import type { NamespaceUse } from "./globals.js";
import { instructionsFor } from "./launch/instructions.js";
import { folderOf, isStream, type Origin, type RunOptions } from "./options.js";
import { refuseSealed } from "./sealed/signature.js";

export interface RunTarget {
  readonly kind: "module" | "path";
  /** The module's name, or the path as it was given. */
  readonly target: string;
  /** The folder from which a repair looks for the project, where that is not the run's working folder. */
  readonly repairFrom?: string;
}

export function runRequest(target: RunTarget, options: RunOptions, origin: Origin, namespace: NamespaceUse) {
  const { runName, alterSys = false, args = [], env = {}, stubMissing = [], stdin } = options;
  if (isStream(stdin)) throw new UsageError("only a run in a new interpreter can take a stream as 'stdin'");
  const cwd = folderOf(options.cwd, origin.cwd);
  return {
    ...target,
    runName: runName ?? (options.repair ? "__main__" : undefined),
    alterSys,
    initGlobals: { ...namespace.assigned, ...options.initGlobals },
    namespace: namespace.handle,
    deleted: namespace.deleted,
    args: [...args],
    cwd: options.cwd === undefined ? undefined : cwd,
    env: { ...env },
    stdin: stdin === undefined ? undefined : [Buffer.from(stdin), join(tmpdir(), `mainspring-${randomUUID()}`)],
    stubMissing,
    repair: options.repair ? repairFor(target, args, { ...origin, cwd: target.repairFrom ?? cwd }) : undefined,
  };
}

/** What `python TARGET` would start. The files are read afresh, since an interpreter may outlive edits to them. */
export function launchOf({ kind, target }: RunTarget, args: readonly string[], { environment, cwd }: Origin): Launch {
  const tree = new DiskTree();
  const sources = new Sources(tree, environment.interpreter.minor);
  const typed: Target = kind === "module" ? { kind, name: target } : { kind, path: target };
  const launch = createLaunch({ ...environment, tree, sources }, { flags: [], target: typed, args }, cwd);
  refuseSealed(launch);
  return launch;
}

/** Undefined where there is nothing to start, which runpy is left to say. */
function repairFor(target: RunTarget, args: readonly string[], origin: Origin) {
  const plan = planRun(launchOf(target, args, origin));
  return ["script", "module", "container"].includes(plan.launch.main.kind) ? instructionsFor(plan, {}) : undefined;
}
