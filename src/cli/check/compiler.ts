import { builtin } from "../../files/builtins.js";

const V8_DEFAULT = 460;

/**
 * A check ends before V8's deep inlining has paid for itself: less of it saves a fifth of the processor time of
 * `check --no-cache` on a project of 859 files. Only the CLI does this, since the flag is the whole process's.
 */
export function inlineLess(): void {
  const setLimit = (bytes: number) => builtin("node:v8").setFlagsFromString(`--max-inlined-bytecode-size=${bytes}`);
  setLimit(100);
  // The loader stores compiled code on exit, which V8 accepts only under the flags that it was made with.
  process.prependOnceListener("exit", () => setLimit(V8_DEFAULT));
}
