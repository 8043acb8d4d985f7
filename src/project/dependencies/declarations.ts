// All that is declared about the dependencies of one file: by its own header, or by the folders around it.
import type { Manifests } from "../../environment/packaging/manifests.js";
import { tomlIfValid } from "../../environment/pyproject.js";
import { normalisedName } from "../../environment/requirements.js";
import { entriesOf } from "../../environment/tables.js";
import type { FileTree } from "../../files/tree.js";
import { DEVELOPMENT, type Dependency, DependencyFile, RUNTIME } from "./dependency-file.js";
import { addPoetryTable, pyprojectDependencies } from "./pyproject.js";
import { requirementsFilesIn } from "./requirements-files.js";
import { setupCallDependencies, setupCfgDependencies } from "./setuptools.js";

const SCOPE_ORDER = ["runtime", "extra", "development"];

export class Declarations {
  /** Those for run time first, then extras, then those for development. */
  readonly dependencies: readonly Dependency[];

  /** `outer` are the files of the workspace around a package. What they declare is not installed with it. */
  constructor(
    readonly files: readonly DependencyFile[],
    readonly outer: readonly DependencyFile[] = [],
  ) {
    const inherited = outer.flatMap((file) => file.dependencies);
    this.dependencies = [
      ...files.flatMap((file) => file.dependencies),
      ...inherited.map((it) => (it.scope.kind === "development" ? it : { ...it, scope: DEVELOPMENT })),
    ]
      .filter(({ key }) => key !== this.key)
      .sort((a, b) => SCOPE_ORDER.indexOf(a.scope.kind) - SCOPE_ORDER.indexOf(b.scope.kind));
  }

  /** The normalised name of the distribution that is built. */
  get key(): string | undefined {
    const name = this.files.find((file) => file.name !== undefined)?.name;
    return name && normalisedName(name);
  }

  /** The file that says which versions of Python are supported. */
  get pythonRange(): { readonly range: string; readonly file: string } | undefined {
    const declared = [...this.files, ...this.outer].find(({ requiresPython }) => requiresPython !== undefined);
    return declared?.requiresPython === undefined ? undefined : { range: declared.requiresPython, file: declared.file };
  }

  /** The file to which a run-time dependency belongs. Undefined unless all of them are known. */
  get runtimeList(): DependencyFile | undefined {
    const listed = this.files.find(({ runtime }) => runtime === "listed");
    const computed = this.files.filter(({ runtime }) => runtime === "computed");
    if (computed.length === 0) return listed ?? this.files.find(({ name }) => name !== undefined);
    // A build that computes its dependencies beside a requirements file takes them from there.
    const isRead = listed?.format === "requirements" && computed.every(({ format }) => format !== "requirements");
    return isRead ? listed : undefined;
  }

  /** Whether it is what a script's header, or a wheel's metadata, says. */
  isOf(format: "script" | "wheel"): boolean {
    return this.files[0]?.format === format;
  }
}

/** `manifests` are those of the project that has its root in the folder, if one has. */
export function dependencyFilesIn(tree: FileTree, folder: string, manifests?: Manifests): DependencyFile[] {
  const packaging = [
    manifests?.pyproject && pyprojectDependencies(tree, manifests.pyproject),
    manifests?.setupCall && setupCallDependencies(manifests.setupCall),
    manifests?.setupCfg && setupCfgDependencies(tree, manifests.setupCfg),
    pipfileDependencies(tree, folder),
  ].filter((file) => file !== undefined);
  const hasList = packaging.some(
    ({ runtime, dependencies }) => runtime === "listed" && dependencies.some(({ scope }) => scope.kind === "runtime"),
  );
  return [...packaging, ...requirementsFilesIn(tree, folder, hasList)];
}

function pipfileDependencies(tree: FileTree, folder: string): DependencyFile | undefined {
  const pipfile = tree.list(folder)?.has("Pipfile") ? tomlIfValid(tree, tree.paths.join(folder, "Pipfile")) : undefined;
  if (!pipfile) return undefined;
  const declared = new DependencyFile(pipfile.file, "pipfile", pipfile.text);
  declared.runtime = "listed";
  for (const [category, table] of entriesOf(pipfile.data)) {
    const scope = category === "packages" ? RUNTIME : DEVELOPMENT;
    if (category.endsWith("packages")) addPoetryTable(declared, table, () => [scope]);
  }
  return declared;
}
