// Whether a call fits its callee's parameters, and CPython's wording if it does not.

import { hasBehaviour } from "../../environment/versions.js";
import type { Parameter } from "../../syntax/ast.js";
import type { Detail, Place } from "../result.js";
import type { Arguments } from "../state/arguments.js";
import { placeOfDefinition } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import type { FunctionValue, Value } from "../state/values.js";
import { definitionError } from "../trust/claims.js";

export interface Signature {
  /** As in "Cart.add". */
  readonly name: string;
  readonly parameters: readonly (Pick<Parameter, "name" | "role"> & { readonly default: unknown })[];
  readonly definedAt: Place | undefined;
}

interface Misfit {
  readonly message: string;
  readonly keyword?: string;
}

export function signatureOf({ interpreter }: Machine, callee: FunctionValue): Signature {
  const owner = hasBehaviour(interpreter.minor, "qualifiedCallErrors") ? callee.owner : undefined;
  const name = owner ? `${owner.name}.${callee.name}` : callee.name;
  return { name, parameters: callee.node.parameters, definedAt: placeOfDefinition(callee) };
}

/** Raises the TypeError, where that is a proof. */
export function refuseCall(
  machine: Machine,
  { name, parameters, definedAt }: Signature,
  { message, keyword }: Misfit,
): Value {
  const names = parameters.map((parameter) => parameter.name);
  const detail: Detail = { kind: "wrong-call", callee: name, parameters: names, keyword, definedAt };
  return definitionError(machine, "TypeError", `${name}() ${message}`, detail);
}

/** The checks come in CPython's order. */
export function misfitOf(parameters: Signature["parameters"], args: Arguments): Misfit | undefined {
  if (args.hasMore) return undefined;
  const given = args.positional.length;
  let places = 0;
  let hasRest = false;
  let isComplete = true;
  for (const { name, role, default: fallback } of parameters) {
    if (role === "rest") hasRest = true;
    if (role === "rest" || role === "keywords") continue;
    const isFilled =
      (role !== "keyword-only" && places++ < given) || (role !== "positional-only" && args.keywords.has(name));
    isComplete &&= isFilled || fallback !== undefined;
  }
  const byKeyword = args.keywords.size > 0 ? keywordMisfit(parameters, args) : undefined;
  if (byKeyword) return byKeyword;
  if (given > places && !hasRest) return tooMany(parameters, args);
  return isComplete ? undefined : missing(parameters, args);
}

function keywordMisfit(parameters: Signature["parameters"], { positional, keywords }: Arguments): Misfit | undefined {
  const takesAny = parameters.at(-1)?.role === "keywords";
  for (const keyword of keywords.keys()) {
    const index = parameters.findIndex(({ name, role }) => name === keyword && role !== "rest" && role !== "keywords");
    const role = parameters[index]?.role;
    if (role === "positional" && index < positional.length)
      return { message: `got multiple values for argument '${keyword}'` };
    if (takesAny) continue;
    if (role === "positional-only")
      return { message: `got some positional-only arguments passed as keyword arguments: '${keyword}'` };
    if (!role) return { message: `got an unexpected keyword argument '${keyword}'`, keyword };
  }
  return undefined;
}

const byPosition = (parameters: Signature["parameters"]) =>
  parameters.filter(({ role }) => role.startsWith("positional"));
const plural = (count: number) => (count === 1 ? "" : "s");

function tooMany(parameters: Signature["parameters"], { positional: { length }, keywords }: Arguments): Misfit {
  const most = byPosition(parameters).length;
  const least = byPosition(parameters).filter((parameter) => parameter.default === undefined).length;
  const takes =
    least < most ? `from ${least} to ${most} positional arguments` : `${most} positional argument${plural(most)}`;
  const named = parameters.filter(({ name, role }) => role === "keyword-only" && keywords.has(name)).length;
  const besides =
    named > 0 ? ` positional argument${plural(length)} (and ${named} keyword-only argument${plural(named)})` : "";
  return { message: `takes ${takes} but ${length}${besides} ${length === 1 && named === 0 ? "was" : "were"} given` };
}

function missing(parameters: Signature["parameters"], { positional, keywords }: Arguments): Misfit {
  const isLacking = ({ name, role, default: fallback }: Signature["parameters"][number]) =>
    fallback === undefined && (role === "positional-only" || !keywords.has(name));
  const lacking = byPosition(parameters).slice(positional.length).filter(isLacking);
  const kind = lacking.length > 0 ? "positional" : "keyword-only";
  const chosen = lacking.length > 0 ? lacking : parameters.filter((it) => it.role === "keyword-only" && isLacking(it));
  const names = chosen
    .map(({ name }, index) => `${index > 0 && index === chosen.length - 1 ? "and " : ""}'${name}'`)
    .join(chosen.length > 2 ? ", " : " ");
  return { message: `missing ${chosen.length} required ${kind} argument${plural(chosen.length)}: ${names}` };
}
