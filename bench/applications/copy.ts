import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { CheckReport } from "../../src/check/report.js";
import { cli, scratchFolder } from "../measure.js";

/** As edits.py lists it. */
export interface Edit {
  readonly kind: string;
  readonly file: string;
  /** Zero if the file itself is renamed, to `text`. */
  readonly line: number;
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly user: string;
}

const LARGE_OUTPUT = { encoding: "utf8", maxBuffer: 1 << 30 } as const;
const START_TIMEOUT_MS = 300_000;
const script = (name: string) => fileURLToPath(new URL(name, import.meta.url));

/** A scratch copy of an application, which CPython starts and `check` checks. */
export class Copy {
  readonly root = scratchFolder();
  private readonly env: NodeJS.ProcessEnv;
  private writes = 0;

  constructor(
    original: string,
    private readonly python: string,
  ) {
    const isEnvironment = (path: string) => existsSync(join(path, "pyvenv.cfg"));
    const filter = (path: string) => !/^(\.git|node_modules|__pycache__)$/.test(basename(path)) && !isEnvironment(path);
    cpSync(original, this.root, { recursive: true, filter });
    // An editable install points at the original, so the same folders of the copy go before it.
    const listed = execFileSync(python, ["-I", "-c", "import sys; print(*sys.path, sep='\\n')"], LARGE_OUTPUT);
    const editable = listed.split(/\r?\n/).filter((path) => (path + sep).startsWith(original + sep));
    const roots = editable.map((path) => join(this.root, relative(original, path))).filter(existsSync);
    const bytecode = { PYTHONDONTWRITEBYTECODE: "", PYTHONPYCACHEPREFIX: scratchFolder() };
    this.env = { ...process.env, ...bytecode, PYTHONPATH: roots.join(delimiter) };
  }

  edits(): Edit[] {
    return JSON.parse(execFileSync(this.python, [script("edits.py"), this.root], LARGE_OUTPUT));
  }

  /** The last line of CPython's traceback, if the application does not start or the file does not import. */
  errorOf(file: string): string | undefined {
    const options = { ...LARGE_OUTPUT, env: this.env, input: "", timeout: START_TIMEOUT_MS };
    const { status, stderr, error } = spawnSync(this.python, [script("start.py"), this.root, file], options);
    if (error) throw error;
    return status === 0 ? undefined : (stderr.trim().split("\n").at(-1) ?? "");
  }

  check(): CheckReport {
    const [node, main] = cli;
    const words = [main, "check", "--python", this.python, "--format", "json"];
    const { status, stdout, stderr } = spawnSync(node, words, { ...LARGE_OUTPUT, cwd: this.root, env: this.env });
    if (status !== 0 && status !== 1) throw new Error(`check ends with ${status}: ${stderr}`);
    return JSON.parse(stdout);
  }

  /** Makes the edit for as long as `use` takes. */
  withEdit<Result>({ file, line, start, end, text }: Edit, use: () => Result): Result {
    const before = readFileSync(file);
    const renamed = join(dirname(file), text);
    if (line === 0) renameSync(file, renamed);
    else this.write(file, Buffer.concat([before.subarray(0, start), Buffer.from(text), before.subarray(end)]));
    try {
      return use();
    } finally {
      if (line === 0) renameSync(renamed, file);
      else this.write(file, before);
    }
  }

  /** Bytecode is kept by a file's size and second, so each version gets a second of its own. */
  private write(file: string, bytes: Buffer): void {
    writeFileSync(file, bytes);
    const time = 1_000_000_000 + ++this.writes;
    utimesSync(file, time, time);
  }
}
