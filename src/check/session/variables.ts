import type { Variables } from "../../environment/variables.js";
import { digestOf } from "../cache.js";

/** The names that were read, or null if they were listed. The values may be secrets, so only a digest is kept. */
export interface VariablesRecord {
  readonly names: readonly string[] | null;
  readonly digest: string;
}

/** Notes which variables a check reads. */
export class WatchedVariables {
  readonly variables: Variables;
  private names: Set<string> | null = new Set();

  constructor(private readonly actual: Variables) {
    const note = (name: string | symbol) => {
      if (typeof name === "string") this.names?.add(name);
      return name;
    };
    this.variables = new Proxy(actual, {
      get: (target, name) => Reflect.get(target, note(name)),
      has: (target, name) => Reflect.has(target, note(name)),
      getOwnPropertyDescriptor: (target, name) => Reflect.getOwnPropertyDescriptor(target, note(name)),
      ownKeys: (target) => {
        this.names = null;
        return Reflect.ownKeys(target);
      },
    });
  }

  /** With those that an `earlier` check read, whose work this one reused. */
  record(earlier?: VariablesRecord): VariablesRecord {
    const names =
      this.names && earlier?.names !== null ? [...new Set([...this.names, ...(earlier?.names ?? [])])] : null;
    return { names, digest: this.digestOf(names) };
  }

  holds({ names, digest }: VariablesRecord): boolean {
    return digest === this.digestOf(names);
  }

  private digestOf(names: readonly string[] | null): string {
    const { actual } = this;
    return digestOf(JSON.stringify((names ?? Object.keys(actual).sort()).map((name) => [name, actual[name]])));
  }
}
