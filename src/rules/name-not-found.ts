import { bindingsIn } from "../facts/bindings.js";
import { covers, mentions } from "../facts/expressions.js";
import type { ModuleSpec } from "../importlib/spec.js";
import type { Launch } from "../launch/launch.js";
import type { Execution, Place } from "../simulate/result.js";
import { libraryModule, offersName } from "./candidates.js";
import { isOnlyForMain, type NameMissing } from "./circular-import.js";
import {
  called,
  type Evidence,
  errorLine,
  type FailureRule,
  firstAnswer,
  type Reason,
  shown,
  shownPlace,
} from "./compose.js";
import { misnamedInitIn, moduleNamesIn } from "./folders.js";
import { lackOfRelease, releaseOf } from "./releases.js";
import { closestName } from "./spelling.js";
import { moduleIn, statementsAt } from "./syntax-at.js";

type Explainer = (evidence: Evidence, cause: NameMissing) => Reason | undefined;

/** How many of a package's files are searched for a name that the package lacks. */
const MAX_SIBLINGS = 50;

export const nameNotFound: FailureRule = (evidence, { cause, stack }) => {
  if (cause.kind !== "name-missing") return undefined;
  const explainers = [
    swallowed,
    skippedDefinition,
    unimportedSubmodule,
    emptyNamespace,
    definedInSubmodule,
    movedToAbc,
  ];
  const user = stack.at(-1)?.execution;
  // The advice for a line in a library is to change releases, not to edit it.
  const isBetweenLibraries = user?.ownership === "installed" && cause.module.ownership !== "project";
  const reason =
    firstAnswer(isBetweenLibraries ? [swallowed, emptyNamespace] : explainers, (explain) => explain(evidence, cause)) ??
    neverDefined(evidence.launch, cause, user);
  return { rule: "name-not-found", ...reason };
};

/** The import that would have bound the name failed, and a handler hid that. */
const swallowed: Explainer = ({ launch, events }, { name, module, definedAt }) => {
  const isThere = (frame: Place) => definedAt?.source === frame.source && covers(definedAt, frame);
  const caught = events.findLast((event) => event.kind === "caught" && event.failure.stack.some(isThere));
  if (caught?.kind !== "caught" || !definedAt) return undefined;
  const { failure } = caught;
  const origin = failure.stack.at(-1) ?? definedAt;
  return {
    cause: `${called(launch, module)} would define ${name} at ${shownPlace(launch, definedAt)}, but that fails and a handler hides it`,
    notes: [`the hidden error, at ${shownPlace(launch, origin)}, is ${errorLine(failure)}`],
    remedy: `mend the hidden error, or have the handler define ${name} too`,
  };
};

const skippedDefinition: Explainer = ({ launch }, { name, module, definedAt, access }) => {
  if (!definedAt) return undefined;
  const where = shownPlace(launch, definedAt);
  if (isOnlyForMain(launch, module, definedAt)) {
    return {
      cause: `${name} is defined at ${where}, under the test for "__main__", which fails when ${module.name} is imported`,
      remedy: `define ${name} above that test`,
    };
  }
  const body = moduleIn(launch, module.file)?.body ?? [];
  const deletion = bindingsIn(body).get(name)?.at(-1);
  if (deletion?.kind === "Delete") {
    const place = shownPlace(launch, { ...deletion, source: definedAt.source });
    return { cause: `${name} is deleted at ${place}`, remedy: "drop that deletion, or stop using the name" };
  }
  const around = statementsAt(launch, definedAt);
  if (around.at(-1)?.kind === "AnnAssign" && around.length === 1 && access !== "global") {
    return { cause: `${where} annotates ${name}, but gives it no value`, remedy: `assign a value to ${name} there` };
  }
  const branch = around.findLast((statement) => statement.kind === "If");
  if (!branch) {
    return {
      cause: `${name} is defined at ${where}, which has not executed by then`,
      remedy: `define ${name} earlier`,
    };
  }
  const test = definedAt.source.text.slice(branch.test.start, branch.test.end).replace(/\s+/g, " ");
  const remedy = mentions(branch.test, "TYPE_CHECKING")
    ? `${name} exists only for type checkers: import it for real, or use it only in quoted annotations`
    : `define ${name} in the other branch too, or use it only under the same test`;
  return { cause: `${name} is defined at ${where}, in a branch of 'if ${test}' that is not taken`, remedy };
};

const unimportedSubmodule: Explainer = ({ launch }, { name, module, access }) => {
  if (access === "global" || !submoduleOf(launch, module.spec, name)) return undefined;
  return {
    cause: `${name} is a submodule of ${module.name}, and importing a package does not import the modules inside it`,
    remedy: `import it first: import ${module.name}.${name}`,
  };
};

const emptyNamespace: Explainer = ({ launch }, { name, module }) => {
  const [folder] = module.spec?.submoduleSearchLocations ?? [];
  if (module.spec?.loader !== "namespace" || folder === undefined) return undefined;
  const { tree } = launch.environment;
  const misnamed = misnamedInitIn(tree, folder);
  if (misnamed !== undefined) {
    return {
      cause: `${shown(launch, folder)} has ${misnamed} in place of __init__.py, so ${module.name} is a namespace package, which defines nothing`,
      remedy: `rename ${shown(launch, tree.paths.join(folder, misnamed))} to __init__.py`,
    };
  }
  const holder = holderOf(launch, module.spec, name);
  const forInstalled = `it looks like what an uninstall left behind: delete the folder, and install ${module.name} again`;
  const forOwn = `add an __init__.py that defines ${name}, or rename the folder if it is not meant to be a package`;
  return {
    cause: `${shown(launch, folder)} has no __init__.py, so ${module.name} is a namespace package, which defines nothing`,
    remedy: holder ? `from ${holder} import ${name}` : module.ownership === "installed" ? forInstalled : forOwn,
  };
};

const definedInSubmodule: Explainer = ({ launch }, { name, module, access }) => {
  const holder = access !== "global" && module.spec && holderOf(launch, module.spec, name);
  if (!holder) return undefined;
  return {
    cause: `${name} is defined in ${holder}, and the package ${module.name} does not pass it on`,
    remedy: `import it from there: from ${holder} import ${name}`,
  };
};

/** The aliases for these went in Python 3.10. The module that has them is no file, so `holderOf` cannot see it. */
const movedToAbc: Explainer = ({ launch }, { name, module }) => {
  const home = module.name === "collections" ? libraryModule(launch, "_collections_abc") : undefined;
  if (!home || offersName(launch, home, name) !== "yes") return undefined;
  return {
    cause: `${name} is only in collections.abc`,
    remedy: `import it from there: from collections.abc import ${name}`,
  };
};

function submoduleOf(launch: Launch, parent: ModuleSpec | undefined, name: string): ModuleSpec | undefined {
  const locations = parent?.submoduleSearchLocations;
  const lookup = locations && launch.startup.finder.findSpec(`${parent.name}.${name}`, locations);
  return lookup?.kind === "found" ? lookup.spec : undefined;
}

/** The submodule that defines a name, other than by importing it. */
function holderOf(launch: Launch, parent: ModuleSpec, name: string): string | undefined {
  const children = moduleNamesIn(launch, parent.submoduleSearchLocations ?? []).slice(0, MAX_SIBLINGS);
  const holder = children.find((child) => {
    const body = moduleIn(launch, submoduleOf(launch, parent, child)?.origin)?.body ?? [];
    return (
      child !== "__init__" &&
      bindingsIn(body)
        .get(name)
        ?.some(({ kind }) => !kind.startsWith("Import"))
    );
  });
  return holder && `${parent.name}.${holder}`;
}

function neverDefined(launch: Launch, missing: NameMissing, user: Execution | undefined): Reason {
  const { module, access, isHalfBuilt } = missing;
  const { cause, remedy } = lackOf(launch, missing, user);
  const listing = access === "star-import" ? ["the star import asks for it because __all__ lists it"] : [];
  const cycle =
    isHalfBuilt && module.name !== "__main__" && access !== "global"
      ? [`${module.name} is half built, but would lack the name even when finished`]
      : [];
  // A hint is for whoever can edit the line.
  const hint = user?.ownership === "installed" ? undefined : hintFor(launch, missing);
  return { cause, notes: [...listing, ...cycle], remedy: hint ?? remedy };
}

function lackOf(launch: Launch, { name, module, access }: NameMissing, user: Execution | undefined): Reason {
  if (module.ownership === "installed") {
    return lackOfRelease(launch, module, access === "global" ? name : `${module.name}.${name}`, user);
  }
  if (module.ownership === "project") {
    const subject = module.file === undefined ? module.name : shown(launch, module.file);
    const remedy = `define ${name} there, or take it from the module that has it`;
    return { cause: `nothing in ${subject} defines ${name}`, remedy };
  }
  const python = `Python 3.${launch.environment.interpreter.minor}`;
  const cause = `the standard library's ${module.name} has no ${name} in ${python} on this platform`;
  if (user?.ownership !== "installed") {
    return { cause, remedy: "look in its documentation for where the name is now, or for which versions have it" };
  }
  const release = releaseOf(launch, user);
  return {
    cause: `${cause}, and ${release.title} uses it`,
    remedy: `use a release of ${release.name} that works on ${python}`,
  };
}

function hintFor(launch: Launch, { name, module, access, available }: NameMissing): string | undefined {
  if (access === "global" && launch.environment.interpreter.stdlibNames.includes(name)) {
    return `import it first: import ${name}`;
  }
  const close = closestName(name, [
    ...available,
    ...moduleNamesIn(launch, module.spec?.submoduleSearchLocations ?? []),
  ]);
  return close && `did you mean ${close}?`;
}
