/** Work that ends sooner shows nothing. */
const QUIET_MS = 400;
const REDRAW_MS = 80;
const BAR_CELLS = 20;
const CLEAR_LINE = "\r\x1b[K";

export interface Progress {
  update(done: number, total: number): void;
  clear(): void;
}

/** Draws as it is updated, since the work that it follows is synchronous and no timer would fire. */
export function progressOn(
  stream: Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write">,
  label: string,
): Progress | undefined {
  if (!stream.isTTY || process.env.TERM === "dumb") return undefined;
  let nextDraw = performance.now() + QUIET_MS;
  let isShown = false;
  return {
    update(done, total) {
      if (performance.now() < nextDraw) return;
      nextDraw = performance.now() + REDRAW_MS;
      const bar = "#".repeat(Math.floor((BAR_CELLS * done) / Math.max(total, done, 1))).padEnd(BAR_CELLS, "-");
      stream.write(CLEAR_LINE + `${label} [${bar}] ${done}/${total}`.slice(0, (stream.columns || 80) - 1));
      isShown = true;
    },
    clear() {
      if (isShown) stream.write(CLEAR_LINE);
    },
  };
}
