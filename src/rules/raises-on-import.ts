// A statement that surely fails, for a reason other than an import.
import type { Launch } from "../launch/launch.js";
import { repr } from "../launch/repr.js";
import { deepestFrame } from "../simulate/outcome.js";
import type { Detail, Failure, Place, StackFrame, Want } from "../simulate/result.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import { type Diagnosis, isFile, projectFrame, type Reason, shown, shownPlace } from "./compose.js";
import { entriesNear, templateOf } from "./folders.js";
import { isRefusal, raiseOf, wantOf } from "./intent.js";
import { reinstalling, releaseOf } from "./releases.js";
import { closestName } from "./spelling.js";

type DetailOf<Kind extends Detail["kind"]> = Extract<Detail, { kind: Kind }>;

const NEVER_RETURNED: Reason = {
  cause: "the import neither finished nor raised",
  remedy: "move this under a main guard or into a function; or raise --timeout, or list the module in never-execute",
};
const READS_INPUT: Reason = {
  cause: "it reads standard input on import",
  remedy: "ask for input in a function, and call that under the main guard",
};

export function raisesOnImport(launch: Launch, failure: Failure): Diagnosis {
  const want = wantOf(failure);
  return {
    rule: "raises-on-import",
    message: [failure.exception, failure.message].filter(Boolean).join(": "),
    ...(want ? forWant(want, failure) : reasonOf(launch, failure)),
    ...((want || isRefusal(launch, failure)) && { isDeliberate: true }),
  };
}

function forWant(want: Want, { message }: Failure): Reason {
  if (want.kind === "arguments") {
    return {
      cause: "it needs an argument that a bare import does not have",
      remedy: "read the command line in a function, and call that under the main guard",
    };
  }
  return {
    cause: `it ${message.includes(want.name) ? "needs" : "has looked for"} the environment variable ${want.name}, which is not set`,
    remedy: `set ${want.name}, so that the code behind this line is checked too; 'check --execute' also takes --env-file`,
  };
}

function reasonOf(launch: Launch, failure: Failure): Reason {
  if (failure.exception === null) return NEVER_RETURNED;
  if (failure.exception === "EOFError" && failure.message === "EOF when reading a line") return READS_INPUT;
  const detail = failure.cause.kind === "raised" ? failure.cause.detail : undefined;
  if (detail?.kind === "file-missing") return forMissingFile(launch, detail.path, deepestFrame(failure));
  if (detail?.kind === "foreign-bytecode") return forForeignBytecode(launch, detail.file);
  if (isRefusal(launch, failure))
    return { cause: "the code raises on purpose, with this platform, version and environment" };
  const reason = reasonFor(launch, detail);
  const deepest = deepestFrame(failure);
  if (deepest?.execution.ownership === "installed") return inLibrary(launch, failure, deepest, reason);
  return reason ?? inProject(launch, failure);
}

function reasonFor(launch: Launch, detail: Detail | undefined): Reason | undefined {
  if (detail?.kind === "member-missing") return forMissingMember(launch, detail);
  if (detail?.kind === "key-missing") return forMissingKey(detail);
  if (detail?.kind === "wrong-call") return forWrongCall(launch, detail);
  return detail?.kind === "refused-definition" ? { cause: detail.why, remedy: detail.help } : undefined;
}

function forMissingMember(launch: Launch, { owner, name, available, definedAt }: DetailOf<"member-missing">): Reason {
  const close = closestName(name, available);
  return {
    cause: `${owner}${origin(launch, definedAt)} has no member ${name}`,
    remedy: close ? `did you mean ${close}?` : `use a member that ${owner} has${orAdd(launch, definedAt, name)}`,
  };
}

/** Undefined where the general words say as much. */
function forMissingKey({ key, available }: DetailOf<"key-missing">): Reason | undefined {
  const close = closestName(key, available);
  return close ? { cause: `the dict has no key ${repr(key)}`, remedy: `did you mean ${repr(close)}?` } : undefined;
}

function forWrongCall(launch: Launch, { callee, parameters, keyword, definedAt }: DetailOf<"wrong-call">): Reason {
  const close = keyword === undefined ? undefined : closestName(keyword, parameters);
  const signature = `${callee}(${parameters.join(", ")})`;
  const stray =
    keyword === undefined
      ? "pass the arguments that it takes"
      : `drop ${keyword}=${orAdd(launch, definedAt, "that parameter")}`;
  return {
    cause: `the call does not fit ${signature}${origin(launch, definedAt).replace(/,$/, "")}`,
    remedy: close ? `did you mean ${close}=?` : stray,
  };
}

/** A clause between commas. */
function origin(launch: Launch, place: Place | undefined): string {
  if (!place) return "";
  const file = place.source.path;
  const ownership = ownershipOf(launch, file);
  if (ownership === "stdlib") return `, in Python 3.${launch.environment.interpreter.minor},`;
  const title = ownership === "installed" ? releaseOf(launch, { name: "", file }).title : "";
  return title ? `, in ${title},` : `, defined at ${shownPlace(launch, place)},`;
}

function orAdd(launch: Launch, place: Place | undefined, what: string): string {
  return place && ownershipOf(launch, place.source.path) === "project" ? `, or add ${what} there` : "";
}

function inProject(launch: Launch, failure: Failure): Reason {
  const last = failure.stack.at(-1);
  if (last?.execution.ownership === "stdlib") {
    return { cause: `the standard library's ${last.execution.name} rejects what this statement gives it` };
  }
  const caller = failure.stack.findLast(({ functionName }) => functionName === undefined);
  const when = caller?.execution.name === "__main__" ? "at start-up" : "on import";
  if (!caller || !isFile(caller.source.path) || last?.functionName === undefined) {
    return { cause: `this statement executes ${when}, and fails` };
  }
  const cause = `${shownPlace(launch, caller)} calls ${last.functionName}() ${when}`;
  if (!raiseOf(launch, failure)) return { cause: `${cause}, and it fails` };
  return { cause: `${cause}, and it rejects that call`, remedy: `correct the call at ${shownPlace(launch, caller)}` };
}

/** The project called the library wrongly, unless the library was still being imported. */
function inLibrary(launch: Launch, { stack }: Failure, deepest: StackFrame, reason: Reason | undefined): Reason {
  const { name, title } = releaseOf(launch, deepest.execution);
  const body = stack.findLast(({ functionName }) => functionName === undefined);
  if (!body || body === projectFrame(stack))
    return reason ?? { cause: `${title} rejects what this statement gives it` };
  const loading = releaseOf(launch, body.execution);
  const python = `Python 3.${launch.environment.interpreter.minor}`;
  const beside = loading.name === name ? `on ${python}` : `beside ${title}`;
  return {
    cause: `the installed ${loading.title} cannot be imported ${beside}${reason ? `: ${reason.cause}` : ""}`,
    remedy: `use a release of ${loading.name} that works ${beside}`,
  };
}

function forMissingFile(launch: Launch, path: string, reader: StackFrame | undefined): Reason {
  const { paths } = launch.environment.tree;
  const file = shown(launch, path);
  if (reader && ownershipOf(launch, path) === "installed") {
    const release = releaseOf(launch, reader.execution);
    return {
      cause: `the installed ${release.title} reads ${file} on import, and lacks it`,
      remedy: reinstalling(release),
    };
  }
  const template = templateOf(launch, path);
  const close = closestName(paths.basename(path), entriesNear(launch, path));
  const creating = close
    ? `did you mean ${close}?`
    : "correct the path, or restore the file; if a build makes it, build first";
  return {
    cause: `${file} is read on import, and does not exist`,
    remedy: template === undefined ? creating : `copy ${shown(launch, template)} to ${file}, and fill it in`,
  };
}

function forForeignBytecode(launch: Launch, path: string): Reason {
  const file = shown(launch, path);
  return {
    cause: `${file} was compiled by another version of Python, and is imported because no source lies beside it`,
    remedy: `if it is a leftover, delete ${file}; if not, restore its source`,
  };
}
