import { installedDistributions } from "../environment/distributions.js";
import { normalisedName } from "../environment/requirements.js";
import { bindingsIn } from "../facts/bindings.js";
import { covers, dottedName, stringOf } from "../facts/expressions.js";
import { importStatementAt } from "../facts/places.js";
import { someNodeIn } from "../facts/search.js";
import { parentName, topOf } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import { withFlags } from "../repair/candidates.js";
import { deepestFrame } from "../simulate/outcome.js";
import type { Cause, StackFrame } from "../simulate/result.js";
import type { SyntaxNode } from "../syntax/walk.js";
import type { NameMissing } from "./circular-import.js";
import { type Diagnosis, type FailureRule, type Reason, shown } from "./compose.js";
import { moduleNamesIn } from "./folders.js";
import { whyMissing, whySubmoduleIsMissing } from "./near-miss.js";
import { closestName } from "./spelling.js";
import { moduleIn } from "./syntax-at.js";

export const moduleNotFound: FailureRule = ({ launch }, failure) => {
  const { cause, stack } = failure;
  if (cause.kind === "not-a-package") return { rule: "module-not-found", ...belowPlainModule(launch, cause) };
  if (cause.kind === "raised" && cause.detail?.kind === "metadata-missing") {
    return { rule: "module-not-found", ...missingMetadata(launch, cause.detail.distribution, deepestFrame(failure)) };
  }
  const frame = stack.at(-1);
  if (cause.kind === "name-missing") return missingSubmodule(launch, cause, frame);
  if (cause.kind !== "module-missing") return undefined;
  const { name, searched, skipped } = cause;
  return {
    rule: "module-not-found",
    ...whyMissing(launch, { name, searched, skipped, importer: frame?.execution }),
    notes: cause.parent ? [] : pathEdits(launch, searched, frame),
    guesses: withoutIsolation(launch),
  };
};

/** A from-import reports a submodule that no finder has as a missing name, and in `__init__.py` as a cycle too. */
function missingSubmodule(launch: Launch, cause: NameMissing, frame: StackFrame | undefined): Diagnosis | undefined {
  const { name, module, definedAt, access } = cause;
  const searched = module.spec?.submoduleSearchLocations;
  if (!searched || !frame || access !== "from-import") return undefined;
  const missing = { name: `${module.name}.${name}`, searched, importer: frame.execution };
  const miss = asksForOwnSubmodule(launch, cause, frame)
    ? whyMissing(launch, missing)
    : !definedAt && whySubmoduleIsMissing(launch, missing);
  return miss ? { rule: "module-not-found", ...miss } : undefined;
}

/** `from . import a` in `__init__.py`, or the same by the package's name, unless that is a slip for `from .pkg`. */
function asksForOwnSubmodule(launch: Launch, { module, definedAt }: NameMissing, frame: StackFrame): boolean {
  const statement = frame.execution === module ? importStatementAt(launch.environment.sources, frame) : undefined;
  if (statement?.kind !== "ImportFrom") return false;
  if (statement.level > 0) return true;
  const children = moduleNamesIn(launch, module.spec?.submoduleSearchLocations ?? []);
  return (!definedAt || covers(statement, definedAt)) && !children.includes(module.name.split(".").at(-1) ?? "");
}

function missingMetadata(launch: Launch, name: string, asker: StackFrame | undefined): Reason {
  const { environment, startup } = launch;
  const distributions = installedDistributions(environment.tree, startup);
  const cause = `it asks for the metadata of the distribution ${name}, which is not installed for ${shown(launch, environment.interpreter.executable)}`;
  const meant =
    distributions.providersOf(name)[0]?.name ??
    closestName(
      name,
      distributions.all.map((it) => it.name),
    );
  if (meant !== undefined) return { cause, remedy: `did you mean ${meant}? Metadata goes by the distribution's name` };
  const isOwn =
    asker?.execution.ownership === "project" && normalisedName(topOf(asker.execution.name)) === normalisedName(name);
  const install = isOwn ? "a checkout has no metadata: install the project in editable mode" : `install ${name}`;
  return { cause, remedy: `${install}, or catch PackageNotFoundError` };
}

function belowPlainModule(launch: Launch, { name, parent }: Extract<Cause, { kind: "not-a-package" }>): Reason {
  const child = name.slice(parentName(name).length + 1);
  const file = parent.file === undefined ? "built in" : shown(launch, parent.file);
  const cause = `${parent.name} is a plain module (${file}), and only a package has modules inside it`;
  const folder = parent.file?.replace(/\.\w+$/, "");
  if (folder !== undefined && launch.environment.tree.kindOf(folder) === "directory") {
    const remedy = `${file} wins over the folder ${shown(launch, folder)}: rename the file, or give the folder an __init__.py`;
    return { cause, remedy };
  }
  if (child === "py") return { cause, remedy: `a module's name has no suffix: import ${parent.name}` };
  const isAttribute = parent.file === undefined || bindingsIn(moduleIn(launch, parent.file)?.body ?? []).has(child);
  return { cause, remedy: isAttribute ? `from ${parent.name} import ${child}` : `import ${parent.name} itself` };
}

/** The folders that the program added in vain. One given as ".." depends on the working folder, not on the file. */
function pathEdits(launch: Launch, searched: readonly string[], frame: StackFrame | undefined): string[] {
  const { tree } = launch.environment;
  const given = new Set(launch.sysPath.map(({ path }) => tree.paths.resolve(launch.cwd, path)));
  const added = searched.filter((folder) => !given.has(folder));
  if (added.length === 0) return [];
  const folders = added.map((folder) => `${folder}${tree.kindOf(folder) ? "" : " (which does not exist)"}`);
  const notes = [`the program has added ${folders.join(", ")} to sys.path, and it is not there either`];
  const file = frame?.source.path;
  if (addsRelativeEntry(launch, file)) {
    notes.push("a relative entry of sys.path starts from the working folder, not from the file that adds it");
  } else if (file && launch.main.kind === "script" && tree.realPath(file) !== tree.paths.resolve(file)) {
    notes.push(`__file__ is the link ${shown(launch, file)}; os.path.realpath would give the file behind it`);
  }
  return notes;
}

function addsRelativeEntry(launch: Launch, file: string | undefined): boolean {
  const module = moduleIn(launch, file);
  const isRelativeEdit = (node: SyntaxNode) => {
    const isEdit = node.kind === "Call" && dottedName(node.callee)?.startsWith("sys.path.");
    const entry = isEdit ? stringOf(node.args.at(-1)) : undefined;
    return entry !== undefined && !launch.environment.tree.paths.isAbsolute(entry);
  };
  return module !== undefined && someNodeIn(module, "path", isRelativeEdit);
}

function withoutIsolation(launch: Launch): Launch[] {
  const flags = launch.command.flags.filter((flag) => !/^-[IPESs]+$/.test(flag));
  return flags.length < launch.command.flags.length ? [withFlags(launch, flags)] : [];
}
