// Whether the graphs of a large package can be drawn: by Graphviz in seconds, and by Mermaid at all.
import { spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { flowchart } from "@mermaid-js/diagram-flowchart";
import mermaid from "@mermaid-js/mermaid-base";
import { cli, command, holdTarget, printFigure, scratchFolder, sideBySide } from "../measure.js";

const python = process.env.MAINSPRING_BENCH_PYTHON ?? "/usr/bin/python3";
const name = process.env.MAINSPRING_BENCH_GRAPH ?? "django";
const VIEWS = [["--depth", "2"], ["--cycles"]];

export async function run(): Promise<void> {
  const where = `import importlib.util as u; print(u.find_spec("${name}").submodule_search_locations[0])`;
  const cwd = scratchFolder();
  const found = spawnSync(python, ["-Ic", where], { encoding: "utf8" });
  if (found.status !== 0) return console.log(`  ${name} is not installed for ${python}`);
  cpSync(found.stdout.trim(), join(cwd, name), { recursive: true });
  const graphOf = (format: string, view: readonly string[]) =>
    spawnSync(cli[0], [cli[1], "check", "--python", python, "--format", format, ...view], { cwd, encoding: "utf8" })
      .stdout;
  const edgesIn = (dot: string) => dot.split('" -> "').length - 1;

  await mermaid.registerPlugins([flowchart]);
  printFigure(`${name}: edges of the whole graph`, edgesIn(graphOf("dot", [])), "");
  for (const view of VIEWS) {
    const [label, dot] = [`${name} ${view.join(" ")}`, graphOf("dot", view)];
    writeFileSync(join(cwd, "graph.dot"), dot);
    const times = await sideBySide({ dot: command(["dot", "-Tsvg", "graph.dot"], { cwd }) }, { rounds: 3 });
    const { warnings } = await mermaid.parse(graphOf("mermaid", view));
    holdTarget(`${label}: edges`, edgesIn(dot), "", { atMost: 500 });
    holdTarget(`${label}: dot -Tsvg`, times.dot / 1000, "s", { atMost: 10 });
    holdTarget(`${label}: warnings of Mermaid's parser`, warnings.length, "", { atMost: 0 });
  }
}
