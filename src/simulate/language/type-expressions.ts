// `Box[int]` and `int | None`, which annotations evaluate, and which older Pythons refuse.

import { hasBehaviour } from "../../environment/versions.js";
import { someNode } from "../../facts/expressions.js";
import type { Expression } from "../../syntax/ast.js";
import type { SyntaxNode } from "../../syntax/walk.js";
import { positional } from "../state/arguments.js";
import { classAttribute, isMarker, isStdlib } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import {
  ClassValue,
  functionOf,
  Instance,
  isString,
  type ModuleValue,
  Native,
  Sequence,
  UNKNOWN,
} from "../state/values.js";
import { isUserCallable } from "../trust/admission.js";
import { definitionError } from "../trust/claims.js";
import { skipFunction } from "../trust/unfollowed-calls.js";
import { refuseMemberName } from "./enums.js";

/** Whatever `typing` makes of a subscript, such as `Optional[int]`. */
export const TYPING_ALIAS = new Native("typing.alias[]");

const QUOTE_IT = "put the annotation in quotes, or add `from __future__ import annotations`";

function refuse(machine: Machine, message: string, why: string, help = QUOTE_IT): Value {
  return definitionError(machine, "TypeError", message, { kind: "refused-definition", why, help });
}

export function subscriptType(machine: Machine, type: ClassValue | Native, key: Value): Value {
  if (!isSubscriptable(machine, type)) {
    const name = type.name.slice(type.name.lastIndexOf(".") + 1);
    const subject = hasBehaviour(machine.interpreter.minor, "namedSubscriptError") ? `type '${name}'` : "'type' object";
    return refuse(
      machine,
      `${subject} is not subscriptable`,
      `${name} takes no type arguments at run time on this Python`,
    );
  }
  if (type instanceof Native) return type.isAlias ? type : new Native(`${type.name}[]`, false, type.members);
  refuseMemberName(machine, type, key);
  const hook = functionOf(classAttribute(type, "__class_getitem__")?.value);
  if (hook && isUserCallable(hook))
    return skipFunction(machine, hook, positional(type, key), "Python calls it implicitly");
  // As a base, `Box[T]` is `Box`. With a metaclass, it may as well be an enum's member.
  return type.metaclass && type.isRewritten ? UNKNOWN : type;
}

/** How many arguments the commonest of `typing`'s aliases take. */
const ARITIES = Object.entries({ 1: "Optional List Set FrozenSet Sequence Iterable Iterator Type", 2: "Dict Mapping" });

/** For an object of the module `typing`. */
export function subscriptAlias(machine: Machine, alias: Instance, typing: ModuleValue, key: Value): Value {
  const isTuple = key instanceof Sequence && key.type === "tuple";
  const isOne = key instanceof ClassValue || (key instanceof Native && key.members !== undefined);
  const given = isTuple && key.isExact ? key.items.length : isOne ? 1 : undefined;
  if (given === undefined || !machine.isInProject) return TYPING_ALIAS;
  for (const [arity, names] of ARITIES) {
    const name = Number(arity) !== given && names.split(" ").find((it) => typing.table.stored(it)?.value === alias);
    if (!name) continue;
    const noun = hasBehaviour(machine.interpreter.minor, "rewordedArgumentErrors") ? "arguments" : "parameters";
    const message =
      name === "Optional"
        ? "typing.Optional requires a single type"
        : `Too ${given > Number(arity) ? "many" : "few"} ${noun} for typing.${name}; actual ${given}, expected ${arity}`;
    const help = given > Number(arity) ? "join the alternatives in a `Union`" : "give the types of keys and of values";
    refuse(machine, message, `${name} takes ${arity === "1" ? "one type" : "two types"}`, help);
  }
  return TYPING_ALIAS;
}

function isSubscriptable({ options }: Machine, type: ClassValue | Native): boolean {
  const dotted = type instanceof Native ? type.name : type.dottedName;
  const inOtherVersion = options.standardNames?.has(`${dotted}.__class_getitem__`);
  if (inOtherVersion !== undefined) return inOtherVersion;
  if (type instanceof Native) {
    const isListed = type.members && !type.isAlias && !type.name.startsWith("_ctypes.") && !options.standardNames;
    return !isListed || type.name === "builtins.type" || type.members?.has("__class_getitem__") === true;
  }
  const isKnown = type.mro.every((base) => base instanceof ClassValue && base.module && !base.lentAt);
  return !isKnown || type.metaclass !== undefined || classAttribute(type, "__class_getitem__") !== undefined;
}

/** The name of an operand's type, where it is one that a union in an annotation could have. */
function operandOf(machine: Machine, value: Value): string | undefined {
  if (value === null) return "NoneType";
  if (isString(value)) return "str";
  if (value instanceof ClassValue) {
    if (!value.mro.every((base) => base instanceof ClassValue || (base instanceof Native && base.members)))
      return undefined;
    if (value.metaclass === undefined) return "type";
    const { metaclass } = value;
    const isStandard = metaclass instanceof Native || (metaclass instanceof ClassValue && isStdlib(metaclass));
    return isStandard ? metaclass.name.slice(metaclass.name.lastIndexOf(".") + 1) : undefined;
  }
  if (value instanceof Instance) return value.type?.module?.name === "typing" ? value.type.name : undefined;
  if (!(value instanceof Native)) return undefined;
  if (value === TYPING_ALIAS) return "_GenericAlias";
  const isClass = value.members || machine.options.standardNames?.isClass(value.name.replace(/\[\]$/, ""));
  return isClass ? (value.isAlias ? "types.GenericAlias" : "type") : undefined;
}

export function refuseUnion(machine: Machine, left: Value, right: Value): void {
  const isTooOld = !hasBehaviour(machine.interpreter.minor, "unionTypes");
  if (!isTooOld && !isString(left) && !isString(right)) return;
  const names = [left, right].map((value) => operandOf(machine, value));
  // From 3.10 on `typing`'s own objects take a quoted name, and a subscripted class may be one of them.
  const mayBeTyping = (value: Value) =>
    value instanceof Instance || value === TYPING_ALIAS || (value instanceof ClassValue && value.mro.some(isMarker));
  if (names.includes(undefined) || (!isTooOld && [left, right].some(mayBeTyping))) return;
  const message = `unsupported operand type(s) for |: '${names[0]}' and '${names[1]}'`;
  if (isString(left) || isString(right))
    refuse(machine, message, "a quoted name cannot be joined with `|`", "put the whole annotation in quotes");
  else refuseTooNewUnion(machine, message);
}

/** For a version that is not installed, libraries are not read. But whatever they hold, `X | None` needs 3.10. */
export function refuseAnnotatedUnion(machine: Machine, annotation: Expression): void {
  if (!machine.options.standardNames || hasBehaviour(machine.interpreter.minor, "unionTypes")) return;
  const isNone = (node: Expression) => node.kind === "Constant" && node.value === null;
  const isUnion = (node: SyntaxNode) =>
    node.kind === "BinOp" && node.operator === "|" && (node === annotation || isNone(node.left) || isNone(node.right));
  if (someNode(annotation, isUnion)) refuseTooNewUnion(machine, "unsupported operand type(s) for |");
}

function refuseTooNewUnion(machine: Machine, message: string): void {
  refuse(machine, message, "types can be joined with `|` only from Python 3.10 on", `use typing.Union, or ${QUOTE_IT}`);
}
