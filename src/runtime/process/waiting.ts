// Every process and pipe is unreferenced, so that an idle interpreter does not keep Node alive. Work in progress does.

const LONGEST_DELAY = 2 ** 31 - 1;

let waiting = 0;
let anchor: NodeJS.Timeout | undefined;

/** Keeps Node alive until the promise settles. */
export async function keepingAlive<T>(promise: Promise<T>): Promise<T> {
  anchor ??= setInterval(() => {}, LONGEST_DELAY);
  if (waiting++ === 0) anchor.ref();
  try {
    return await promise;
  } finally {
    if (--waiting === 0) anchor.unref();
  }
}

export type Cancel = () => void;

export function after(milliseconds: number | undefined, action: () => void): Cancel {
  if (milliseconds === undefined || milliseconds > LONGEST_DELAY) return () => {};
  const timer = setTimeout(action, milliseconds).unref();
  return () => clearTimeout(timer);
}

const abortActions = new WeakMap<AbortSignal, Set<() => void>>();

/** Adds one listener to a signal however many calls share it, since Node warns of a leak at the eleventh. */
export function onAbort(signal: AbortSignal | undefined, action: () => void): Cancel {
  if (!signal) return () => {};
  const actions = abortActions.get(signal) ?? listenTo(signal);
  actions.add(action);
  return () => actions.delete(action);
}

function listenTo(signal: AbortSignal): Set<() => void> {
  const actions = new Set<() => void>();
  abortActions.set(signal, actions);
  signal.addEventListener("abort", () => {
    // The newest first, so that stopping one call does not start the next.
    for (const action of [...actions].reverse()) action();
  });
  return actions;
}
