// The entries of folders by the module that each could be. Every missing module asks, so each listing is indexed once.
import { readText } from "../files/text.js";
import type { FileTree } from "../files/tree.js";
import type { Launch } from "../launch/launch.js";
import { groupBy, memoizeWeakly } from "../support/collections.js";
import { closestName } from "./spelling.js";

type Listing = ReadonlyMap<string, string>;

const INIT = "__init__.py";
const MODULE_FILE = /^([^.]+)\.(?:py|pyc|(?:.+\.)?(?:so|pyd))$/;
const TEMPLATE_WORDS = ["template", "example", "sample", "dist", "default", "tmpl", "tpl"];
/** The longest path that a link can hold. */
const MAX_LINK_LENGTH = 4096;

/** A name without the differences that people overlook. */
export function folded(name: string): string {
  return name.normalize("NFKC").toLowerCase().replaceAll("-", "_");
}

const entriesByStem = memoizeWeakly((listing: Listing) =>
  groupBy(listing.keys(), (entry) => folded(entry.split(".", 1)[0] ?? "")),
);

const moduleNamesOf = memoizeWeakly((listing: Listing) =>
  [...listing]
    .flatMap(([entry, kind]) => (kind === "directory" ? entry : (MODULE_FILE.exec(entry)?.[1] ?? [])))
    .filter((name) => !name.includes(".") && name !== "__pycache__"),
);

/** The entries of a folder whose names, up to the first dot, fold to the same as the stem. */
export function entriesWithStem({ environment }: Launch, folder: string, stem: string): readonly string[] {
  const listing = environment.tree.list(folder);
  return (listing && entriesByStem(listing).get(folded(stem))) ?? [];
}

/** The names that these folders offer to an import. */
export function moduleNamesIn({ environment }: Launch, folders: readonly string[]): string[] {
  const listings = folders.map((folder) => environment.tree.list(folder));
  return [...new Set(listings.flatMap((listing) => (listing ? moduleNamesOf(listing) : [])))].sort();
}

/** The names in the folder that holds, or should hold, a path. */
export function entriesNear({ environment: { tree } }: Launch, path: string): string[] {
  return [...(tree.list(tree.paths.dirname(path))?.keys() ?? [])];
}

/** Such as `_init_.py`, `__int__.py` or `__init__.py.txt`. */
export function misnamedInitIn(tree: FileTree, folder: string): string | undefined {
  const isMisnamed = (entry: string) =>
    /^_*init_*\.py(?:\.txt|\.py)?$/i.test(entry) || (entry.endsWith(".py") && closestName(entry, [INIT]) !== undefined);
  const listing = tree.list(folder);
  return listing?.has(INIT) ? undefined : [...(listing?.keys() ?? [])].find(isMisnamed);
}

/** A file from which each developer copies this one: `a.py.example`, `a.example.py`, `a_example.py` or `example_a.py`. */
export function templateOf({ environment: { tree } }: Launch, path: string): string | undefined {
  const { dir, name, ext, base } = tree.paths.parse(path);
  const listing = tree.list(dir);
  const template = TEMPLATE_WORDS.flatMap((word) =>
    [".", "_", "-"].flatMap((gap) => [base + gap + word, name + gap + word + ext, word + gap + base]),
  ).find((entry) => listing?.get(entry) === "file");
  return template && tree.paths.join(dir, template);
}

/** Without symbolic links, git writes a link as a file that holds its target. */
export function targetOfTextLink({ environment: { tree } }: Launch, path: string): string | undefined {
  const target = tree.kindOf(path) === "file" ? readText(tree, path)?.text.trim() : undefined;
  if (!target || target.length > MAX_LINK_LENGTH || /[\n\0]/.test(target)) return undefined;
  const resolved = tree.paths.resolve(tree.paths.dirname(path), target);
  return resolved !== path && tree.kindOf(resolved) !== undefined ? target : undefined;
}
