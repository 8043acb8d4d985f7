// What has been found on one search path, and which files it rests on. An answer depends only on the code that
// executes, so it outlives every edit of a file that it did not execute.
import { compareText } from "../../support/text.js";
import type { Event, Execution, StackFrame } from "../result.js";
import type { Recording } from "./recorder.js";
import { type ModuleRecord, withImporters, withParents } from "./trace.js";

/** Plain data, but for the source files in its places. */
export interface HistoryData {
  readonly records: readonly ModuleRecord[];
  readonly answers: readonly (readonly [key: string, answer: Answer])[];
}

interface Answer {
  readonly value: unknown;
  /** What main executed, if it is of interest, and what was imported outside of any module. */
  readonly mains: readonly ModuleRecord[];
  readonly imports: readonly string[];
}

export class History {
  /** A module has several if it behaves differently in different orders. */
  private readonly records = new Map<string, ModuleRecord[]>();
  private readonly earlier: ReadonlyMap<string, Answer>;
  /** Those that this check has asked for. */
  private readonly answers = new Map<string, Answer>();
  /** The modules that they execute. */
  private readonly reached = new Set<string>();
  private readonly borneOut = new WeakSet<ModuleRecord>();
  private open: { mains: ModuleRecord[]; imports: string[] } | undefined;
  private gathered: { events: Event[]; executions: Execution[] } | undefined;

  /** `onReach` is told of each record that an answer rests on, be it new or kept. */
  constructor(
    { records, answers }: HistoryData = { records: [], answers: [] },
    private readonly onReach?: (record: ModuleRecord) => void,
  ) {
    for (const record of records) this.borneOut.add(this.add(record));
    this.earlier = new Map(answers);
  }

  get evidence(): { readonly events: readonly Event[]; readonly executions: readonly Execution[] } {
    if (!this.gathered) {
      const modules = [...this.reached].sort(compareText).flatMap((name) => this.records.get(name) ?? []);
      const all = [...modules, ...[...this.answers.values()].flatMap(({ mains }) => mains)];
      this.gathered = { events: all.flatMap((it) => it.events), executions: all.flatMap((it) => it.executions) };
    }
    return this.gathered;
  }

  /** Only what this check has used, so that it does not grow from edit to edit. */
  get data(): HistoryData {
    return { records: [...this.reached].flatMap((name) => this.records.get(name) ?? []), answers: [...this.answers] };
  }

  /** Of the modules that one answer rests on, in any of the orders in which they were seen. */
  eventsBehind(key: string): Event[] {
    const { mains = [], imports = [] } = this.answers.get(key) ?? {};
    const names = new Set([...imports, ...mains.flatMap((main) => main.imports)]);
    const records = [...mains];
    for (const name of names) {
      for (const record of this.records.get(name) ?? []) {
        records.push(record);
        for (const imported of record.imports) names.add(imported);
      }
    }
    return records.flatMap(({ events }) => events);
  }

  /** `imported` is the module of a first import, whose main is only our own. */
  recall<Value>(key: string, imported: string | undefined, compute: () => Value): Value {
    const known = this.answers.get(key);
    if (known) return known.value as Value;
    const answer = this.earlier.get(key) ?? this.compute(imported, compute);
    this.answers.set(key, answer);
    if (answer.mains.length > 0) this.gathered = undefined;
    for (const main of answer.mains) this.onReach?.(main);
    this.reach([...answer.imports, ...answer.mains.flatMap(({ imports }) => imports)]);
    return answer.value as Value;
  }

  note({ traces, outerImports }: Recording, source: "shared" | "alone"): void {
    for (const { record } of traces) {
      const kept = this.add(record);
      if (source === "alone") this.borneOut.add(kept);
    }
    this.open?.imports.push(...outerImports.flatMap(withParents));
  }

  /** Drops what a shared interpreter recorded of these modules, unless a simulation alone gave the same. */
  distrust(isSuspect: (name: string) => boolean): void {
    for (const [name, variants] of this.records) {
      const trusted = variants.filter((record) => this.borneOut.has(record));
      if (trusted.length < variants.length && isSuspect(name)) this.records.set(name, trusted);
    }
    this.gathered = undefined;
  }

  /** Gives the record that stands for it. */
  private add(record: ModuleRecord): ModuleRecord {
    const { name } = record;
    const variants = name === "__main__" ? (this.open?.mains ?? []) : (this.records.get(name) ?? []);
    const alike = variants.find((variant) => isAlike(variant, record));
    if (alike) return alike;
    variants.push(record);
    if (name !== "__main__") this.records.set(name, variants);
    if (this.reached.has(name)) {
      this.gathered = undefined;
      this.onReach?.(record);
      this.reach(record.imports);
    }
    return record;
  }

  private compute(imported: string | undefined, compute: () => unknown): Answer {
    const open = { mains: [], imports: [] };
    this.open = open;
    const value = compute();
    this.open = undefined;
    return imported === undefined ? { value, ...open } : { value, mains: [], imports: withParents(imported) };
  }

  private reach(names: readonly string[]): void {
    const waiting = [...names];
    for (let name = waiting.pop(); name !== undefined; name = waiting.pop()) {
      if (this.reached.has(name)) continue;
      this.reached.add(name);
      this.gathered = undefined;
      for (const record of this.records.get(name) ?? []) {
        this.onReach?.(record);
        waiting.push(...record.imports);
      }
    }
  }
}

/** What still holds once these files have been edited. */
export function afterEdits({ records, answers }: HistoryData, edited: ReadonlySet<string>): HistoryData {
  // Which import is blamed for that depends on all the others.
  if (records.some(shadowsForLibrary)) return { records: [], answers: [] };
  const isEdited = ({ files }: ModuleRecord) => files.some((file) => edited.has(file));
  const stale = withImporters(new Set(records.filter(isEdited).map(({ name }) => name)), records);
  const isStale = (name: string) => stale.has(name);
  const holds = ({ mains, imports }: Answer) =>
    !imports.some(isStale) && !mains.some((main) => isEdited(main) || main.imports.some(isStale));
  return {
    records: records.filter(({ name }) => !isStale(name)),
    answers: answers.filter(([, answer]) => holds(answer)),
  };
}

/** Whether the standard library gets a file of the project in place of one of its own. */
function shadowsForLibrary({ events }: ModuleRecord): boolean {
  const isOfLibrary = ({ execution, functionName }: StackFrame) => execution.ownership === "stdlib" && !functionName;
  return events.some(
    (event) => event.kind === "import" && event.module.ownership === "project" && isOfLibrary(event.at),
  );
}

function isAlike(one: ModuleRecord, other: ModuleRecord): boolean {
  const signatureOf = ({ files, imports, events }: ModuleRecord) =>
    [files, imports, events.map(({ kind }) => kind)].join();
  return one === other || signatureOf(one) === signatureOf(other);
}
