// A module's execution depends on import order only through what it asks about other modules. A trace keeps those
// questions with their answers: wherever the answers are the same, so is the execution, and it need not be repeated.
import { parentName } from "../../importlib/resolve.js";
import type { Event, Execution, Ownership } from "../result.js";
import type { Halt, Raised, Terminated } from "../state/unwinding.js";
import type { Surroundings } from "./stacks.js";

export interface ImportStep extends Surroundings {
  readonly kind: "import";
  readonly module: string;
  /** What stands between a failure of the import and the end of the importer. */
  readonly shelter: "none" | "handler" | "other";
  raised: Raised | undefined;
  /** Whether what it raised went on to end the importer. */
  isFatal: boolean;
}

/** How many of its writes to each of these names had the module made? It stands for all reads between two imports. */
export interface ReadStep {
  readonly kind: "read";
  readonly module: string;
  readonly versions: Map<string, number>;
  /** A trace of the module whose end is known to give these answers. */
  heldBy: Trace | undefined;
}

/** Had the module begun, or finished? */
export interface StateStep {
  readonly kind: "begun" | "finished";
  readonly module: string;
  readonly answer: boolean;
}

export type Step = ImportStep | ReadStep | StateStep;

/** The module used an object that another had used before, and one of the two changed it. */
export interface Contact {
  readonly other: string;
  /** The function that read or wrote; or else the object, or the reader of what a main wrote. */
  readonly site: object | string;
  /** Whether the project's code made the object. */
  readonly isProjects: boolean;
  /** Whether this module read, so that the other wrote. */
  readonly isRead: boolean;
  /** How many steps led up to it. */
  readonly position: number;
}

/** What is kept of a module's execution from one check to the next. */
export interface ModuleRecord {
  readonly name: string;
  /** Its own, and any that it ran or read by path. */
  readonly files: string[];
  /** With their packages, and its own. */
  readonly imports: string[];
  readonly events: Event[];
  readonly executions: Execution[];
}

/** Its failures hold only the frames from its own down. */
export interface Trace {
  readonly name: string;
  readonly ownership: Ownership;
  readonly record: ModuleRecord;
  contacts: Contact[];
  /** The top-level names that a finder was asked for. */
  readonly searched: Set<string>;
  usesWorkingFolder: boolean;
  readonly steps: Step[];
  /** For each name, how many steps led up to the last import before each write to it. `*` stands for any name. */
  readonly writes: Map<string, number[]>;
  /** `cut` if the simulation stopped inside its last import. */
  ending: "finished" | "cut" | Raised | Halt | Terminated;
  /** The possible exceptions that arose in it, and not in what it imported. */
  doubts: readonly Raised[];
  /** Whether it left `sys.path`, or the like, other than it found it. */
  altersSearch: boolean;
}

/** All that is known of the modules on one search path. */
export class Traces {
  /** A module has several traces if it behaves differently in different orders. */
  readonly byName = new Map<string, Trace[]>();
  /** Modules that import without being executed: built-in ones, and those that another module registers. */
  readonly untraced = new Set<string>();
  readonly missing = new Set<string>();

  add(trace: Trace): void {
    const variants = this.byName.get(trace.name);
    if (variants?.some((variant) => signatureOf(variant) === signatureOf(trace))) return;
    this.byName.set(trace.name, [trace, ...(variants ?? [])]);
  }

  forget(name: string): void {
    this.byName.delete(name);
    this.untraced.delete(name);
    this.missing.delete(name);
  }
}

const signatures = new WeakMap<Trace, string>();

function signatureOf(trace: Trace): string {
  const describe = (step: Step) => {
    if (step.kind === "import") return `${step.module} ${step.raised?.failure.exception}`;
    return step.kind === "read" ? `${step.module} ${[...step.versions]}` : `${step.module} ${step.answer}`;
  };
  const signature = signatures.get(trace) ?? `${trace.steps.map(describe).join()} ${trace.ending === "cut"}`;
  signatures.set(trace, signature);
  return signature;
}

/** "a.b", then "a". */
export function withParents(name: string): string[] {
  return name ? [name, ...withParents(parentName(name))] : [];
}

/** Adds the modules that import one of them, directly or not. */
export function withImporters(names: Set<string>, records: Iterable<ModuleRecord>): Set<string> {
  if (names.size === 0) return names;
  const importers = new Map<string, string[]>();
  for (const { name, imports } of records) {
    for (const module of imports) importers.get(module)?.push(name) ?? importers.set(module, [name]);
  }
  for (const name of names) for (const importer of importers.get(name) ?? []) names.add(importer);
  return names;
}

export function importsOf(trace: Trace): ImportStep[] {
  return trace.steps.filter((step) => step.kind === "import");
}

/** How many writes to the name come before that step is taken. */
export function versionAt(trace: Trace, name: string, position = Number.POSITIVE_INFINITY): number {
  const writes = trace.writes.get(name);
  if (!writes) return 0;
  let version = writes.length;
  while (version > 0 && (writes[version - 1] as number) > position) version--;
  return version;
}

/** Whether the module gives the recorded answers when it has come that far. */
export function answersAt(step: ReadStep, trace: Trace | undefined, position = Number.POSITIVE_INFINITY): boolean {
  const isAtEnd = position === Number.POSITIVE_INFINITY;
  if (isAtEnd && trace && step.heldBy === trace) return true;
  for (const [name, version] of step.versions) {
    if ((trace ? versionAt(trace, name, position) : 0) !== version) return false;
  }
  if (isAtEnd) step.heldBy = trace;
  return true;
}
