import { guardsOf } from "../facts/main-guard.js";
import type { ParseResult } from "../syntax/module.js";

export function textOf(result: ParseResult): string {
  if (result.kind === "unread") return "";
  return (result.kind === "parsed" ? result.module.source : result.source).text;
}

export function hasPythonShebang(text: string): boolean {
  return /^#!.*\bpython(?!2)/.test(text);
}

/** Whether the file has `if __name__ == "__main__":`, in any of its spellings. */
export function hasMainGuard(result: ParseResult): boolean {
  if (result.kind !== "parsed") return /^if __name__ *== *["']__main__["']/m.test(textOf(result));
  return guardsOf(result.module.body).some(({ asMain }) => asMain.length > 0);
}
