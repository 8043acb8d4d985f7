import { parsedModule } from "../../facts/files.js";
import { usesName } from "../../facts/uses.js";
import { parentName, topOf } from "../../importlib/resolve.js";
import { searchPathOf } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import { memoizeWeakly } from "../../support/collections.js";
import type { ParsedModule } from "../../syntax/module.js";
import { importModule, lookUp, type SearchPath, sysPathOf } from "../imports/importer.js";
import { addBlankMain, runMain } from "../imports/main.js";
import type { SimulationOptions } from "../result.js";
import { startMachine } from "../simulate.js";
import type { Machine } from "../state/machine.js";
import { nativeModule } from "../state/native-modules.js";
import { ownershipOf } from "../state/ownership.js";
import { ProcessState } from "../state/process-state.js";
import { certain } from "../state/table.js";
import { Raised } from "../state/unwinding.js";
import { ModuleValue, Sequence } from "../state/values.js";
import { judge } from "../trust/verdict.js";
import { isOfCycle, Recorder, type Recording } from "./recorder.js";
import { type Trace, withImporters } from "./trace.js";

export interface Visit extends Recording {
  /** The modules whose traces hold only for this visit, since they hang on its main or on its changes to the path. */
  readonly transient: ReadonlySet<string>;
  /** The top-level names that its changes to the path make find something else. */
  readonly redirected: ReadonlySet<string>;
  /** `sys.path` as it left it, if it changed it in a way that is known. */
  readonly alteredPath: readonly string[] | undefined;
  /** The name under which runpy found main. */
  readonly mainName: string | undefined;
  readonly steps: number;
}

/** One interpreter into which module after module is imported, so that each executes about once. */
export class SharedWorld {
  readonly machine: Machine;
  /** How often it has turned to another search path. */
  turns = 0;
  private readonly recorder: Recorder;
  /** Of the modules that it would not execute again. */
  private readonly traces = new Map<string, Trace>();
  /** How those modules went in other orders, when simulated alone. */
  private readonly variants = new Map<string, Trace[]>();
  private readonly untraced = new Set<string>();
  private readonly missing = new Set<string>();

  constructor(
    public launch: Launch,
    options: SimulationOptions,
  ) {
    this.machine = startMachine(launch, options);
    this.recorder = new Recorder(this.machine, "shared");
    addBlankMain(this.machine);
  }

  get size(): number {
    return this.traces.size;
  }

  /** All that its visits so far have taught, and that holds on its present search path. */
  get recording(): Recording {
    return {
      traces: [...this.traces.values(), ...[...this.variants.values()].flat()],
      untraced: [...this.untraced],
      missing: [...this.missing],
      outerImports: [],
      paths: [],
    };
  }

  /** For the search paths to come, which would each have to find them by a simulation alone. */
  keepVariants(traces: readonly Trace[]): void {
    for (const trace of traces) {
      const isOfSameFile = this.traces.get(trace.name)?.record.files[0] === trace.record.files[0];
      if (!isOfSameFile || trace.ending !== "finished" || trace.doubts.length > 0) continue;
      this.variants.set(trace.name, [...(this.variants.get(trace.name) ?? []), trace]);
    }
  }

  /** The modules that would execute otherwise on the search path of the launch. Undefined if any may. */
  outdatedBy(launch: Launch): Set<string> | undefined {
    const { machine } = this;
    const { isStdlibShadowed, hooks } = machine.imports;
    const isAltered = isStdlibShadowed || hooks.some(({ owner }) => owner.execution.ownership === "project");
    if (isAltered || launch.startup !== this.launch.startup) return undefined;
    const redirected = redirectedNames(machine, sysPathOf(machine), this.pathOf(launch));
    const isRedirected = (name: string) => redirected.has(topOf(name));
    const isOutdated = (trace: Trace) => {
      const [file] = trace.record.files;
      if (isRedirected(trace.name) || [...trace.searched].some(isRedirected)) return true;
      // A namespace package has no file, and no code.
      if (file === undefined) return false;
      if (trace.ownership !== "project")
        return trace.ownership === "installed" && ownershipOf(launch, file) === "project";
      const module = parsedModule(launch.environment.sources, file);
      // A failure names the folders that were searched.
      const looksAtPath = trace.ending !== "finished" || trace.doubts.length > 0 || (module && usesSysPath(module));
      return (
        looksAtPath ||
        (trace.usesWorkingFolder && launch.cwd !== this.launch.cwd) ||
        ownershipOf(launch, file) === "installed"
      );
    };
    const traces = [...this.traces.values()];
    const names = [
      ...traces.filter(isOutdated).map(({ name }) => name),
      ...[...this.untraced, ...this.missing].filter(isRedirected),
    ];
    return withImporters(
      new Set(names),
      traces.map(({ record }) => record),
    );
  }

  turnTo(launch: Launch, outdated: ReadonlySet<string>): void {
    for (const name of outdated) this.unload(name);
    this.setPath(this.pathOf(launch));
    this.launch = launch;
    this.turns++;
  }

  /** With the folders that libraries have added. */
  private pathOf(launch: Launch): SearchPath {
    const usual = searchPathOf(this.launch);
    const added = sysPathOf(this.machine).folders.filter((folder) => !usual.includes(folder));
    return { folders: [...searchPathOf(launch), ...added], hasUnknown: false, skipped: [] };
  }

  private setPath({ folders }: SearchPath): void {
    nativeModule(this.machine, "sys").table.put("path", certain(new Sequence("list", [...folders], 0)));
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
    machine.launch = launch;
    const { recursionLimit } = machine.process;
    Object.assign(machine.process, new ProcessState(launch), { recursionLimit });
    const before = sysPathOf(machine);
    machine.steps = 0;
    sys.put("argv", certain(new Sequence("list", [...launch.argv], 0)));
    judge(machine, action);
    machine.exceptions.pending.length = 0;
    const recording = this.recorder.take();
    const altersSearch = recording.traces.some((trace) => trace.altersSearch);
    const redirected = new Set(recording.paths.flatMap((path) => [...redirectedNames(machine, before, path)]));
    const transient = transientModules(recording, redirected, altersSearch && isSearchUnknown(machine));
    for (const trace of recording.traces) if (trace.ending !== "cut") this.traces.set(trace.name, trace);
    for (const name of recording.untraced) if (!redirected.has(topOf(name))) this.untraced.add(name);
    for (const name of recording.missing) if (!redirected.has(topOf(name))) this.missing.add(name);
    for (const name of [...transient, ...brokenCycles(recording)]) this.unload(name);
    const alteredPath = altersSearch && !isSearchUnknown(machine) ? sysPathOf(machine).folders : undefined;
    const mainName = machine.imports.main?.spec?.name;
    machine.imports.main = undefined;
    addBlankMain(machine);
    if (altersSearch) {
      this.setPath(before);
      machine.imports.searchDoubt = undefined;
    }
    return { ...recording, transient, redirected, alteredPath, mainName, steps: machine.steps };
  }

  private unload(name: string): void {
    const {
      imports: { modules },
    } = this.machine;
    const parent = modules.get(parentName(name))?.value;
    if (parent instanceof ModuleValue) parent.table.put(name.slice(name.lastIndexOf(".") + 1), undefined);
    modules.put(name, undefined);
    this.recorder.forget(name);
    for (const known of [this.traces, this.variants, this.untraced, this.missing]) known.delete(name);
  }
}

function isSearchUnknown(machine: Machine): boolean {
  return machine.imports.searchDoubt !== undefined || sysPathOf(machine).hasUnknown;
}

const usesSysPath = memoizeWeakly((module: ParsedModule) => usesName(module, "sys.path"));

function redirectedNames(machine: Machine, before: SearchPath, after: SearchPath): Set<string> {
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

/** What a crashing cycle leaves loaded holds on to half-built modules, and would spoil the next way in. */
function brokenCycles({ traces }: Recording): Set<string> {
  const crashed = traces.filter(
    ({ ownership, ending }) => ownership === "project" && ending instanceof Raised && isOfCycle(ending),
  );
  return withImporters(
    new Set(crashed.map(({ name }) => name)),
    traces.map(({ record }) => record),
  );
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
  for (const { name, record } of traces)
    if (record.imports.some((module) => redirected.has(module))) transient.add(name);
  return withImporters(
    transient,
    traces.map(({ record }) => record),
  );
}
