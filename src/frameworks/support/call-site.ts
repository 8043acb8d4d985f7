import { bindingsIn } from "../../facts/bindings.js";
import { argumentOf, type CallFact, callsOf } from "../../facts/call-sites.js";
import { covers, someNode } from "../../facts/expressions.js";
import { literalOf } from "../../facts/literals.js";
import { guardsOf } from "../../facts/main-guard.js";
import { repr } from "../../launch/repr.js";
import type { Data, Event, Simulation } from "../../simulate/result.js";
import type { Expression } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { Written } from "../adapter.js";
import { dottedNameOf, type Importer, ownModulesOf } from "./importer.js";
import { dataOf, placeOf, Setting } from "./setting.js";
import { moduleCode, UNKNOWN_OBJECT } from "./steps.js";
import { modulesIn, type Survey } from "./survey.js";

/** A function of a framework's. */
export interface Callee {
  /** The dotted names under which it is imported. */
  readonly names: readonly string[];
  /** Its dotted name where it is defined. */
  readonly definition: string;
}

/** Where a parameter stands among the arguments, unless it is keyword-only, and its name. */
export type Parameter = readonly [position: number | undefined, keyword: string];

export function callSitesIn(survey: Survey, { names, definition }: Callee): CallSite[] {
  return modulesIn(survey).flatMap((module) =>
    names.flatMap((name) => callsOf(module, name)).map((fact) => new CallSite(survey, module, fact, definition)),
  );
}

/** A call in the project's code. Its arguments are read from the syntax if they are literals, and else simulated. */
export class CallSite {
  readonly file: string;
  private simulation: Simulation | undefined;

  constructor(
    private readonly survey: Survey,
    readonly module: ParsedModule,
    readonly fact: CallFact,
    private readonly definition: string,
  ) {
    this.file = module.source.path;
  }

  get importer(): Importer {
    return this.survey.importerOf(this.file);
  }

  get moduleName(): string {
    return dottedNameOf(this.survey.environment.tree.paths, this.importer.path.first, this.file);
  }

  node(...[position, keyword]: Parameter): Expression | undefined {
    return argumentOf(this.fact.node, position, keyword);
  }

  /** One value for each time that the call executes. */
  values(...parameter: Parameter): Setting[] {
    const node = this.node(...parameter);
    if (!node) return [];
    const places = [placeOf(this.module, node)] as const;
    const literal = literalOf(node, this.readsLocal(node) ? undefined : this.module);
    if (literal !== undefined) return [new Setting(dataOf(literal), { modules: [this.module], places })];
    const simulation = this.simulate();
    const modules = [this.module, ...ownModulesOf(simulation)];
    return simulation.events.flatMap((event) => {
      const data = this.argumentIn(event, parameter);
      return data === undefined ? [] : new Setting(data, { modules, places });
    });
  }

  /** For a parameter that takes an object as well as a string. To simulate each object would take long. */
  texts(...parameter: Parameter): Written[] {
    const node = this.node(...parameter);
    const values = node && this.mayBeText(node) ? this.values(...parameter) : [];
    return values.flatMap((value) => value.texts()).map((text) => this.asReached(text));
  }

  /** A string is no more certain than the call that is given it. */
  asReached(text: Written): Written {
    return { ...text, isCertain: text.isCertain && !this.fact.isConditional };
  }

  private readsLocal(node: Expression): boolean {
    const locals = this.fact.function && this.module.bodyOf(this.fact.function)?.locals;
    return someNode(node, (each) => each.kind === "Name" && locals?.has(each.id) === true);
  }

  private mayBeText(node: Expression): boolean {
    if (node.kind !== "Name") return ["Constant", "JoinedStr", "BinOp"].includes(node.kind);
    const body = this.fact.function && this.module.bodyOf(this.fact.function)?.statements;
    const statements = bindingsIn(body ?? []).get(node.id) ?? bindingsIn(this.module.body).get(node.id) ?? [];
    return statements.some((statement) => {
      if (statement.kind === "For") return true;
      const value = statement.kind === "Assign" || statement.kind === "AnnAssign" ? statement.value : undefined;
      return value !== undefined && value.kind !== "Name" && this.mayBeText(value);
    });
  }

  private argumentIn(event: Event, [position, keyword]: Parameter): Data | undefined {
    const frame = event.kind === "call" ? event.stack.at(-1) : undefined;
    if (event.kind !== "call" || frame?.source.path !== this.file || !covers(this.fact.node, frame)) return undefined;
    // A method's object comes first.
    const given = event.args.slice(event.args.length - this.fact.node.args.length);
    return (position === undefined ? undefined : given[position]) ?? event.keywords.get(keyword);
  }

  private simulate(): Simulation {
    this.simulation ??= this.importer.simulate(this.codeThatReachesIt(), {
      watchCalls: new Map([[this.definition, "skip"]]),
    });
    return this.simulation;
  }

  private codeThatReachesIt(): string[] {
    const dotted = this.moduleName;
    const owner = this.fact.function;
    if (owner && this.module.body.includes(owner)) {
      const required = owner.parameters.filter((each) => each.role.startsWith("positional") && !each.default);
      return [`${moduleCode(dotted)}.${owner.name}(${required.map(() => UNKNOWN_OBJECT).join(", ")})`];
    }
    const isMain = guardsOf(this.module.body).some(({ statement }) => covers(statement, this.fact.node));
    return isMain ? ["import runpy", `runpy.run_module(${repr(dotted)}, run_name="__main__")`] : [moduleCode(dotted)];
  }
}
