// Makes a fresh clone ready: installs the dependencies if they are missing, then builds.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
if (!existsSync("node_modules/esbuild")) {
  const { status } = spawnSync("npm ci --ignore-scripts --include=dev --global=false", {
    stdio: "inherit",
    shell: true,
  });
  if (status !== 0) process.exit(status ?? 1);
}
await import("./build.mjs");
