// Builds dist/: the CLI (a small loader and its bundle), the library, and the library's declarations.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const common = { bundle: true, platform: "node", target: "node20", external: ["pyodide"], logLevel: "warning" };

/** Loading a bundle takes time in proportion to its size, which matters most to `run` (the `run` benchmark). */
const runOnly = {
  name: "run-only",
  setup: (plugin) =>
    plugin.onResolve({ filter: /\/commands\// }, ({ path }) => (path.endsWith("/run.js") ? null : { external: true })),
};

/** The bundle is one function, for the loader to call. It is kept to ASCII, which halves its size in memory. */
async function buildCli(file, options) {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ["src/cli/main.ts"],
    format: "cjs",
    write: false,
    ...options,
    // A script with cached code cannot use import().
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: {
      js: '(function (require, __filename, __dirname) {"use strict";const bundleUrl = require("node:url").pathToFileURL(__filename).href;',
    },
    footer: { js: "})" },
  });
  const text = outputFiles[0].text.replace(/[\u0080-\uffff]/g, escapeUnit);
  writeFileSync(file, text);
  return text;
}

/** An even number of seconds, between 1987 and 2004, which every file system can keep as a file's time. */
function stampOf(text) {
  return 2 ** 29 + (createHash("sha256").update(text).digest().readUInt32LE() >>> 4) * 2;
}

/** esbuild escapes strings and names, but not regular expressions. */
function escapeUnit(unit) {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function buildLoader(stamp) {
  return build({
    ...common,
    entryPoints: ["src/cli/loader.ts"],
    outfile: "dist/mainspring.cjs",
    format: "cjs",
    define: { BUNDLE_STAMP: String(stamp), "import.meta.url": "__filename" },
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
const bundles = await Promise.all([
  buildCli("dist/cli.cjs", { minify: true }),
  buildCli("dist/cli.run.cjs", { minify: true, plugins: [runOnly] }),
  buildCli("dist/cli.debug.cjs", {}),
]);
await buildLoader(stampOf(bundles.join("")));
await buildPage();
if (existsSync("src/index.ts") && !process.argv.includes("--cli")) {
  await buildLibrary();
  buildDeclarations();
}
