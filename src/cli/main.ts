import { messageOf, UsageError } from "../support/errors.js";
import { quickCall } from "./quick-call.js";

const WRONG_CALL = 2;

async function main(words: readonly string[]): Promise<number> {
  const call = quickCall(words) ?? (await import("./arguments.js")).parseArguments(words);
  if (typeof call === "number") return call;
  const { action } = await call.definition.load();
  return action(call.invocation);
}

async function complain(error: unknown): Promise<number> {
  // The reader has gone, as after `| head`.
  if ((error as NodeJS.ErrnoException | undefined)?.code === "EPIPE") process.exit();
  const { printable } = await import("../report/terminal.js");
  if (process.env.MAINSPRING_DEBUG) console.error(error);
  const message = messageOf(error).split("\n").map(printable).join("\n");
  const fault = `internal error: ${message}\nSet MAINSPRING_DEBUG=1 to see where it arose.`;
  console.error(`mainspring: ${error instanceof UsageError ? message : fault}`);
  return WRONG_CALL;
}

process.on("uncaughtException", async (error) => process.exit(await complain(error)));
main(process.argv.slice(2))
  .catch(complain)
  .then((code) => {
    process.exitCode = code;
  });
