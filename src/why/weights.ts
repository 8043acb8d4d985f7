// What loading a module costs: the size of its source, and its time if that was measured.
import { memoize } from "../support/collections.js";
import type { Startup } from "./startup.js";

/** One module in the order of loading, with those that it was the first to import. */
export interface LoadTree {
  readonly name: string;
  /** With its children's: milliseconds where they were measured, else bytes of source. */
  readonly weight: number;
  readonly children: readonly LoadTree[];
}

export interface Saving {
  readonly modules: number;
  /** Of Python source. An extension module counts for nothing here. */
  readonly bytes: number;
  /** With `--measure`. */
  readonly milliseconds?: number;
}

export class Weights {
  private readonly times = new Map<string, number>();

  constructor(
    private readonly startup: Startup,
    private readonly measured?: readonly LoadTree[],
  ) {
    // The time of a module that the simulation missed goes to the nearest importer that it knows.
    const note = ({ name, weight, children }: LoadTree, importer: string): void => {
      const known = startup.graph.executions.has(name) ? name : importer;
      const own = children.reduce((rest, child) => rest - child.weight, weight);
      this.times.set(known, (this.times.get(known) ?? 0) + own);
      for (const child of children) note(child, known);
    };
    for (const tree of measured ?? []) note(tree, tree.name);
  }

  savingOf(modules: readonly string[]): Saving {
    const sum = (weigh: (module: string) => number) => modules.reduce((total, it) => total + weigh(it), 0);
    const milliseconds = Math.round(sum((it) => this.times.get(it) ?? 0) * 10) / 10;
    return { modules: modules.length, bytes: sum(this.bytesOf), ...(this.measured && { milliseconds }) };
  }

  trees(loaded: ReadonlySet<string>): readonly LoadTree[] {
    if (this.measured) return this.measured;
    const executions = this.startup.simulation.executions.filter(({ name }) => loaded.has(name));
    let next = 0;
    const treesAt = (depth: number): LoadTree[] => {
      const trees: LoadTree[] = [];
      for (let execution = executions[next]; execution && execution.depth >= depth; execution = executions[next]) {
        next++;
        const children = treesAt(execution.depth + 1);
        const weight = children.reduce((total, child) => total + child.weight, this.bytesOf(execution.name));
        trees.push({ name: execution.name, weight, children });
      }
      return trees;
    };
    return treesAt(0);
  }

  private readonly bytesOf = memoize((module: string): number => {
    const { file } = this.startup.graph.executions.get(module) ?? {};
    const contents = file?.endsWith(".py") ? this.startup.launch.environment.tree.read(file) : undefined;
    return contents?.kind === "bytes" ? contents.bytes.length : 0;
  });
}
