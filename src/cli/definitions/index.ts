import type { CommandDefinition } from "../command.js";
import { cacheCommands } from "./cache.js";
import { checkCommands } from "./check.js";
import { exampleCommands } from "./examples.js";
import { explainCommands } from "./explain.js";
import { packCommands } from "./pack.js";
import { runCommands } from "./run.js";
import { serverCommands } from "./server.js";
import { shellCommands } from "./shell.js";
import { toolCommands } from "./tools.js";
import { whichCommands } from "./which.js";
import { whyCommands } from "./why.js";

export const commands: readonly CommandDefinition[] = [
  ...runCommands,
  ...explainCommands,
  ...whichCommands,
  ...whyCommands,
  ...checkCommands,
  ...serverCommands,
  ...toolCommands,
  ...exampleCommands,
  ...packCommands,
  ...cacheCommands,
  ...shellCommands,
];
