// A module's `__getattr__` answers a name that it once had with an error of its own.
import { covers } from "../facts/expressions.js";
import { importStatementAt } from "../facts/places.js";
import type { Launch } from "../launch/launch.js";
import type { StackFrame } from "../simulate/result.js";
import { type FailureRule, shownPlace } from "./compose.js";
import { isDeliberate, raiseOf } from "./intent.js";
import { lackOfRelease } from "./releases.js";
import { nodesAt, statementsAt } from "./syntax-at.js";

export const withdrawnName: FailureRule = ({ launch }, failure) => {
  const { stack } = failure;
  const index = stack.findLastIndex(({ functionName }) => functionName === undefined);
  const [user, hook] = [stack[index], stack[index + 1]];
  if (!user || !hook || !raiseOf(launch, failure) || isDeliberate(launch, failure)) return undefined;
  const name = nameAskedAt(launch, user, hook);
  if (name === undefined) return undefined;
  const rule = "name-not-found";
  if (hook.execution.ownership !== "installed") {
    return {
      rule,
      cause: `the __getattr__ at ${shownPlace(launch, hook)} refuses ${name}`,
      remedy: "do as its message says",
    };
  }
  const { cause, remedy } = lackOfRelease(launch, hook.execution, name, user.execution);
  return { rule, cause: `${cause}, and says so with an error of its own`, remedy };
};

function nameAskedAt(launch: Launch, user: StackFrame, hook: StackFrame): string | undefined {
  // Only a module's `__getattr__` can run in the middle of a from-import.
  const statement = importStatementAt(launch.environment.sources, user);
  if (statement?.kind === "ImportFrom") {
    const alias = statement.names.find((it) => covers(it, user));
    return alias?.name ?? statement.names.map(({ name }) => name).join(" or ");
  }
  const node = nodesAt(launch, user).at(-1);
  const isOfModule = hook.functionName === "__getattr__" && statementsAt(launch, hook)[0]?.kind !== "ClassDef";
  return isOfModule && node?.kind === "Attribute" ? node.name : undefined;
}
