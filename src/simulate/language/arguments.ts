import type { Arguments } from "../state/arguments.js";
import type { Machine } from "../state/machine.js";
import { certain, type Table } from "../state/table.js";
import { type FunctionValue, forgetContents, UNKNOWN, type Value } from "../state/values.js";

/** The locals with which a call begins. */
export function bindParameters(machine: Machine, callee: FunctionValue, args: Arguments): Table {
  const locals = machine.table();
  locals.isLocal = true;
  const { parameters } = callee.node;
  let next = 0;
  parameters.forEach(({ name, role }, index) => {
    let value: Value | undefined;
    if (role === "rest") value = machine.tuple(args.positional.slice(next));
    else if (role === "keywords") value = spareKeywords(machine, callee, args);
    else if (role !== "keyword-only" && next < args.positional.length) value = args.positional[next++];
    else if (role !== "positional-only") value = args.keywords.get(name);
    if (args.hasMore && (value === undefined || role === "rest")) value = UNKNOWN;
    if (value === undefined) value = callee.defaults[index];
    locals.put(name, certain(value === undefined ? UNKNOWN : value));
  });
  return locals;
}

function spareKeywords(machine: Machine, callee: FunctionValue, args: Arguments): Value {
  const spare = machine.dict();
  const isTaken = (key: string) =>
    callee.node.parameters.some(({ name, role }) => name === key && (role === "positional" || role === "keyword-only"));
  for (const [key, value] of args.keywords) if (!isTaken(key)) spare.table.put(key, certain(value));
  if (args.hasMore) forgetContents(spare);
  return spare;
}
