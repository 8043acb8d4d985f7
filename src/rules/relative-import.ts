import { importStatementAt } from "../facts/places.js";
import type { Launch } from "../launch/launch.js";
import { isPackage, moduleNameOf, packageRootOf } from "../project/package-roots.js";
import type { StackFrame } from "../simulate/result.js";
import { called, type FailureRule, type Reason, shown, shownFolder } from "./compose.js";

export const relativeImport: FailureRule = ({ launch }, { cause, stack }) => {
  const frame = stack.at(-1);
  if (cause.kind !== "relative-import" || !frame) return undefined;
  const reason = cause.package === "" ? withoutPackage(launch, frame, cause.level) : beyondTop(launch, frame, cause);
  return { rule: "relative-import", ...reason };
};

function withoutPackage(launch: Launch, frame: StackFrame, level: number): Reason {
  const { tree } = launch.environment;
  const { name, file } = frame.execution;
  if (file === undefined) {
    return { cause: "code without a file belongs to no package", remedy: "import the module by its full name" };
  }
  const archive = tree.archiveOf(file)?.archive;
  if (archive !== undefined) {
    return {
      cause: `${tree.paths.basename(file)} lies at the top of ${shown(launch, archive)}, where no package is around it`,
      remedy: "zip the package's folder itself, beside a __main__.py that imports it by name",
    };
  }
  // Without `__init__.py` files only the dots tell where the packages begin, and one dot can simply be dropped.
  const byDots = level > 1 ? tree.paths.resolve(file, ...Array<string>(level + 1).fill("..")) : undefined;
  const root = packageRootOf(tree, file) ?? byDots;
  const fullName = root && moduleNameOf(tree, root, file);
  const remedy = fullName
    ? `${name === "__main__" ? "start it with -m" : "import it"} as ${fullName}, with ${shownFolder(launch, root)} on sys.path`
    : withoutDots(launch, frame);
  return { cause: `${howItWasLoaded(launch, frame)}, so it has no package for the dots to start from`, remedy };
}

function howItWasLoaded(launch: Launch, { execution }: StackFrame): string {
  const file = shown(launch, execution.file ?? execution.name);
  if (execution.name !== "__main__") return `${file} was imported as the top-level module '${execution.name}'`;
  if (launch.main.kind === "module") return `${file} was started as the top-level module '${launch.main.name}'`;
  return `${file} was started by ${launch.main.kind === "container" ? "its folder's" : "its"} path`;
}

function beyondTop(launch: Launch, frame: StackFrame, cause: { level: number; package: string }): Reason {
  const { tree } = launch.environment;
  const parts = cause.package.split(".");
  const reason = `${cause.level} dots need ${cause.level} packages around ${called(launch, frame.execution)}, and its package '${cause.package}' gives ${parts.length}`;
  const root = tree.paths.resolve(frame.source.path, ...parts.map(() => ".."), "..");
  if (!isPackage(tree, root)) return { cause: reason, remedy: withoutDots(launch, frame) };
  const outer = tree.paths.basename(root);
  return {
    cause: reason,
    notes: [`the folder of the package '${outer}' is itself on sys.path, which makes '${parts[0]}' top-level`],
    remedy: `put the folder above it on sys.path instead, and use the name ${outer}.${cause.package}`,
  };
}

function withoutDots(launch: Launch, frame: StackFrame): string {
  const statement = importStatementAt(launch.environment.sources, frame);
  if (statement?.kind !== "ImportFrom") return "use the module's absolute name";
  const names = statement.names.map(({ name }) => name).join(", ");
  return `use an absolute import: ${statement.module ? `from ${statement.module} ` : ""}import ${names}`;
}
