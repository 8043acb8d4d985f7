import type { NameLife } from "./browser/timeline.js";

/** Python binds these by itself. */
const IMPLICIT = new Set(["__doc__", "__annotations__", "__builtins__"]);

/** When a module gains and loses each of its names. */
export class NameHistory {
  private readonly ended: NameLife[] = [];
  private readonly present = new Map<string, NameLife>();

  /** `step` is the first at which the change can be seen. */
  record(change: "bind" | "unbind", name: string, isCertain: boolean, step: number): void {
    const life = this.present.get(name);
    const isUnchanged = change === "bind" ? life && (!isCertain || !life.isUncertain) : !life;
    if (isUnchanged || IMPLICIT.has(name)) return;
    if (life) this.ended.push({ ...life, until: step });
    this.present.delete(name);
    if (!isCertain) this.present.set(name, { name, from: step, isUncertain: true });
    else if (change === "bind") this.present.set(name, { name, from: step });
  }

  /** `ahead` are the names that the rest of the module would bind. */
  lives(ahead: Iterable<string>): NameLife[] {
    const toCome = [...ahead].filter((name) => !this.present.has(name)).map((name) => ({ name, from: null }));
    return [...this.ended.filter(({ from, until }) => from !== until), ...this.present.values(), ...toCome];
  }
}
