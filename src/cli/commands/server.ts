import { parentPort, workerData } from "node:worker_threads";
import { UsageError } from "../../support/errors.js";
import type { Action } from "../command.js";

/** The server starts this same command in a thread for each folder. Both go on after it has returned. */
export const action: Action<object> = async ({ options, words }) => {
  if (words.length > 0) throw new UsageError("server takes no paths: the editor names the folders");
  if (parentPort) (await import("../../server/checker-thread.js")).answerCalls(parentPort, workerData);
  else (await import("../../server/server.js")).startServer(options.python);
  return 0;
};
