import { isDottedName } from "../environment/pyproject.js";
import { guardsOf } from "../facts/main-guard.js";
import { resolveName } from "../importlib/resolve.js";
import { searchPathOf } from "../launch/create.js";
import type { Launch, Target } from "../launch/launch.js";
import { withTarget } from "../repair/candidates.js";
import { type FailureRule, type Reason, shown } from "./compose.js";
import { moduleNamesIn } from "./folders.js";
import { whyMissing } from "./near-miss.js";
import { closestName } from "./spelling.js";
import { moduleIn } from "./syntax-at.js";

export const notRunnable: FailureRule = ({ launch }, { cause, message, stack }) => {
  if (cause.kind !== "refused") return undefined;
  return { rule: "not-runnable", ...(stack.length > 0 ? REFUSED_CALL : reasonOf(launch, message)) };
};

const REFUSED_CALL: Reason = {
  cause: "runpy cannot run what this call names",
  remedy: "name a module that has code, or a package with a __main__.py",
};

function reasonOf(launch: Launch, message: string): Reason {
  const { main, command } = launch;
  if (main.kind === "refused" && main.reason) return main.reason;
  if (main.kind === "module") return forModule(launch, main.name);
  if (main.kind === "container") return forContainer(launch, main.path);
  if (message.includes("magic number")) {
    return {
      cause: "this bytecode was not compiled by this version of Python",
      remedy: "start its source, or compile that again",
    };
  }
  if (message.includes("[Errno 2]") && command.target.kind === "path")
    return forAbsentFile(launch, command.target.path);
  return {
    cause: "the system does not let Python open the file",
    remedy: "check the path, and the permissions along it",
  };
}

function guessing(launch: Launch, targets: readonly Target[]): Launch[] {
  return targets.map((target) => withTarget(launch, target));
}

const byPath = (launch: Launch, path: string): Target => ({ kind: "path", path: shown(launch, path) });

function forAbsentFile(launch: Launch, word: string): Reason {
  const { tree } = launch.environment;
  const path = tree.paths.resolve(launch.cwd, word);
  const link = tree.linkTarget?.(path);
  if (link !== undefined) {
    const remedy = "mend the link: a relative one starts from the folder that holds it";
    return { cause: `${word} is a link to ${link}, which leads nowhere`, remedy };
  }
  const [folder, name] = [tree.paths.dirname(path), tree.paths.basename(path)];
  const names = [...(tree.list(folder)?.keys() ?? [])];
  const close = names.includes(`${name}.py`) ? `${name}.py` : closestName(name, names);
  if (close !== undefined) {
    const guesses = guessing(launch, [byPath(launch, tree.paths.join(folder, close))]);
    return { cause: `there is no ${word}, but there is ${close}`, remedy: `did you mean ${close}?`, guesses };
  }
  if (
    isDottedName(word) &&
    resolveName(launch.startup.finder, word, [launch.cwd, ...searchPathOf(launch)]).lookup.kind === "found"
  ) {
    const guesses = guessing(launch, [{ kind: "module", name: word }]);
    return {
      cause: `${word} is the name of a module, and Python takes it for a path`,
      remedy: "put -m before it",
      guesses,
    };
  }
  return { cause: `there is no ${path}`, remedy: "correct the path: a relative one starts from the working folder" };
}

function forContainer(launch: Launch, path: string): Reason {
  const { tree } = launch.environment;
  const kind = tree.archiveOf(path) ? "an archive" : "a folder";
  const cause = `Python starts ${kind} by the __main__.py at its top, and ${shown(launch, path)} has none`;
  const inner = [...(tree.list(path)?.keys() ?? [])]
    .map((name) => tree.paths.join(path, name))
    .find((folder) => tree.list(folder)?.has("__main__.py"));
  if (inner !== undefined) {
    const notes = [`there is one a level down, in ${shown(launch, inner)}`];
    return {
      cause,
      notes,
      remedy: "start that folder, or move its contents up",
      guesses: guessing(launch, [byPath(launch, inner)]),
    };
  }
  const scripts = kind === "a folder" ? guardedModules(launch, [path]) : [];
  const guesses = guessing(
    launch,
    scripts.map(({ file }) => byPath(launch, file)),
  );
  return { cause, remedy: `add a __main__.py${kind === "a folder" ? ", or start one of its files" : ""}`, guesses };
}

function forModule(launch: Launch, name: string): Reason {
  if (/[\\/]/.test(name))
    return {
      cause: "-m takes the name of a module, and this is a path",
      remedy: "drop -m, or write the name with dots and no suffix",
    };
  if (name.startsWith(".")) {
    const guesses = guessing(launch, [{ kind: "module", name: name.replace(/^\.+/, "") }]);
    return {
      cause: "-m has no package for the leading dot to start from",
      remedy: "give the module's full name",
      guesses,
    };
  }
  const { lookup, name: reached, path, parents } = resolveName(launch.startup.finder, name, searchPathOf(launch));
  if (lookup.kind === "found") {
    const folders = lookup.spec.submoduleSearchLocations;
    if (!folders)
      return {
        cause: `${name} is compiled, so it has no Python code to execute as main`,
        remedy: "import it from a script, or from -c",
      };
    const modules = guardedModules(launch, folders).map(
      ({ stem }): Target => ({ kind: "module", name: `${name}.${stem}` }),
    );
    return {
      cause: `-m starts a package by its __main__.py, and ${shown(launch, folders[0] ?? name)} has none`,
      remedy: "add a __main__.py, or name a module inside the package",
      guesses: guessing(launch, modules),
    };
  }
  if (name.endsWith(".py"))
    return { cause: "-m takes the name of a module, which has no suffix", remedy: "drop the .py" };
  if (path !== undefined) return whyMissing(launch, { name: reached, searched: path });
  const parent = parents.at(-1)?.name ?? name;
  return {
    cause: `${parent} is a plain module, and only a package has modules inside it`,
    remedy: `start ${parent} itself; 'mainspring run' can also call one of its functions, as ${parent}:NAME`,
  };
}

/** The modules in these folders that are written to be started. */
function guardedModules(launch: Launch, folders: readonly string[]): { stem: string; file: string }[] {
  const { environment } = launch;
  return folders.flatMap((folder) =>
    moduleNamesIn(launch, [folder])
      .map((stem) => ({ stem, file: environment.tree.paths.join(folder, `${stem}.py`) }))
      .filter(({ stem, file }) => stem !== "__init__" && guardsOf(moduleIn(launch, file)?.body ?? []).length > 0),
  );
}
