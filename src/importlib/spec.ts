export type LoaderKind = "built-in" | "frozen" | "source" | "sourceless" | "extension" | "namespace";

export interface ModuleSpec {
  readonly name: string;
  readonly loader: LoaderKind;
  /** The file. For a frozen module, its source in the standard library, if it has one. */
  readonly origin: string | undefined;
  /** A package's `__path__`; undefined for a plain module. */
  readonly submoduleSearchLocations: readonly string[] | undefined;
  /** The zip archive that holds it. */
  readonly archive: string | undefined;
  /** The `.pyc` in the archive that Python loads in place of `origin`, having been compiled from that very text. */
  readonly bytecode?: string;
}

export type Lookup =
  | { readonly kind: "found"; readonly spec: ModuleSpec }
  | { readonly kind: "missing"; readonly searched: readonly string[] }
  /** A finder claims the name, and only running it would tell what it loads. */
  | { readonly kind: "unknown"; readonly because: string };

/** `sys.meta_path` as one finder. */
export interface ModuleFinder {
  /**
   * `name` is the full dotted name. `path` is `sys.path` for a top-level name, else the parent's `__path__`;
   * its entries are absolute.
   */
  findSpec(name: string, path: readonly string[]): Lookup;
}
