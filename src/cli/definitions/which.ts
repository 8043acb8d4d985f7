import type { CommandDefinition } from "../command.js";

export const whichCommands: readonly CommandDefinition[] = [];
