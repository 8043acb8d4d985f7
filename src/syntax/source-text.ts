import type { Position, SourceFile } from "./module.js";

/** A source file whose table of lines is built on first use: most files never need one. */
export class SourceText implements SourceFile {
  readonly text: string;
  lastLineUsed = 0;
  private knownLineStarts: number[] | undefined;

  constructor(
    readonly path: string,
    decoded: string,
  ) {
    const text = decoded.includes("\r") ? decoded.replace(/\r\n?/g, "\n") : decoded;
    this.text = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  }

  positionOf(offset: number): Position {
    const starts = this.lineStarts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    this.lastLineUsed = Math.max(this.lastLineUsed, low + 1);
    const before = this.text.slice(starts[low], offset);
    return {
      line: low + 1,
      column: before.length - (before.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0) + 1,
    };
  }

  isOneLine(start: number, end: number): boolean {
    const lineEnd = this.text.indexOf("\n", start);
    return lineEnd < 0 || end <= lineEnd;
  }

  lineText(line: number): string {
    this.lastLineUsed = Math.max(this.lastLineUsed, line);
    const start = this.lineStarts()[line - 1];
    return start === undefined || this.text === "" ? "" : this.text.slice(start, this.text.indexOf("\n", start));
  }

  private lineStarts(): readonly number[] {
    if (this.knownLineStarts !== undefined) return this.knownLineStarts;
    const starts = [0];
    const last = this.text.length - 1;
    for (let at = this.text.indexOf("\n"); at >= 0 && at < last; at = this.text.indexOf("\n", at + 1))
      starts.push(at + 1);
    this.knownLineStarts = starts;
    return starts;
  }
}
