// What the reader has chosen is kept after the `#` of the address, so that Back, a reload and a link all restore it.
// The controls have `autocomplete="off"`: left to the browser, they would come back without the page.

export function recall(key: string): string | null {
  return new URLSearchParams(location.hash.slice(1)).get(key);
}

/** An empty value is the default, and is left out. */
export function remember(choices: Readonly<Record<string, string>>): void {
  const all = new URLSearchParams(location.hash.slice(1));
  for (const [key, value] of Object.entries(choices)) {
    if (value === "") all.delete(key);
    else all.set(key, value);
  }
  try {
    history.replaceState(null, "", `#${all}`);
  } catch {
    // A sandboxed frame refuses, and so does a browser after very many changes. The page works on.
  }
}

/** Calls `restore` now, and whenever the reader edits the address. */
export function followAddress(restore: () => void): void {
  restore();
  addEventListener("hashchange", restore);
}
