// Executes nothing of the user's: the file is found here, and an isolated interpreter only compiles its bytes.
import { spawnSync } from "node:child_process";
import { assetPath } from "../files/assets.js";
import { createLaunch } from "../launch/create.js";
import type { Launch, Target } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import { marshal } from "../runtime/values/marshal.js";
import { messageOf, UsageError } from "../support/errors.js";
import { namedModule, withModuleTarget } from "./module-target.js";

export interface Disassembly {
  /** 1 if the file does not compile; 2 if it has no such function. */
  readonly status: number;
  readonly listing: string;
  readonly complaint: string;
}

/** Parts `TARGET:qualname`. The name of a `[project.scripts]` entry stands for its function. */
export function splitQualname(launch: Launch): { launch: Launch; qualname: string | undefined } {
  const { environment, command, cwd, main } = launch;
  const { target } = command;
  const retarget = (other: Target) => withModuleTarget(createLaunch(environment, { ...command, target: other }, cwd));
  const word = target.kind === "module" ? target.name : target.kind === "path" ? target.path : "";
  const [, head, qualname] = /^(.+):([^:/\\]+)$/s.exec(word) ?? [];
  if (head !== undefined && main.kind !== "script" && main.kind !== "container") {
    return {
      launch: retarget(target.kind === "module" ? { ...target, name: head } : { kind: "path", path: head }),
      qualname,
    };
  }
  if (main.kind === "function")
    return { launch: retarget({ kind: "module", name: main.module }), qualname: main.attribute };
  return { launch: withModuleTarget(launch), qualname: undefined };
}

/** A package stands for its `__main__` as in a launch, and for its `__init__` where that has none or lacks the name. */
export function disassemble(launch: Launch, qualname: string | undefined): Disassembly {
  const [first, second] = filesOf(launch);
  const result = disassembleFile(launch, first, qualname);
  const other = result.status === 2 && second !== undefined ? disassembleFile(launch, second, qualname) : result;
  return other.status === 0 ? other : result;
}

function filesOf(launch: Launch): [string, string?] {
  if (launch.main.kind === "code") return [launch.main.filename];
  const location = locateMain(launch);
  if (location.kind === "script") return [location.file];
  const named = namedModule(launch);
  const spec = location.kind === "module" ? location.spec : named;
  if (spec?.origin !== undefined && spec.loader !== "extension") return [spec.origin, named?.origin];
  if (spec)
    throw new UsageError(
      `${spec.name} has no bytecode: it is ${spec.loader === "namespace" ? "a namespace package" : "compiled C"}`,
    );
  if (location.kind === "refused") throw new UsageError(location.message);
  throw new UsageError(location.kind === "unknown" ? location.because : "dis needs a file, a module or -c CODE");
}

function disassembleFile(
  { environment, main, options }: Launch,
  filename: string,
  qualname: string | undefined,
): Disassembly {
  const read =
    main.kind === "code"
      ? ({ kind: "bytes", bytes: Buffer.from(main.code) } as const)
      : environment.tree.read(filename);
  if (read.kind === "unreadable") throw new UsageError(`cannot read ${filename}: ${read.reason}`);
  const isBytecode = main.kind === "script" ? main.isBytecode : filename.endsWith(".pyc");
  const input = marshal({
    contents: read.bytes,
    filename,
    isBytecode,
    qualname,
    optimize: Math.min(options.optimize, 2),
  });
  const executable = environment.interpreter.baseExecutable;
  const args = ["-ISB", "-Xutf8", assetPath("python", "disassemble.py")];
  const { status, stdout, stderr, error } = spawnSync(executable, args, {
    input,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (error) throw new UsageError(`cannot disassemble ${filename}: ${messageOf(error)}`);
  return {
    status: status ?? 1,
    listing: stdout,
    complaint: status === null ? `${filename} crashed the interpreter\n` : stderr,
  };
}
