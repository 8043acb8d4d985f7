import type { CommandDefinition } from "../command.js";

export const exampleCommands: readonly CommandDefinition[] = [];
