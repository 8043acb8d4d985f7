// Runs each suite in bench/suites, or those named: `npm run bench -- run check`.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";

const folder = new URL("suites/", import.meta.url);
const suites = readdirSync(folder)
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -".ts".length))
  .sort();
const named = process.argv.slice(2);
const unknown = named.find((name) => !suites.includes(name));
if (unknown !== undefined) {
  console.error(`there is no suite named ${unknown}: choose from ${suites.join(", ")}`);
  process.exit(2);
}

// Node reads these certificates at every start, which would swamp the times of short commands.
delete process.env.NODE_EXTRA_CA_CERTS;

console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.versions.node}`);
for (const name of named.length > 0 ? named : suites) {
  console.log(`\n# ${name}`);
  const suite: { run(): Promise<void> } = await import(new URL(`${name}.ts`, folder).href);
  await suite.run();
}
