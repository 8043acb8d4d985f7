import { createRequire } from "node:module";

interface Builtins {
  "node:child_process": typeof import("node:child_process");
  "node:crypto": typeof import("node:crypto");
  "node:os": typeof import("node:os");
  "node:v8": typeof import("node:v8");
  "node:zlib": typeof import("node:zlib");
}

/** Loads one of Node's modules on first use: each costs up to a few milliseconds, and most launches need none. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return createRequire(import.meta.url)(name);
}
