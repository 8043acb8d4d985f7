import { join, resolve } from "node:path";
import ignore from "ignore";
import { DiskTree } from "../../files/disk-tree.js";
import { UsageError } from "../../support/errors.js";
import { BASELINE_SUFFIX } from "./baseline.js";

export interface Examples {
  /** Absolute, and in a stable order. */
  readonly scripts: readonly string[];
  /** The baselines whose script is gone. */
  readonly orphans: readonly string[];
}

const SCRIPT = /\.pyz?$/;

/** `excluded` are patterns as in `.gitignore`, from each folder. A file that is named is always taken. */
export function discoverExamples(operands: readonly string[], excluded: readonly string[]): Examples {
  const tree = new DiskTree();
  const patterns = ignore().add([...excluded]);
  const scripts = new Set<string>();
  const orphans: string[] = [];
  const visited = new Set<string>();

  const visit = (folder: string, prefix: string) => {
    if (visited.has(tree.realPath(folder))) return;
    visited.add(tree.realPath(folder));
    const entries = tree.list(folder);
    if (!entries) throw new UsageError(`cannot list ${folder}`);
    if (prefix && entries.has("pyvenv.cfg")) return;
    for (const [name, kind] of [...entries].sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (isPrivate(name) || patterns.ignores(`${prefix}${name}${kind === "directory" ? "/" : ""}`)) continue;
      const script = name.endsWith(BASELINE_SUFFIX) ? name.slice(0, -BASELINE_SUFFIX.length) : "";
      if (kind === "directory") visit(join(folder, name), `${prefix}${name}/`);
      else if (kind === "file" && SCRIPT.test(name)) scripts.add(join(folder, name));
      else if (SCRIPT.test(script) && !entries.has(script)) orphans.push(join(folder, name));
    }
  };

  for (const operand of operands) {
    const path = resolve(operand);
    const kind = tree.kindOf(path);
    if (kind === "directory") visit(path, "");
    else if (kind === "file") scripts.add(path);
    else throw new UsageError(`${operand} is no folder or file`);
  }
  if (scripts.size === 0) throw new UsageError(`found no example scripts in ${operands.join(", ")}`);
  return { scripts: [...scripts], orphans };
}

function isPrivate(name: string): boolean {
  return name === "node_modules" || (/^[._]/.test(name) && !name.startsWith("__main__."));
}
