// Packs real programs from PyPI, runs them in an empty environment, and sets them beside zipapp's archive.
import { execFileSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { newestPython } from "../../test/support/pythons.js";
import { cli, command, holdTarget, printFigure, printTimes, scratchFolder, sideBySide } from "../measure.js";

const requirements = ["pygments==2.21.0", "markdown==3.11.4", "rich==15.0.0"];

/** The runs make each program load modules by a computed name, or through its metadata. */
const programs = [
  {
    module: "pygments",
    runs: [
      ["-f", "html", "sample.rs"],
      ["-l", "haskell", "-f", "latex", "sample.rs"],
      ["-L", "lexers"],
    ],
  },
  { module: "markdown", runs: [["-x", "tables", "-x", "toc", "sample.md"], ["--version"]] },
  { module: "rich.markdown", runs: [["--force-color", "--width", "60", "sample.md"]] },
];

const samples = {
  "sample.rs": 'fn main() {\n    println!("{}", 6 * 7);\n}\n',
  "sample.md": "[TOC]\n\n# Prices\n\n| item | price |\n| --- | --- |\n| *tea* | 3 |\n\n```rust\nfn main() {}\n```\n",
};

const cwd = scratchFolder();
const output = (...[program = "", ...args]: string[]) => execFileSync(program, args, { cwd, encoding: "utf8" });
const kilobytes = (name: string) => statSync(join(cwd, name)).size / 1000;
/** A program may print its own name. */
const printed = (...words: string[]) => output(...words).replace(/__main__\.py|[\w.]+\.pyz/g, "NAME");

export async function run(): Promise<void> {
  const [full, empty] = [environment("full"), environment("empty")];
  const site = output(full, "-B", "-c", "import site; print(site.getsitepackages()[-1])").trim();
  output(newestPython.path, "-m", "pip", "install", "--quiet", "--no-compile", "--target", site, ...requirements);
  for (const [name, text] of Object.entries(samples)) writeFileSync(join(cwd, name), text);

  // Before anything has run, since zipapp would take in the bytecode that a run leaves.
  const zipapp = [newestPython.path, "-m", "zipapp", site, "--main", "pygments.cmdline:main", "--output"];
  output(...zipapp, "stored.pyz");
  output(...zipapp, "compressed.pyz", "--compress");
  printFigure("zipapp of the environment", kilobytes("stored.pyz"), "kB");
  printFigure("zipapp --compress of the environment", kilobytes("compressed.pyz"), "kB");

  const pack = (file: string, ...words: string[]) => [...cli, "pack", "--python", full, "--output", file, ...words];
  for (const { module, runs } of programs) {
    const file = `${module}.pyz`;
    output(...pack(file, "-m", module));
    const share = Math.round((100 * kilobytes(file)) / kilobytes("compressed.pyz"));
    printFigure(`pack -m ${module}`, kilobytes(file), "kB", `${share}% of zipapp --compress`);
    const differing = runs.filter((args) => printed(empty, file, ...args) !== printed(full, "-m", module, ...args));
    holdTarget(`  of ${runs.length} runs, those that print something else`, differing.length, "", { atMost: 0 });
  }

  output(...pack("compiled.pyz", "--compile", "-m", "pygments"));
  printFigure("pack --compile -m pygments", kilobytes("compiled.pyz"), "kB");
  const highlight = (...words: string[]) => command([...words, "-f", "html", "sample.rs"], { cwd });
  const tasks = {
    "packing pygments": command(pack("again.pyz", "-m", "pygments"), { cwd }),
    "pygments, installed": highlight(full, "-m", "pygments"),
    "pygments, packed": highlight(empty, "pygments.pyz"),
    "pygments, packed with --compile": highlight(empty, "compiled.pyz"),
  };
  printTimes(await sideBySide(tasks, { rounds: 5 }));
}

/** The interpreter of a new, empty venv. */
function environment(name: string): string {
  output(newestPython.path, "-m", "venv", "--without-pip", name);
  return join(cwd, name, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
}
