import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

let packageRoot: string | undefined;

/** A file that ships with mainspring, whether this code runs from a bundle or from source. */
export function assetPath(...parts: string[]): string {
  packageRoot ??= findPackageRoot(dirname(fileURLToPath(import.meta.url)));
  return join(packageRoot, ...parts);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(assetPath("package.json"), "utf8")).version;
}

function findPackageRoot(folder: string): string {
  const parent = dirname(folder);
  return parent === folder || existsSync(join(folder, "package.json")) ? folder : findPackageRoot(parent);
}
