// Applies `why --fix` to the heaviest imports of real programs, and times `--help` beside `-X lazy_imports=all`.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Ranking } from "../../src/why/ranking.js";
import { pythons } from "../../test/support/pythons.js";
import { cli, command, holdTarget, printFigure, printTimes, scratchFolder, sideBySide } from "../measure.js";

const programs = { cookiecutter: "2.6.0", mkdocs: "1.6.1", sqlite_utils: "3.38" };
const HEAVIEST = 4;
/** Without bytecode, compiling would swamp what is measured. */
const env = { PYTHONDONTWRITEBYTECODE: "" };

export async function run(): Promise<void> {
  const base = pythons.find(({ minor }) => minor >= 15);
  if (!base) {
    console.log("  skipped: name a Python 3.15 in MAINSPRING_TEST_PYTHONS");
    return;
  }
  const prefix = scratchFolder();
  const python = join(prefix, "bin", "python");
  execFileSync(base.path, ["-m", "venv", prefix]);
  execFileSync(python, ["-m", "pip", "install", "--quiet", ...Object.entries(programs).map((it) => it.join("=="))]);
  const site = execFileSync(python, ["-c", "import site; print(site.getsitepackages()[0])"], {
    encoding: "utf8",
  }).trim();
  for (const name of Object.keys(programs)) await compare(python, site, name);
}

async function compare(python: string, site: string, name: string): Promise<void> {
  const help = ["-m", name, "--help"];
  const copy = (requiresPython: string) => {
    const cwd = scratchFolder();
    cpSync(join(site, name), join(cwd, name), { recursive: true });
    writeFileSync(join(cwd, "pyproject.toml"), `[project]\nname = "${name}"\nrequires-python = "${requiresPython}"\n`);
    return cwd;
  };
  const [original, moved, lazy] = [copy(">=3.9"), copy(">=3.9,<3.15"), copy(">=3.15")];
  for (const cwd of [moved, lazy]) deferHeaviest(python, cwd, help);

  const output = (cwd: string, ...flags: string[]) =>
    spawnSync(python, [...flags, ...help], { cwd, encoding: "utf8" }).stdout;
  const timed = (cwd: string, ...flags: string[]) =>
    command([python, ...flags, ...help], { cwd, env, exitCodes: [0, 1] });
  const times = await sideBySide({
    before: timed(original),
    "after why --fix, moving imports": timed(moved),
    "after why --fix, with lazy": timed(lazy),
    "-X lazy_imports=all": timed(original, "-X", "lazy_imports=all"),
  });
  console.log(`  ${name} --help`);
  printTimes(times);
  printFigure("with lazy, over before", times["after why --fix, with lazy"] / times.before, "x");
  const differs = (text: string) => text !== output(original);
  holdTarget("fixed copies that print another help", [output(moved), output(lazy)].filter(differs).length, "", {
    atMost: 0,
  });
  if (differs(output(original, "-X", "lazy_imports=all"))) console.log("  -X lazy_imports=all prints another help");
}

/** As a user would: the heaviest import that is safe, or package that several load, and then the ranking anew. */
function deferHeaviest(python: string, cwd: string, launch: readonly string[]): void {
  const [node, script] = cli;
  const why = (...words: string[]) =>
    spawnSync(node, [script, "why", "--python", python, ...words, "--from", ...launch], { cwd, encoding: "utf8" })
      .stdout;
  const tried = new Set<string>();
  while (tried.size < HEAVIEST) {
    const { imports, shared }: Ranking = JSON.parse(why("--json"));
    const safe = imports.filter(({ isSafe }) => isSafe).map((it) => ({ name: it.imports, saves: it.saves }));
    const next = [...safe, ...shared]
      .sort((a, b) => b.saves.bytes - a.saves.bytes)
      .find(({ name }) => !tried.has(name));
    if (next === undefined) return;
    tried.add(next.name);
    why(next.name, "--fix");
  }
}
