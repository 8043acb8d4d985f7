import { existsSync } from "node:fs";
import { build } from "esbuild";

const common = { bundle: true, platform: "node", target: "node20", external: ["pyodide"], logLevel: "warning" };

await build({
  ...common,
  entryPoints: ["src/cli/main.ts"],
  outfile: "dist/mainspring.cjs",
  format: "cjs",
  define: { "import.meta.url": "bundleUrl" },
  banner: {
    js: '#!/usr/bin/env node\n"use strict";const bundleUrl = require("node:url").pathToFileURL(__filename).href;',
  },
});

if (existsSync("src/index.ts")) {
  await build({
    ...common,
    entryPoints: ["src/index.ts"],
    outdir: "dist",
    format: "esm",
    splitting: true,
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
}
