// What importing a module does to the rest of the program: what would be lost, or come late, without the import.
import { topOf } from "../../importlib/resolve.js";
import type { Launch } from "../../launch/launch.js";
import type { Execution, Simulation, SimulationOptions, StackFrame } from "../../simulate/result.js";
import { type Action, simulateActions, type Write } from "../../simulate/side-effects.js";
import { effectOfCalling } from "./standard-calls.js";
import { quoteStatement, statementAt } from "./statements.js";

export interface SideEffect {
  /** In the body of the module that has it. */
  readonly at: StackFrame;
  readonly kind: "registers" | "patches" | "configures" | "prints";
  /** The module whose object it changes. Undefined for the process itself. */
  readonly owner: Execution | undefined;
  /** Completes "importing MODULE ...". */
  readonly action: string;
}

export interface Observation {
  readonly simulation: Simulation;
  /** Those that the simulator followed, in order. */
  readonly effects: readonly SideEffect[];
}

export function observe(launch: Launch, options: SimulationOptions): Observation {
  const isWanted = (callee: string) => effectOfCalling(callee) !== undefined;
  const { simulation, actions } = simulateActions(launch, options, isWanted);
  return { simulation, effects: actions.flatMap((action) => effectOf(launch, action) ?? []) };
}

function effectOf(launch: Launch, action: Action): SideEffect | undefined {
  const { at } = action;
  if (action.kind === "write") {
    return at.execution.ownership === "project" ? writeByProject(launch, action) : writeByLibrary(launch, action);
  }
  const { callee, by, isCertain } = action;
  const isProjects = by.execution.ownership === "project";
  const kind = isProjects || isCertain ? effectOfCalling(callee, isProjects) : undefined;
  return (
    kind && { at, kind, owner: undefined, action: kind === "prints" ? kind : `calls ${callee.replace(/^_/, "")}()` }
  );
}

function writeByProject(launch: Launch, write: Write): SideEffect | undefined {
  const isLibrarysOwnAffair = write.by.execution.ownership !== "project" && write.owner?.ownership !== "project";
  return isLibrarysOwnAffair && !isRegistration(launch, write) ? undefined : describe(write);
}

/** Libraries keep caches and patch their own parts. Only what one plainly does to another counts. */
function writeByLibrary(launch: Launch, write: Write): SideEffect | undefined {
  const { at, by, owner, name, isNamespace, isCertain } = write;
  const home = topOf(at.execution.name);
  if (owner === undefined || topOf(owner.name) === home || !isCertain) return undefined;
  const isPatch = isNamespace && topOf(by.execution.name) !== topOf(owner.name) && name?.startsWith("_") === false;
  return isPatch || (owner.ownership !== "stdlib" && isRegistration(launch, write)) ? describe(write) : undefined;
}

/** A call that stands alone, a decorator, or a store: a statement that is there for what it changes. */
function isRegistration({ environment }: Launch, { at, by }: Write): boolean {
  const statement = statementAt(environment, at);
  if (statement === undefined) return false;
  if ("decorators" in statement) return at.start < statement.start;
  return statement.kind === "Expr" || (statement.kind === "Assign" && by.functionName === undefined);
}

function describe({ at, by, owner, name, isNamespace, variable }: Write): SideEffect {
  if (owner === undefined) {
    return { at, owner, kind: "configures", action: `changes the process with \`${quoteStatement(by)}\`` };
  }
  if (isNamespace && name !== undefined) {
    return { at, owner, kind: "patches", action: `patches \`${owner.name}.${name}\`` };
  }
  const what = name === undefined ? "something" : `\`${name}\``;
  const where = variable === undefined ? `an object of ${owner.name}` : `\`${owner.name}.${variable}\``;
  return { at, owner, kind: "registers", action: `registers ${what} in ${where}` };
}
