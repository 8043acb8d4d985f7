// `with`.

import type { With, WithItem } from "../../syntax/ast.js";
import { classAttribute, isStdlib } from "../state/class-members.js";
import { matches } from "../state/exception-objects.js";
import { type Flow, type Frame, NEXT } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { Raised } from "../state/unwinding.js";
import {
  ClassValue,
  Coroutine,
  FunctionValue,
  Instance,
  type Iteration,
  isFreshIteration,
  Native,
  PLAIN,
  Sequence,
  type Truth,
  UNKNOWN,
  type Value,
} from "../state/values.js";
import { callWith } from "./calls.js";
import { skipBlock } from "./control.js";
import { evaluate } from "./expressions.js";
import { asDriver } from "./generators.js";
import { truthOf } from "./operators.js";
import { refuseEntering } from "./refusals.js";
import { executeBlock } from "./statements.js";
import { assign } from "./targets.js";
import { attempt, noteCaught } from "./try-and-raise.js";

/** What a context manager does on the way out. */
interface Exit {
  /** The exceptions that it is known to await. */
  readonly suppressed?: Sequence;
  /** Tells whether it swallows the exception. */
  readonly leave: (raised: Raised | undefined) => Truth;
}

export function executeWith(frame: Frame, node: With, index = 0): Flow {
  const item = node.items[index];
  if (!item) return executeBlock(frame, node.body);
  const manager = evaluate(frame, item.context);
  const block = (entered: Value): Flow => {
    if (item.target) assign(frame, item.target, entered);
    return executeWith(frame, node, index + 1);
  };
  if (isFreshIteration(manager)) return withGenerator(frame, manager, block);
  frame.at = item.context;
  if (!node.isAsync) refuseEntering(frame.machine, manager);
  const entered = enterContext(frame.machine, manager, node.isAsync);
  const exit = exitOf(frame, manager, node.isAsync);
  return exit ? withExit(frame, node, item, exit, () => block(entered)) : block(entered);
}

function enterContext(machine: Machine, manager: Value, isAsync: boolean): Value {
  const modelled = manager instanceof Instance && !manager.type ? manager.table.get("__enter__")?.value : undefined;
  if (modelled !== undefined) return callWith(machine, modelled);
  const enter = specialMethod(manager, isAsync ? "__aenter__" : "__enter__");
  if (!(enter instanceof FunctionValue)) return enter ? PLAIN : manager;
  const entered = callWith(machine, enter, manager);
  return entered instanceof Coroutine ? entered.run() : entered;
}

/** `contextlib.contextmanager`: the block runs at the `yield`, so its errors meet the generator's handlers. */
function withGenerator({ machine }: Frame, generator: Iteration, block: (entered: Value) => Flow): Flow {
  const depth = machine.stack.frames.length;
  let flow = 0;
  generator.run((entered) => {
    flow |= asDriver(machine, depth, () => block(entered));
  });
  return flow || NEXT;
}

function specialMethod(manager: Value, name: string): Value | undefined {
  return manager instanceof Instance && manager.type ? (classAttribute(manager.type, name)?.value ?? PLAIN) : undefined;
}

/** Undefined for the standard library's managers, which swallow nothing but for `suppress`. */
function exitOf({ machine }: Frame, manager: Value, isAsync: boolean): Exit | undefined {
  if (manager === PLAIN || manager instanceof Native) return undefined;
  if (!(manager instanceof Instance)) return { leave: () => undefined };
  const suppressed = manager.type ? undefined : manager.table.get("_exceptions")?.value;
  if (suppressed instanceof Sequence) return { suppressed, leave: (raised) => raised && matches(raised, suppressed) };
  if (!manager.type || isStdlib(manager.type)) return undefined;
  const method = specialMethod(manager, isAsync ? "__aexit__" : "__exit__") ?? UNKNOWN;
  const leave = (raised: Raised | undefined): Truth => {
    const type = raised?.value instanceof Instance ? (raised.value.type ?? UNKNOWN) : UNKNOWN;
    const details = raised ? [type, raised.value, PLAIN] : [null, null, null];
    const result = callWith(machine, method, manager, ...details);
    return truthOf(machine, result instanceof Coroutine ? result.run() : result);
  };
  return { leave };
}

function withExit(frame: Frame, node: With, item: WithItem, { suppressed, leave }: Exit, block: () => Flow): Flow {
  const { machine } = frame;
  const awaited = suppressed?.items.flatMap((type) => (type instanceof ClassValue ? [type.name] : [])) ?? [];
  const { ending, possible, wasOpaque } = attempt(machine, { catches: awaited }, block);
  machine.exceptions.pending.push(...possible.filter((raised) => !suppressed || !leave(raised)));
  if (suppressed && wasOpaque) skipBlock(frame, node.body);
  const swallows = leave(ending instanceof Raised ? ending : undefined);
  if (!(ending instanceof Raised)) return ending;
  if (swallows === false) throw ending;
  if (swallows) noteCaught(frame, node, ending);
  else
    machine.exceptions.pending.push(
      ending.doubted("this context manager may swallow the error", frame.placeOf(item.context)),
    );
  return NEXT;
}
