// Two strings of a list with no comma between them are one string, which names nothing.
import { stringOf } from "../facts/expressions.js";
import type { Launch } from "../launch/launch.js";
import type { StackFrame } from "../simulate/result.js";
import type { Reason } from "./compose.js";
import { nodesAt } from "./syntax-at.js";

/** For a failure that stands at a string, as where a framework's setting names a module. */
export function missingComma(launch: Launch, [frame, deeper]: readonly StackFrame[]): Reason | undefined {
  if (!frame || deeper) return undefined;
  const [list, literal] = nodesAt(launch, frame).slice(-2);
  const text = stringOf(literal);
  const isItem = list?.kind === "List" || list?.kind === "Tuple";
  if (!literal || !isItem || text === undefined || frame.source.isOneLine(literal.start, literal.end)) return undefined;
  return {
    cause: `no comma ends this line, so the strings are joined into "${text}"`,
    remedy: "add the comma",
  };
}
