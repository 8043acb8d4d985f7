// Which module loads which at start-up, drawn from a simulation of the launch.
import { parsedModule } from "../facts/files.js";
import { importAt } from "../facts/imports.js";
import { isAtOrBelow } from "../facts/references.js";
import { parentName } from "../importlib/resolve.js";
import type { Event, Execution, Simulation, StackFrame } from "../simulate/result.js";
import { groupBy, memoize } from "../support/collections.js";
import type { Import, ImportFrom } from "../syntax/ast.js";
import type { SourceFile } from "../syntax/module.js";
import { parseSource } from "../syntax/parse.js";

/** The interpreter, which loads main, the packages of `-m`, and what `site` needs. No module has this name. */
export const INTERPRETER = "";
export const MAIN = "__main__";

/** `parent` is a package that is loaded on the way to its submodule. `string` is `import_module` and its kin. */
export type LinkKind = "import" | "parent" | "string" | "lazy" | "interpreter";

/** The body of one module loads another, or would if nothing had yet. */
export interface Link {
  readonly from: string;
  readonly to: string;
  readonly kind: LinkKind;
  /** From the statement of that body, through any calls that it makes, to the import. */
  readonly frames: readonly StackFrame[];
  /** The last frame's statement, if it is an import. */
  readonly statement: Import | ImportFrom | undefined;
  /** For a `lazy` link, the import that this use of a name carries out. */
  readonly lazyAt: StackFrame | undefined;
  readonly isCertain: boolean;
}

const HELP_FLAGS = ["--help", "-h", "--version"];

type ImportEvent = Extract<Event, { kind: "import" }>;

export class LoadGraph {
  readonly links: readonly Link[];
  /** Imports in functions that main may go on to call. They are the program's work, and not its start-up. */
  readonly later: readonly Link[];
  /** By name. A namespace package that nothing imports for itself is not among them. */
  readonly executions = new Map<string, Execution>();
  private readonly outgoing: ReadonlyMap<string, readonly Link[]>;
  private readonly incoming: ReadonlyMap<string, readonly Link[]>;

  /** The code of `-c` has no file, so it is parsed again. */
  private readonly parsed = memoize(({ path }: SourceFile) => {
    const { environment, main } = this.simulation.launch;
    if (main.kind !== "code" || path !== main.filename) return parsedModule(environment.sources, path);
    const result = parseSource(path, main.code, environment.interpreter.minor);
    return result.kind === "parsed" ? result.module : undefined;
  });

  /** The simulation must have `importStacks`. */
  constructor(readonly simulation: Simulation) {
    const imports = simulation.events.filter((event) => event.kind === "import");
    for (const execution of simulation.executions) this.executions.set(execution.name, execution);
    for (const { name, module } of imports) if (!this.executions.has(name)) this.executions.set(name, module);
    const seen = distinct(imports.flatMap((event) => this.linksOf(event)));
    const all = [...this.unannouncedLinks(new Set(seen.map(({ to }) => to))), ...seen];
    const asksForHelp = simulation.launch.command.args.some((word) => HELP_FLAGS.includes(word));
    const isLater = (link: Link) =>
      link.from === MAIN && (isUndecidedCall(link) || (asksForHelp && isDispatched(link)));
    this.links = all.filter((link) => !isLater(link));
    this.later = all.filter(isLater);
    this.outgoing = groupBy(this.links, ({ from }) => from);
    this.incoming = groupBy(this.links, ({ to }) => to);
  }

  linksFrom(module: string): readonly Link[] {
    return this.outgoing.get(module) ?? [];
  }

  linksTo(module: string): readonly Link[] {
    return this.incoming.get(module) ?? [];
  }

  /** These modules, and all that they load by the links that are open. */
  loadedBy(modules: Iterable<string>, isOpen: (link: Link) => boolean = () => true): Set<string> {
    const loaded = new Set(modules);
    for (const module of loaded) for (const link of this.linksFrom(module)) if (isOpen(link)) loaded.add(link.to);
    return loaded;
  }

  /** The module, and all that load it. */
  loadersOf(module: string): Set<string> {
    const loaders = new Set([module]);
    for (const loader of loaders) for (const { from } of this.linksTo(loader)) loaders.add(from);
    return loaders;
  }

  /** The modules that would no longer load without these links. */
  lostWithout(links: Iterable<Link>): string[] {
    const closed = new Set(links);
    const kept = this.loadedBy([INTERPRETER], (link) => !closed.has(link));
    const suspects = [...closed].map(({ to }) => to).filter((module) => !kept.has(module));
    return [...this.loadedBy(suspects, ({ to }) => !kept.has(to))];
  }

  private linksOf({ name, at, stack = [at], isCertain, lazyAt }: ImportEvent): Link[] {
    const body = stack.findLastIndex(({ functionName }) => functionName === undefined);
    const frames = stack.slice(Math.max(body, 0));
    const { execution } = frames[0] ?? at;
    const statement = this.statementAt(at);
    const kind = statement ? "import" : lazyAt ? "lazy" : "string";
    const link = (to: string, kind: LinkKind) => ({
      from: execution.name,
      to,
      kind,
      frames,
      statement,
      lazyAt,
      isCertain,
    });
    // `from package import module` makes no import of a module that the package has already.
    const children = statement?.kind === "ImportFrom" ? statement.names.map((alias) => `${name}.${alias.name}`) : [];
    const own = execution.spec?.name ?? execution.name;
    // Code executes only once its packages have begun, and a function only once its module has.
    const isBegun = (module: string) =>
      (module !== own && isAtOrBelow(own, module)) || isAtOrBelow(at.execution.name, module);
    return [
      ...ancestorsOf(name).map((parent) => link(parent, "parent")),
      ...[name, ...children.filter((child) => this.executions.has(child))].map((module) => link(module, kind)),
    ].filter(({ to }) => to !== MAIN && to !== execution.name && !isBegun(to));
  }

  private statementAt(frame: StackFrame): Import | ImportFrom | undefined {
    const module = this.parsed(frame.source);
    return module && importAt(module, frame)?.statement;
  }

  /** What the interpreter loads itself, and the imports that the simulation ended within. */
  private unannouncedLinks(announced: ReadonlySet<string>): Link[] {
    const { executions, launch } = this.simulation;
    const link = (to: string, at?: StackFrame): Link => ({
      from: at?.execution.name ?? INTERPRETER,
      to,
      kind: at ? "import" : "interpreter",
      frames: at ? [at] : [],
      statement: at && this.statementAt(at),
      lazyAt: undefined,
      isCertain: true,
    });
    const silent = executions.filter(({ name, importedAt }) => !importedAt || !announced.has(name));
    const startup = launch.startup.loadedModules.filter((name) => name !== MAIN);
    return [...startup.map((name) => link(name)), ...silent.map(({ name, importedAt }) => link(name, importedAt))];
  }
}

function isUndecidedCall({ frames, isCertain }: Link): boolean {
  return !isCertain && frames.length > 1;
}

/** A library that parses the command line prints help and exits before it calls the project's command. */
function isDispatched({ frames }: Link): boolean {
  const library = frames.findIndex(({ execution }) => execution.ownership === "installed");
  return library >= 0 && frames.slice(library).some(({ execution }) => execution.ownership === "project");
}

/** Outermost first. */
function ancestorsOf(name: string): string[] {
  const parent = parentName(name);
  return parent === "" ? [] : [...ancestorsOf(parent), parent];
}

/** A loop, or a function that is called twice, repeats its imports. Where one is certain, that one is kept. */
function distinct(links: readonly Link[]): Link[] {
  const keyOf = ({ from, to, frames, statement }: Link) =>
    [from, to, frames.at(-1)?.source.path, (statement ?? frames.at(-1))?.start].join("\0");
  return [...groupBy(links, keyOf).values()].map((same) => same.find(({ isCertain }) => isCertain) ?? same[0]);
}
