import type { Emscripten } from "./emscripten.js";
import { showHost } from "./host-files.js";

export interface Invocation {
  /** Beginning with the executable, from whose place CPython finds its library. */
  readonly argv: readonly string[];
  /** The descriptors that were inherited. */
  readonly descriptors: readonly number[];
  readonly pendingSignal: Int32Array;
}

/** Calls CPython's own `main`, so that flags, targets, start-up and exit are all CPython's. Gives the exit code. */
export async function runPython({ argv, descriptors, pendingSignal }: Invocation): Promise<number> {
  const python = await instantiate(argv[0]);
  showHost(python, descriptors, argv[0] ?? "");
  python.Py_EmscriptenSignalBuffer = pendingSignal;
  python.HEAP8[python._Py_EMSCRIPTEN_SIGNAL_HANDLING] = 1;

  const words = [...argv.map((word) => python.stringToNewUTF8(word)), 0];
  const address = python._malloc(4 * words.length);
  python.HEAPU32.set(words, address / 4);
  try {
    return python._Py_BytesMain(argv.length, address);
  } catch (error) {
    // This is how `exit()` leaves WebAssembly.
    const { name, status } = error as { name?: string; status?: number };
    if (name === "ExitStatus" && status !== undefined) return status;
    throw error;
  }
}

/**
 * Takes the module from Pyodide's loader before Python has started, and lets the loader go no further. Its own start
 * would import some 200 modules, which takes seconds and would hide the user's files of those names.
 */
async function instantiate(executable: string | undefined): Promise<Emscripten> {
  const { loadPyodide } = await import("pyodide");
  const { default: create } = await import("pyodide/pyodide.asm.mjs" as string);
  const setVariables = ({ ENV }: Emscripten) => Object.assign(ENV, process.env);
  return new Promise((resolve, reject) => {
    const createPyodideModule = (settings: object) => {
      create({ ...settings, thisProgram: executable, noInitialRun: true, preRun: [setVariables] }).then(
        resolve,
        reject,
      );
      return new Promise<never>(() => {});
    };
    loadPyodide({ createPyodideModule }).catch(reject);
  });
}
