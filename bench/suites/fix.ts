// Makes cycles the way that they are born, by hoisting an import out of a function, and has CPython judge `--fix`.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cli, command, holdTarget, scratchFolder } from "../measure.js";

const python = process.env.MAINSPRING_BENCH_PYTHON ?? "/usr/bin/python3";
const packages = (process.env.MAINSPRING_BENCH_PACKAGES ?? "django sqlalchemy sphinx rich flask sympy").split(" ");
const hoistsPerPackage = Number(process.env.MAINSPRING_BENCH_HOISTS ?? 20);

interface Hoist {
  readonly module: string;
  readonly file: string;
  readonly text: string;
  /** The line that it goes above, and the lines that it comes from. */
  readonly above: number;
  readonly lines: readonly [number, number];
}

/** A scratch copy of an installed package. */
class Copy {
  readonly root = scratchFolder();
  private readonly bytecode = scratchFolder();
  private readonly originals = new Map<string, Buffer>();

  constructor(
    private readonly name: string,
    installed: string,
  ) {
    const filter = (path: string) => !/[\\/](tests|benchmarks|__pycache__|__main__\.py|conftest\.py)$/.test(path);
    cpSync(installed, join(this.root, name), { recursive: true, filter });
    for (const entry of readdirSync(this.root, { recursive: true, encoding: "utf8" })) {
      if (entry.endsWith(".py")) this.originals.set(join(this.root, entry), readFileSync(join(this.root, entry)));
    }
  }

  /** Evenly spread over the package. */
  hoists(): Hoist[] {
    const lister = fileURLToPath(new URL("../hoists.py", import.meta.url));
    const all: Hoist[] = JSON.parse(
      execFileSync(python, [lister, this.root, this.name], { encoding: "utf8", maxBuffer: 1 << 28 }),
    );
    const stride = Math.ceil(all.length / hoistsPerPackage);
    return all.filter((_, index) => index % stride === 0);
  }

  hoist({ file, text, above, lines: [first, last] }: Hoist, isMoved: boolean): void {
    const lines = readFileSync(file, "utf8").split("\n");
    if (isMoved) lines.splice(first - 1, last - first + 1, lines[first - 1]?.replace(/\S.*/, "pass") ?? "");
    writeFileSync(file, lines.toSpliced(above - 1, 0, text).join("\n"));
    this.forgetBytecode(file);
  }

  /** The last line of the traceback, or nothing. */
  errorOf(module: string): string {
    const env = { ...process.env, PYTHONDONTWRITEBYTECODE: "", PYTHONPYCACHEPREFIX: this.bytecode };
    const { status, stderr } = spawnSync(python, ["-c", `import ${module}`], { cwd: this.root, env, encoding: "utf8" });
    return status === 0 ? "" : (stderr.trim().split("\n").at(-1) ?? "");
  }

  fix(): void {
    command([...cli, "check", "--fix", "--no-cache", "--python", python], { cwd: this.root, exitCodes: [0, 1] })();
    for (const file of this.changedFiles()) this.forgetBytecode(file);
  }

  changedFiles(): string[] {
    return [...this.originals].filter(([file, bytes]) => !bytes.equals(readFileSync(file))).map(([file]) => file);
  }

  moduleOf(file: string): string {
    return file
      .slice(this.root.length + 1)
      .replace(/([\\/]__init__)?\.py$/, "")
      .replace(/[\\/]/g, ".");
  }

  restore(): void {
    for (const file of this.changedFiles()) {
      writeFileSync(file, this.originals.get(file) ?? "");
      this.forgetBytecode(file);
    }
  }

  /** CPython's cache sees whole seconds only. */
  private forgetBytecode(file: string): void {
    const folder = join(this.bytecode, file, "..");
    const stem = /([^\\/]+)\.py$/.exec(file)?.[1];
    for (const entry of existsSync(folder) ? readdirSync(folder) : [])
      if (entry.startsWith(`${stem}.`)) rmSync(join(folder, entry));
  }
}

interface Result {
  readonly isFixed: boolean;
  readonly isWorse: boolean;
}

/** Undefined if the hoist does no harm, or the module failed without it. */
function tryHoist(copy: Copy, hoist: Hoist, isMoved: boolean, neighbours: readonly string[]): Result | undefined {
  copy.hoist(hoist, isMoved);
  if (!/circular import|^ImportError: cannot import/.test(copy.errorOf(hoist.module))) return undefined;
  copy.restore();
  if (copy.errorOf(hoist.module) !== "") return undefined;
  copy.hoist(hoist, isMoved);
  copy.fix();
  const isFixed = copy.errorOf(hoist.module) === "";
  const witnesses = new Set([...copy.changedFiles().map((file) => copy.moduleOf(file)), ...neighbours]);
  const failing = [...witnesses].filter((module) => copy.errorOf(module) !== "");
  copy.restore();
  copy.hoist(hoist, isMoved);
  const isWorse = failing.some((module) => copy.errorOf(module) === "");
  if (!isFixed || isWorse) console.log(`  ${isWorse ? "WORSE" : "not fixed"}: ${hoist.module} + ${hoist.text}`);
  return { isFixed, isWorse };
}

function resultsOn(name: string): Result[] {
  const where = `import importlib.util as u; print(u.find_spec("${name}").submodule_search_locations[0])`;
  const { status, stdout } = spawnSync(python, ["-Ic", where], { encoding: "utf8" });
  if (status !== 0) {
    console.log(`  ${name} is not installed for ${python}`);
    return [];
  }
  const copy = new Copy(name, stdout.trim());
  const hoists = copy.hoists();
  const results = hoists.flatMap((hoist, index) => {
    const neighbours = hoists.slice(Math.max(index - 1, 0), index + 2).map(({ module }) => module);
    // Half of the imports leave their function, and half are copied.
    const result = tryHoist(copy, hoist, index % 2 === 1, neighbours);
    copy.restore();
    return result ?? [];
  });
  console.log(
    `  ${name}: ${results.filter((it) => it.isFixed).length} of ${results.length} crashes fixed, in ${hoists.length} hoists`,
  );
  return results;
}

export async function run(): Promise<void> {
  const results = packages.flatMap(resultsOn);
  if (results.length === 0) return;
  holdTarget(
    "crashes that CPython no longer has after the safe fixes",
    (100 * results.filter((it) => it.isFixed).length) / results.length,
    "%",
    { atLeast: 90 },
  );
  holdTarget("fixes that broke an edited or a neighbouring module", results.filter((it) => it.isWorse).length, "", {
    atMost: 0,
  });
}
