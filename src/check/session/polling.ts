/** On a large project, looking for changes takes at most one part in this many of a processor. */
const IDLE_SHARE = 20;

/**
 * How long to wait after a look at the disk that began then. Polling sees all that a result depends on, newly
 * installed packages too, and needs no watcher for each of thousands of folders.
 */
export function pauseAfter(began: number, shortest: number): number {
  return Math.max(shortest, (performance.now() - began) * IDLE_SHARE);
}
