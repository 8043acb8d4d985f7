// Modules also meet through objects: one fills a registry or sets a flag, and another looks at it. In a shared
// interpreter the second may see what it would not see alone, or miss what it would.
import type { Machine } from "../state/machine.js";
import type { ObjectWatcher } from "../state/observer.js";
import { Table } from "../state/table.js";
import type { Sequence, Value } from "../state/values.js";
import type { Contact, Trace } from "./trace.js";

interface Access {
  readonly trace: Trace;
  /** The place in the code, or none for a module's own statements, of which there are too many to tell apart. */
  readonly site: object | undefined;
  /** How many imports had been made by then. */
  imports: number;
}

/** By key. */
type Accesses = Map<Value | typeof WHOLE, Access[]>;

const WHOLE = Symbol("all of the object");
/** Of the modules that use one key, only the first few and the last are kept. */
const MOST_ACCESSES = 8;

/** Notes in a project module's trace each other one with which it has an object in common that one of them changes. */
export class SharedObjects implements ObjectWatcher {
  private readonly reads = new Map<object, Accesses>();
  private readonly writes = new Map<object, Accesses>();
  private trace: Trace | undefined;
  /** What was created since then, no other module can have used. */
  private since = 0;
  /** The functions that look at an object and then change it, as for a counter, a cache or a lazy set-up. */
  private readonly selfServing = new WeakSet<object>();
  private imports = 0;

  constructor(private readonly machine: Machine) {}

  /** From now on it is this module's code that executes. */
  turnTo(trace: Trace | undefined): void {
    this.trace = trace?.ownership === "project" ? trace : undefined;
    this.since = this.trace ? this.machine.branches.tick() : 0;
  }

  /** A set-up that imports something is no mere cache: it matters who comes first. */
  importing(): void {
    this.imports++;
  }

  /** A module that would have made for itself what it found does not depend on who made it, unless that failed it. */
  finished(trace: Trace): void {
    trace.contacts = trace.contacts.filter(({ site }) => typeof site === "string" || !this.selfServing.has(site));
  }

  mutated(object: Table | Sequence, key: Value | typeof WHOLE = WHOLE): void {
    if (object.createdAt >= this.since || this.isOfImports(object, key)) return;
    const write = this.note(this.writes, object, key);
    if (!write) return;
    const { frames } = this.machine.stack;
    for (const read of overlapping(this.reads.get(object), key)) {
      const isAround = read.imports === this.imports && frames.some(({ callee }) => callee?.node === read.site);
      if (read.site && read.trace === write.trace && isAround) this.selfServing.add(read.site);
      meet(object, read, write, write);
    }
  }

  inspected(object: Table | Sequence, key: Value | typeof WHOLE = WHOLE): void {
    if (object.createdAt >= this.since) return;
    const read = this.note(this.reads, object, key);
    if (!read) return;
    const writes = this.writes.get(object);
    if (writes) for (const write of overlapping(writes, key)) meet(object, read, write, read);
  }

  /** A module's own bindings and its submodules are in the traces already. */
  private isOfImports(object: Table | Sequence, key: Value | typeof WHOLE): boolean {
    const module = object instanceof Table ? object.module : undefined;
    if (!module) return false;
    if (module === this.machine.activation?.module) return true;
    return typeof key === "string" && this.machine.imports.modules.stored(`${module.name}.${key}`) !== undefined;
  }

  private note(all: Map<object, Accesses>, object: object, key: Value | typeof WHOLE): Access | undefined {
    const { trace } = this;
    const { frame } = this.machine;
    if (!trace || !frame || frame.isStdlib) return undefined;
    const byKey: Accesses = all.get(object) ?? new Map();
    const accesses = byKey.get(key) ?? [];
    const last = accesses.at(-1);
    const site = frame.callee?.node;
    if (last?.trace === trace && last.site === site) {
      last.imports = this.imports;
      return last;
    }
    if (!last) all.set(object, byKey.set(key, accesses));
    const access = { trace, site, imports: this.imports };
    accesses[Math.min(accesses.length, MOST_ACCESSES)] = access;
    return access;
  }
}

function overlapping(byKey: Accesses | undefined, key: Value | typeof WHOLE): readonly Access[] {
  if (!byKey) return [];
  return key === WHOLE ? [...byKey.values()].flat() : [...(byKey.get(key) ?? []), ...(byKey.get(WHOLE) ?? [])];
}

function meet(object: Table | Sequence, read: Access, write: Access, now: Access): void {
  const { trace } = now;
  const earlier = now === read ? write : read;
  if (earlier.trace === trace) return;
  const site = read.site ?? write.site ?? (write.trace.name === "__main__" ? read.trace.name : object);
  const other = earlier.trace.name;
  const isRead = now === read;
  const isKnown = (contact: Contact) => contact.other === other && contact.site === site && contact.isRead === isRead;
  if (!trace.contacts.some(isKnown))
    trace.contacts.push({ other, site, isProjects: object.isProjects, isRead, position: trace.steps.length });
}
