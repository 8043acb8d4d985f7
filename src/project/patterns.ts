// Patterns in `.gitignore` syntax, gathered on the way down a tree.
import type { PlatformPath } from "node:path";
import ignore, { type Ignore } from "ignore";
import { linesOf } from "../files/text.js";

/** All are kept in one list that starts from `top`, so that an inner `!lib/` can undo an outer `lib/`. */
export class Patterns {
  constructor(
    private readonly paths: PlatformPath,
    private readonly top: string,
    private readonly ignoresCase = false,
    private readonly matcher?: Ignore,
  ) {}

  /** With the patterns of a file in `folder`, which win over these. */
  with(folder: string, text: string): Patterns {
    const prefix = this.nameOf(folder).replace(/[\\*?[]/g, "\\$&");
    const lines = linesOf(text).filter((line) => !/^(#|!?\/?\s*$)/.test(line));
    if (lines.length === 0) return this;
    const matcher = ignore({ ignorecase: this.ignoresCase, allowRelativePaths: true });
    matcher.add(this.matcher ?? []).add(prefix ? lines.map((line) => movedUp(prefix, line)) : lines);
    return new Patterns(this.paths, this.top, this.ignoresCase, matcher);
  }

  /** Whether they take the path, or a folder above it. */
  match(path: string, kind: "file" | "directory"): boolean {
    const name = this.matcher && this.nameOf(path);
    return name ? this.matcher.ignores(kind === "directory" ? `${name}/` : name) : false;
  }

  /** From the top, as git spells it. */
  nameOf(path: string): string {
    const { sep } = this.paths;
    return path.slice(this.top.endsWith(sep) ? this.top.length : this.top.length + 1).replaceAll(sep, "/");
  }
}

/** A pattern with a slash before its end starts from its file's folder. Any other applies at every depth below it. */
function movedUp(folder: string, line: string): string {
  const [, negation = "", pattern = ""] = /^(!?)(.*)$/s.exec(line) ?? [];
  const isAnchored = /\/./.test(pattern.trimEnd());
  return `${negation}/${folder}/${isAnchored ? pattern.replace(/^\//, "") : `**/${pattern}`}`;
}
