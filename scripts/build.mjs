// Builds dist/: the CLI (a small loader and its bundle), the library, and the library's declarations.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const common = { bundle: true, platform: "node", target: "node20", external: ["pyodide"], logLevel: "warning" };

/** Gives a hash of the bundle, which is one function in ASCII: the loader reads it as Latin-1, and calls it. */
async function buildCli() {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ["src/cli/main.ts"],
    format: "cjs",
    write: false,
    minifyWhitespace: true,
    lineLimit: 200,
    // A script with cached code cannot use import().
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: {
      js: '(function (require, __filename, __dirname) {"use strict";const bundleUrl = require("node:url").pathToFileURL(__filename).href;',
    },
    footer: { js: "})" },
  });
  const text = outputFiles[0].text.replace(/[\u0080-\uffff]/g, escapeUnit);
  writeFileSync("dist/cli.cjs", text);
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

/** esbuild escapes strings and names, but not regular expressions. */
function escapeUnit(unit) {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function buildLoader(bundleHash) {
  return build({
    ...common,
    entryPoints: ["src/cli/loader.ts"],
    outfile: "dist/mainspring.cjs",
    format: "cjs",
    define: { BUNDLE_HASH: JSON.stringify(bundleHash), "import.meta.url": "__filename" },
    banner: { js: "#!/usr/bin/env node" },
  });
}

/** The script and the styles that `--html` puts into its pages. */
function buildPage() {
  return build({
    entryPoints: ["src/report/html/browser/page.ts", "src/report/html/browser/page.css"],
    outdir: "dist",
    bundle: true,
    minify: true,
    target: "es2022",
    logLevel: "warning",
  });
}

function buildLibrary() {
  return build({
    ...common,
    entryPoints: { index: "src/index.ts", "embedded-python": "src/runtime/embedded/main.ts" },
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    format: "esm",
    splitting: true,
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
}

/** `npm run typecheck` judges the types; here they are only written out. */
function buildDeclarations() {
  const tsc = fileURLToPath(new URL("bin/tsc", import.meta.resolve("typescript/package.json")));
  const { status } = spawnSync(process.execPath, [tsc, "--project", "scripts/tsconfig.types.json"], {
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

for (const stale of ["dist/chunks", "dist/types"]) rmSync(stale, { recursive: true, force: true });
mkdirSync("dist", { recursive: true });
await buildLoader(await buildCli());
await buildPage();
if (existsSync("src/index.ts") && !process.argv.includes("--cli")) {
  await buildLibrary();
  buildDeclarations();
}
