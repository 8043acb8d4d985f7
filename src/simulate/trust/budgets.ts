/** A step is one statement, or one item of a comprehension. */
export const limits = {
  /** For one launch, or one first import. Past it the outcome is `unknown`. */
  totalSteps: 20_000_000,
  /** For one statement of a module's body, with the calls below it but without the modules that it imports. */
  statementSteps: { main: 30_000, project: 6_000, installed: 3_000, stdlib: 600 },
  /** A function is no longer followed once it has spent this many steps without touching any module. */
  idleSteps: 400,
  callDepth: 150,
  /** However high the program sets the recursion limit: our own stack is finite too. */
  importDepth: 400,
  /** The longest string or sequence that is computed. */
  valueLength: 100_000,
} as const;
