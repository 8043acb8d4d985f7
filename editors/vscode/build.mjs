// Builds dist/: the extension, and in dist/mainspring the files of the npm package, which VS Code's own Node runs.
import { cpSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ONLY_FOR_THE_LIBRARY = ["chunks", "types", "index.js", "embedded-python.js", "__pycache__"];

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.cjs",
  bundle: true,
  minify: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
for (const part of ["package.json", "LICENSE", "dist", "python", "docs/rules"]) {
  const filter = (path) => !ONLY_FOR_THE_LIBRARY.includes(basename(path));
  cpSync(`../../${part}`, `dist/mainspring/${part}`, { recursive: true, filter });
}
