// A script's inline metadata (PEP 723): a block of comments that holds TOML.
import type { SourceFile } from "./module.js";

export type ScriptHeader =
  /** `line` is that of the opening comment. */
  | { readonly kind: "toml"; readonly line: number; readonly toml: string }
  | { readonly kind: "malformed"; readonly line: number; readonly reason: string };

const OPENING = "# /// script";
const CLOSING = "# ///";

/** The standard defines the block by its lines alone, and installers read it so, even inside a string. */
export function scriptHeaderOf({ text }: SourceFile): ScriptHeader | undefined {
  if (!text.includes(OPENING)) return undefined;
  const lines = text.split("\n");
  const start = lines.indexOf(OPENING);
  if (start < 0) return undefined;
  const following = lines.slice(start + 1);
  const firstOther = following.findIndex((line) => line !== "#" && !line.startsWith("# "));
  const length = (firstOther < 0 ? following : following.slice(0, firstOther)).lastIndexOf(CLOSING);
  if (length < 0) return { kind: "malformed", line: start + 1, reason: `no '${CLOSING}' line closes the comments` };
  const second = lines.indexOf(OPENING, start + 1);
  if (second >= 0) return { kind: "malformed", line: second + 1, reason: "a script may have only one such block" };
  const content = following.slice(0, length).map((line) => line.slice("# ".length));
  return { kind: "toml", line: start + 1, toml: content.join("\n") };
}
