// Code that runs at start-up. What packaging tools write is understood; the rest is only looked over.
import { readText } from "../files/text.js";
import type { StartupState } from "./startup-state.js";

/** A line of a `.pth` file that Python would execute. */
export interface HookLine {
  readonly site: string;
  readonly file: string;
  readonly line: number;
  readonly code: string;
}

const TOUCHES_IMPORTS = /\b(?:sys\.path\b|meta_path|path_hooks|addsitedir|sys\.modules\b|__path__)/;

export function readHookLine(state: StartupState, { file, line, code }: HookLine): void {
  state.unreadHooks.push({ file, line, mayAlterImports: TOUCHES_IMPORTS.test(code) });
}

export function readCustomization(state: StartupState, name: "sitecustomize" | "usercustomize"): void {
  const file = state.find(name)?.origin;
  const text = file && readText(state.environment.tree, file)?.text;
  if (file) state.unreadHooks.push({ file, line: 1, mayAlterImports: TOUCHES_IMPORTS.test(text ?? "") });
}
