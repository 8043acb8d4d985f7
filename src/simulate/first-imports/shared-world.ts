import { parentName, topOf } from "../../importlib/resolve.js";
import type { Launch } from "../../launch/launch.js";
import { importModule, lookUp, type SearchPath, sysPathOf } from "../imports/importer.js";
import { addBlankMain, runMain } from "../imports/main.js";
import type { SimulationOptions } from "../result.js";
import { startMachine } from "../simulate.js";
import type { Machine } from "../state/machine.js";
import { nativeModule } from "../state/native-modules.js";
import { certain } from "../state/table.js";
import { ModuleValue, Sequence } from "../state/values.js";
import { judge } from "../trust/verdict.js";
import { Recorder, type Recording } from "./recorder.js";
import { importsOf, type Trace } from "./trace.js";

export interface Visit extends Recording {
  /** The modules whose traces hold only for this visit, since they hang on its main or on its changes to the path. */
  readonly transient: ReadonlySet<string>;
  /** The top-level names that its changes to the path make find something else. */
  readonly redirected: ReadonlySet<string>;
  /** `sys.path` as it left it, if it changed it in a way that is known. */
  readonly alteredPath: readonly string[] | undefined;
  /** The name under which runpy found main. */
  readonly mainName: string | undefined;
}

/** One interpreter into which module after module is imported, so that each executes about once. */
export class SharedWorld {
  readonly machine: Machine;
  private readonly recorder: Recorder;

  constructor(
    private readonly launch: Launch,
    options: SimulationOptions,
  ) {
    this.machine = startMachine(launch, options);
    this.recorder = new Recorder(this.machine, true);
    addBlankMain(this.machine);
  }

  import(name: string): Visit {
    return this.visit(this.launch, () => importModule(this.machine, name));
  }

  run(launch: Launch): Visit {
    return this.visit(launch, () => runMain(this.machine));
  }

  private visit(launch: Launch, action: () => void): Visit {
    const { machine } = this;
    const sys = nativeModule(machine, "sys").table;
    const before = sysPathOf(machine);
    machine.launch = launch;
    machine.steps = 0;
    sys.put("argv", certain(new Sequence("list", [...launch.argv], 0)));
    judge(machine, action);
    machine.exceptions.pending.length = 0;
    const recording = this.recorder.take();
    const altersSearch = recording.traces.some((trace) => trace.altersSearch);
    const redirected = altersSearch ? redirectedNames(machine, before) : new Set<string>();
    const transient = transientModules(recording, redirected, altersSearch && isSearchUnknown(machine));
    for (const name of transient) this.unload(name);
    const alteredPath = altersSearch && !isSearchUnknown(machine) ? sysPathOf(machine).folders : undefined;
    const mainName = machine.imports.main?.spec?.name;
    machine.imports.main = undefined;
    addBlankMain(machine);
    if (altersSearch) {
      sys.put("path", certain(new Sequence("list", [...before.folders], 0)));
      machine.process.cwd = launch.cwd;
      machine.imports.searchDoubt = undefined;
    }
    return { ...recording, transient, redirected, alteredPath, mainName };
  }

  private unload(name: string): void {
    const {
      imports: { modules },
    } = this.machine;
    const parent = modules.get(parentName(name))?.value;
    if (parent instanceof ModuleValue) parent.table.put(name.slice(name.lastIndexOf(".") + 1), undefined);
    modules.put(name, undefined);
    this.recorder.forget(name);
  }
}

function isSearchUnknown(machine: Machine): boolean {
  return machine.imports.searchDoubt !== undefined || sysPathOf(machine).hasUnknown;
}

function redirectedNames(machine: Machine, before: SearchPath): Set<string> {
  const after = sysPathOf(machine);
  const { tree } = machine.launch.environment;
  const homeOf = (name: string, path: SearchPath) => {
    const lookup = lookUp(machine, name, path);
    return lookup.kind === "found" ? `${lookup.spec.origin} ${lookup.spec.submoduleSearchLocations}` : lookup.kind;
  };
  const hasMoved = (folder: string) =>
    !before.folders.includes(folder) || after.folders.indexOf(folder) < before.folders.indexOf(folder);
  const changed = [
    ...after.folders.filter(hasMoved),
    ...before.folders.filter((folder) => !after.folders.includes(folder)),
  ];
  const names = changed.flatMap((folder) => [...(tree.list(folder)?.keys() ?? [])].map(topOf));
  return new Set(names.filter((name) => name && homeOf(name, before) !== homeOf(name, after)));
}

function transientModules({ traces }: Recording, redirected: ReadonlySet<string>, isUnknown: boolean): Set<string> {
  const transient = new Set<string>();
  const isDoubtful = (trace: Trace) => isUnknown && trace.doubts.length > 0;
  for (const trace of traces) {
    if (trace.altersSearch || trace.name === "__main__" || redirected.has(topOf(trace.name)) || isDoubtful(trace))
      transient.add(trace.name);
  }
  if (transient.size === 0) return transient;
  // Where the search was in doubt, a missing module was taken to exist.
  for (const { failure } of isUnknown ? traces.flatMap(({ doubts }) => doubts) : []) {
    if (failure.cause.kind === "module-missing") transient.add(failure.cause.name);
  }
  const dependents = new Map<string, string[]>();
  for (const trace of traces) {
    for (const module of [parentName(trace.name), ...importsOf(trace).map((step) => step.module)]) {
      if (redirected.has(topOf(module))) transient.add(trace.name);
      for (let name = module; name; name = parentName(name)) {
        const names = dependents.get(name) ?? [];
        dependents.set(name, names);
        names.push(trace.name);
      }
    }
  }
  for (const name of transient) for (const dependent of dependents.get(name) ?? []) transient.add(dependent);
  return transient;
}
