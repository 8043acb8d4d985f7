// What importing a module does to the rest of the program: what would be lost, or come late, without the import.
import { topOf } from "../../importlib/resolve.js";
import type { Launch } from "../../launch/launch.js";
import type { Execution, Simulation, SimulationOptions, StackFrame } from "../../simulate/result.js";
import { type Action, simulateActions, type Write } from "../../simulate/side-effects.js";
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

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const PRINTS = words("builtins.print sys.stdout.write sys.stderr.write pprint.pprint");
/** Felt by the whole process, whoever calls them. */
const CONFIGURES = words(`logging.basicConfig logging.disable logging.captureWarnings logging.setLoggerClass
  logging.setLogRecordFactory logging.config.dictConfig logging.config.fileConfig signal.signal locale.setlocale
  _codecs.register _codecs.register_error mimetypes.add_type _socket.setdefaulttimeout sys.setrecursionlimit
  sys.settrace sys.setprofile sys.addaudithook posix.chdir os.chdir os.umask time.tzset random.seed gettext.install
  decimal.setcontext multiprocessing.set_start_method asyncio.events.set_event_loop_policy
  urllib.request.install_opener site.addsitedir faulthandler.enable tracemalloc.start gc.disable`);
/** A library calls these for its own objects, which do not exist until it is imported. */
const CONFIGURES_IN_PROJECT = words(`atexit.register warnings.filterwarnings warnings.simplefilter copyreg.pickle
  logging.addLevelName _csv.register_dialect _csv.field_size_limit _sqlite3.register_adapter _sqlite3.register_converter
  os.putenv os.mkdir os.makedirs os.register_at_fork threading.Thread subprocess.run subprocess.Popen os.system`);

export function observe(launch: Launch, options: SimulationOptions): Observation {
  const isWanted = (callee: string) => [PRINTS, CONFIGURES, CONFIGURES_IN_PROJECT].some((it) => isIn(it, callee));
  const { simulation, actions } = simulateActions(launch, options, isWanted);
  return { simulation, effects: actions.flatMap((action) => effectOf(launch, action) ?? []) };
}

/** A function of an extension goes by the public module's name or by the extension's, as the version has it. */
function isIn(names: ReadonlySet<string>, callee: string): boolean {
  return names.has(callee) || names.has(`_${callee}`);
}

function effectOf(launch: Launch, action: Action): SideEffect | undefined {
  const { at } = action;
  if (action.kind === "write") {
    return at.execution.ownership === "project" ? writeByProject(launch, action) : writeByLibrary(launch, action);
  }
  const { callee, by, isCertain } = action;
  const isProjects = by.execution.ownership === "project";
  if (!isProjects && (!isCertain || isIn(CONFIGURES_IN_PROJECT, callee))) return undefined;
  if (isIn(PRINTS, callee)) return { at, kind: "prints", owner: undefined, action: "prints" };
  return { at, kind: "configures", owner: undefined, action: `calls ${callee.replace(/^_/, "")}()` };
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
