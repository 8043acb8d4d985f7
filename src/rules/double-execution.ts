import { topOf } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import type { Execution } from "../simulate/result.js";
import { isSameModule, libraryModule } from "./candidates.js";
import { chainOf, distinctBy, type Evidence, framesTo, locate, shown } from "./compose.js";
import type { Finding } from "./finding.js";
import { moduleIn } from "./syntax-at.js";

interface Pair {
  readonly file: string;
  readonly first: Execution;
  readonly second: Execution;
}

const CONSEQUENCE = "each copy has its own globals and its own classes";

export function doubleExecutions({ launch, executions }: Evidence): Finding[] {
  const pairs = pairsOf(launch, executions);
  // A package that is loaded under two names takes all its modules along.
  const keyOf = ({ first, second }: Pair) => `${topOf(first.name)} ${topOf(second.name)}`;
  return distinctBy(pairs, keyOf).map((pair) => {
    const { file, first, second } = pair;
    const others = pairs.filter((other) => keyOf(other) === keyOf(pair)).length - 1;
    const at = second.importedAt ?? first.importedAt;
    const verb = first.isCertain && second.isCertain ? "executes" : "may execute";
    return {
      rule: "double-execution",
      severity: "warning",
      ...(at ? locate(at) : { file, line: null }),
      message: `${shown(launch, file)} ${verb} twice, as '${first.name}' and as '${second.name}'`,
      chain: chainOf(framesTo(at)),
      ...reasonOf(launch, pair),
      notes: others > 0 ? [`the same goes for ${others} more of the package's files`] : [],
    };
  });
}

/** A failed import that is tried again has the same name, and leaves no second copy. */
function pairsOf(launch: Launch, executions: readonly Execution[]): Pair[] {
  const firsts = new Map<string, Execution>();
  const pairs: Pair[] = [];
  const mainFile = executions.find(({ name }) => name === "__main__")?.file;
  for (const second of executions) {
    // Of installed code only main is the user's concern.
    if (second.file === undefined || second.ownership === "stdlib") continue;
    if (second.ownership === "installed" && second.file !== mainFile) continue;
    const file = launch.environment.tree.realPath(second.file);
    const first = firsts.get(file);
    if (!first || (first.state === "failed" && !isBelow(second, first))) firsts.set(file, second);
    else if (first.name !== second.name && moduleIn(launch, second.file)?.body.length !== 0) {
      pairs.push({ file, first, second });
    }
  }
  return distinctBy(pairs, ({ file }) => file);
}

function isBelow(inner: Execution, outer: Execution): boolean {
  return outer.name === "__main__" || framesTo(inner.importedAt).some(({ execution }) => execution === outer);
}

function hidesLibrary(launch: Launch, { name, spec }: Execution): boolean {
  const library = libraryModule(launch, name);
  return library !== undefined && !name.includes(".") && !isSameModule(launch, library, spec);
}

function reasonOf(launch: Launch, { first, second }: Pair): Pick<Finding, "cause" | "remedy"> {
  if (first.name === "__main__" && hidesLibrary(launch, second)) {
    const cause = `main has the name of a library's module, so an import of '${second.name}' loads main's file anew`;
    return { cause, remedy: "rename the file" };
  }
  if (first.name === "__main__") {
    return {
      cause: `main is in sys.modules only as '__main__', so an import of '${second.name}' loads it anew, and ${CONSEQUENCE}`,
      remedy: `move what other modules need out of this file, or start it from a small script that imports ${second.name}`,
    };
  }
  if (second.name === "__main__" && first.spec?.submoduleSearchLocations) {
    return {
      cause: `-m imports the package ${first.name} before it executes the same file as main, and ${CONSEQUENCE}`,
      remedy: `move the program to a __main__.py in the package, and start it with -m ${first.name}`,
    };
  }
  if (second.name === "__main__" && second.importedAt === undefined) {
    const importer = first.importedAt ? shown(launch, first.importedAt.source.path) : "its package";
    return {
      cause: `${importer} imports it before -m executes it as main, and ${CONSEQUENCE}`,
      remedy: `move what ${importer} needs into another module`,
    };
  }
  if (second.name === "__main__") {
    return {
      cause: `the program executes it as main although it has imported it, and ${CONSEQUENCE}`,
      remedy: "call a function of the imported module instead",
    };
  }
  const [longer] = [first.name, second.name].sort((a, b) => b.length - a.length);
  return {
    cause: `sys.path leads to this file in two ways, and ${CONSEQUENCE}`,
    remedy: `import it under one name everywhere, such as ${longer}, and keep only that name's folder on sys.path`,
  };
}
