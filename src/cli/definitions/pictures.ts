import type { OptionDefinition } from "../command.js";

/** `--html`, and what chooses the output or a part of a graph, as the parser gives them. */
export interface PictureFlags {
  readonly json?: boolean;
  readonly format?: string;
  readonly html?: string;
  readonly focus?: string;
  readonly depth?: string;
  readonly cycles?: boolean;
}

export const graphOptions: readonly OptionDefinition[] = [
  { flags: "--focus <module>", description: "draw only this module or package, what it imports and what imports it" },
  { flags: "--depth <n>", description: "fold the modules of a graph into packages of this many name parts" },
  { flags: "--cycles", description: "draw only the cycles of imports" },
];
