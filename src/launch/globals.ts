import { hasBehaviour } from "../environment/versions.js";
import { appendPath } from "../files/paths.js";
import { parentName } from "../importlib/resolve.js";
import type { LoaderKind, ModuleSpec } from "../importlib/spec.js";
import type { Launch, MainGlobals } from "./launch.js";

const LOADER_CLASSES: Readonly<Record<LoaderKind, string>> = {
  "built-in": "BuiltinImporter",
  frozen: "FrozenImporter",
  source: "SourceFileLoader",
  sourceless: "SourcelessFileLoader",
  extension: "ExtensionFileLoader",
  namespace: "NamespaceLoader",
};

/** `spec` is what runpy found, for a module, a directory or an archive. */
export function mainGlobals(launch: Launch, spec: ModuleSpec | undefined): MainGlobals {
  const { main } = launch;
  const bare = { name: "__main__", package: null, specName: null, file: null, cached: null } as const;
  if (spec && (main.kind === "module" || main.kind === "container")) {
    return {
      ...bare,
      package: parentName(spec.name),
      specName: spec.name,
      file: spec.loader === "frozen" ? "frozen" : (spec.bytecode ?? spec.origin ?? null),
      cached: cachedPath(launch, spec) ?? null,
      loader: loaderClass(spec),
    };
  }
  if (main.kind === "script") {
    return { ...bare, file: main.file, loader: LOADER_CLASSES[main.isBytecode ? "sourceless" : "source"] };
  }
  if (main.kind === "stream" && main.file !== "<stdin>")
    return { ...bare, file: main.file, loader: LOADER_CLASSES.source };
  const readsStdin = main.kind === "stream" || (main.kind === "code" && main.filename === "<stdin>");
  return { ...bare, file: readsStdin ? "<stdin>" : null, loader: LOADER_CLASSES["built-in"] };
}

/** The class name of a module's `__loader__`. */
function loaderClass({ loader, archive }: ModuleSpec): string {
  return archive && loader !== "namespace" ? "zipimporter" : LOADER_CLASSES[loader];
}

/** A module's `__cached__`, whether that file exists or not. */
function cachedPath({ environment, options }: Launch, { loader, origin, bytecode }: ModuleSpec): string | undefined {
  const { tree, interpreter } = environment;
  const { paths } = tree;
  if (origin === undefined || hasBehaviour(interpreter.minor, "noCachedGlobal")) return undefined;
  if (bytecode) return bytecode;
  if (loader !== "source") return loader === "sourceless" ? origin : undefined;
  const { root, dir, name } = paths.parse(origin);
  const file = `${name}.${interpreter.cacheTag}${options.optimize ? `.opt-${options.optimize}` : ""}.pyc`;
  const folder = options.pycachePrefix
    ? appendPath(paths, options.pycachePrefix, dir.slice(root.length))
    : appendPath(paths, dir, "__pycache__");
  return appendPath(paths, folder, file);
}
