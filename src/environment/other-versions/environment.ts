// An environment as it would be with another version of Python, which need not be installed.
import { ForwardingTree } from "../../files/forwarding-tree.js";
import { MemoryTree } from "../../files/memory-tree.js";
import type { FileTree } from "../../files/tree.js";
import { parentName, topOf } from "../../importlib/resolve.js";
import type { Sources } from "../../syntax/sources.js";
import type { MinorVersion } from "../../syntax/version.js";
import type { Environment, Interpreter, ProbedModule } from "../environment.js";
import { minorsWithModule, modulesIn, varyingNamesOf } from "./tables.js";

/** The tables are of each version's latest release, so a test for a patch release should pass too. */
const LATE_PATCH = 99;

/**
 * Its standard library is a folder of empty files, so it must be simulated with `skipLibraries`. The platform and the
 * installed packages stay as they are.
 */
export function withVersion(environment: Environment, minor: MinorVersion, sources: Sources): Environment {
  const { interpreter, tree } = environment;
  const stdlib = tree.paths.resolve(tree.paths.sep, `python3.${minor}`);
  // The tables do not know the modules of other platforms.
  const exists = (module: string) => minorsWithModule(module)?.includes(minor) ?? true;
  const probed = Object.entries(interpreter.probedModules).filter(([name]) => exists(name));
  const modules = [...modulesIn(minor), ...probed.map(([name]) => name)];
  const other: Interpreter = {
    ...interpreter,
    minor,
    versionInfo: [3, minor, LATE_PATCH, "final", 0],
    stdlib,
    layout: { ...interpreter.layout, stdlibPath: [stdlib] },
    builtinModules: interpreter.builtinModules.filter(exists),
    frozenModules: [],
    stdlibNames: [...new Set([...interpreter.stdlibNames.filter(exists), ...modules.map(topOf)])],
    probedModules: Object.fromEntries(probed.map(([name, module]) => [name, moduleAsOf(name, module, minor)])),
    brokenModules: {},
  };
  return { ...environment, interpreter: other, sources, tree: new StubbedTree(tree, stdlib, modules) };
}

function moduleAsOf(name: string, module: ProbedModule, minor: MinorVersion): ProbedModule {
  const varying = [...varyingNamesOf(name)].filter(([member]) => /^\w+$/.test(member));
  const added = varying.flatMap(([member, minors]) => (minors.includes(minor) ? member : []));
  const asOf = (names: readonly string[]) => [
    ...new Set([...names.filter((member) => !varyingNamesOf(name).has(member)), ...added]),
  ];
  return {
    ...module,
    names: asOf(module.names),
    exported: module.exported && asOf(module.exported),
    constants: name === "sys" ? { ...module.constants, ...versionConstants(minor) } : module.constants,
  };
}

function versionConstants(minor: MinorVersion): ProbedModule["constants"] {
  const FINAL = 0xf0;
  return { version: `3.${minor}.${LATE_PATCH}`, hexversion: (3 << 24) | (minor << 16) | (LATE_PATCH << 8) | FINAL };
}

/** With an empty file for each module in a folder of its own. */
class StubbedTree extends ForwardingTree {
  private readonly stubs: MemoryTree;

  constructor(
    base: FileTree,
    private readonly folder: string,
    modules: readonly string[],
  ) {
    super(base);
    const { sep } = base.paths;
    const packages = new Set(modules.map(parentName));
    const fileOf = (name: string) => name.replaceAll(".", sep) + (packages.has(name) ? `${sep}__init__.py` : ".py");
    const empty = new Uint8Array();
    this.stubs = new MemoryTree(new Map(modules.map((name) => [folder + sep + fileOf(name), empty])), base);
  }

  protected override treeFor(path: string): FileTree {
    return path === this.folder || path.startsWith(this.folder + this.paths.sep) ? this.stubs : this.base;
  }
}
