// Classes whose constructor is written from their annotations: dataclasses and named tuples.

import { hasBehaviour } from "../../environment/versions.js";
import { bindingsIn } from "../../facts/bindings.js";
import { lastName, stringOf } from "../../facts/expressions.js";
import type { Expression, Statement } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import { forEachStatement } from "../../syntax/walk.js";
import type { Arguments } from "../state/arguments.js";
import { withFirst } from "../state/arguments.js";
import { classAttribute, inheritsFrom, methodOf, placeOfDefinition } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import type { Field, Value } from "../state/values.js";
import { type ClassValue, functionOf, type Instance, PLAIN, UNKNOWN } from "../state/values.js";
import { definitionError } from "../trust/claims.js";
import { setAttribute } from "./attributes.js";
import { callWith } from "./calls.js";
import type { Signature } from "./signatures.js";
import { misfitOf, refuseCall } from "./signatures.js";

type Annotated = Extract<Statement, { kind: "AnnAssign" }>;

export interface DeclaredField {
  readonly name: string;
  /** The outermost name of its annotation, such as `ClassVar`. */
  readonly marker: string | undefined;
}

/** Undefined if which fields there are is decided as the body executes. */
export function declaredFieldsOf({ definition, table }: ClassValue): DeclaredField[] | undefined {
  const body = definition?.node.body ?? [];
  const annotated: Annotated[] = [];
  forEachStatement(body, (statement) => statement.kind === "AnnAssign" && annotated.push(statement));
  if (!definition || table.mayHaveMore || table.get("__annotations__") || !annotated.every((it) => body.includes(it)))
    return undefined;
  return annotated.flatMap(({ target, annotation }) =>
    target.kind === "Name" ? { name: target.id, marker: importedAs(definition.code.parsed, markerOf(annotation)) } : [],
  );
}

/** `ClassVar` for `CV`, after `from typing import ClassVar as CV`. */
function importedAs(module: ParsedModule, name: string | undefined): string | undefined {
  const statement = bindingsIn(module.body)
    .get(name ?? "")
    ?.at(-1);
  return (statement?.kind === "ImportFrom" && statement.names.find(({ asName }) => asName === name)?.name) || name;
}

function markerOf(annotation: Expression): string | undefined {
  const quoted = stringOf(annotation);
  if (quoted !== undefined) return quoted.split("[")[0]?.split(".").at(-1)?.trim();
  return annotation.kind === "Subscript" ? markerOf(annotation.value) : lastName(annotation);
}

export function refuseFields(machine: Machine, type: string, message: string, why: string, help: string): void {
  definitionError(machine, type, message, { kind: "refused-definition", why, help });
}

/** The first field that lacks a default though an earlier one has one, and that earlier one. */
export function misplacedField(fields: readonly Field[]): [Field, Field] | undefined {
  const ordered = fields.filter(({ role, isKeywordOnly }) => role !== "stored" && !isKeywordOnly);
  const index = ordered.findIndex((field, at) => at > 0 && !hasDefault(field) && hasDefault(ordered[at - 1] as Field));
  return index < 0 ? undefined : [ordered[index] as Field, ordered[index - 1] as Field];
}

export function refuseMisplaced(machine: Machine, message: string, [late, early]: readonly [Field, Field]): void {
  const why = `'${late.name}' has no default, and comes after '${early.name}', which has one`;
  refuseFields(machine, "TypeError", message, why, `give '${late.name}' a default, or move it up`);
}

function hasDefault(field: Field): boolean {
  return field.default !== undefined || field.factory !== undefined;
}

export function makeNamedTuple(machine: Machine, type: ClassValue): void {
  const declared = declaredFieldsOf(type);
  if (!declared) {
    type.table.isOpen = true;
    return;
  }
  const list = declared.map(
    ({ name }): Field => ({
      name,
      default: type.table.get(name)?.value,
      factory: undefined,
      isKeywordOnly: false,
      role: "both",
    }),
  );
  const misplaced = misplacedField(list);
  if (misplaced) {
    const defaults = list
      .slice(0, list.indexOf(misplaced[0]))
      .filter(hasDefault)
      .map(({ name }) => name);
    const message = `Non-default namedtuple field ${misplaced[0].name} cannot follow default field${defaults.length > 1 ? "s" : ""} ${defaults.join(", ")}`;
    refuseMisplaced(machine, message, misplaced);
  }
  type.fields = { list, isFrozen: true, isHashable: true };
  for (const name of [...list.map((field) => field.name), "_fields", "_field_defaults", "_make", "_asdict", "_replace"])
    type.table.define({ [name]: PLAIN });
}

/** The constructor that the standard library wrote for `owner`. */
export function initializeFields(machine: Machine, instance: Instance, owner: ClassValue, args: Arguments): void {
  const fields = owner.fields?.list ?? [];
  const taken = fields
    .filter(({ role }) => role !== "stored")
    .sort((a, b) => Number(a.isKeywordOnly) - Number(b.isKeywordOnly));
  const isTuple = inheritsFrom(owner, "builtins.tuple");
  // A subclass's own `__new__` has taken the arguments, and made of them what it would.
  if (isTuple && instance.type && functionOf(classAttribute(instance.type, "__new__")?.value)) {
    instance.table.isOpen = true;
    return;
  }
  checkArguments(machine, owner, isTuple ? "__new__" : "__init__", taken, withFirst(instance, args));
  const passedOn: Value[] = [];
  for (const field of fields) {
    const given = args.positional[taken.indexOf(field)];
    const value = [given, args.keywords.get(field.name), args.hasMore ? UNKNOWN : field.default].find(
      (it) => it !== undefined,
    );
    const made = value === undefined && field.factory !== undefined ? callWith(machine, field.factory) : value;
    if (field.role === "parameter") passedOn.push(made === undefined ? UNKNOWN : made);
    else if (made !== undefined && isTuple) machine.write(instance.table, field.name, made);
    else if (made !== undefined) setAttribute(machine, instance, field.name, made);
  }
  const hook = isTuple ? undefined : methodOf(instance, "__post_init__");
  if (hook) callWith(machine, hook, instance, ...passedOn);
}

function checkArguments(
  machine: Machine,
  owner: ClassValue,
  method: string,
  fields: readonly Field[],
  args: Arguments,
): void {
  const parameters: Signature["parameters"] = [
    { name: "<self>", role: "positional-only", default: undefined },
    ...fields.map((field) => ({
      name: field.name,
      role: field.isKeywordOnly ? ("keyword-only" as const) : ("positional" as const),
      default: hasDefault(field) || undefined,
    })),
  ];
  const misfit = misfitOf(parameters, args);
  if (!misfit || owner.isRewritten || owner.table.isOpen) return;
  const name = hasBehaviour(machine.interpreter.minor, "qualifiedCallErrors") ? `${owner.name}.${method}` : method;
  refuseCall(machine, { name, parameters: parameters.slice(1), definedAt: placeOfDefinition(owner) }, misfit);
}
