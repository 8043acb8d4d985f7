/** One execution of a module, or all the calls of a function from one place in the tree. */
export interface TraceNode {
  /** The index of an earlier node. */
  readonly parent: number | null;
  readonly name: string;
  readonly file: string | null;
  readonly line: number;
  readonly count: number;
  /** In nanoseconds, with its children's. */
  readonly time: number;
  /** Whether the import stands in a function. */
  readonly isInFunction?: boolean;
  /** For a module that a lazy import has put off: the use that loads it. */
  readonly lazilyLoadedAt?: { readonly file: string; readonly line: number };
  readonly hasFailed?: boolean;
}

/** What python/_mainspring/tools/timeline.py records. Nodes are in order of beginning. */
export interface Timeline {
  readonly nodes: readonly TraceNode[];
  readonly spans: readonly (readonly [node: number, start: number, duration: number, thread: number])[];
  /** In a trace of imports, the class of the exception that ended the program. */
  readonly exception?: string | null;
  /** The lazy names in the program's own modules that nothing resolved, as in "shop.cli.pandas". */
  readonly unusedLazyImports?: readonly string[];
}

export interface TraceTree {
  readonly node: TraceNode;
  readonly children: readonly TraceTree[];
}

/** About 100 MB of Chrome trace. */
export const SPAN_LIMIT = 500_000;

export function treesOf({ nodes }: Timeline): TraceTree[] {
  const trees = nodes.map((node) => ({ node, children: [] as TraceTree[] }));
  for (const tree of trees) if (tree.node.parent !== null) trees[tree.node.parent]?.children.push(tree);
  return trees.filter(({ node }) => node.parent === null);
}

export function selfTime({ node, children }: TraceTree): number {
  return children.reduce((time, child) => time - child.node.time, node.time);
}
