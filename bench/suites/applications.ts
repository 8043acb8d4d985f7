// Whether a green check means that an application starts: breaks real ones, with CPython as the judge.
// MAINSPRING_BENCH_APPS lists them as FOLDER or FOLDER=PYTHON, with spaces between. The default is FOLDER/.venv.
import { createHash } from "node:crypto";
import { realpathSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import type { CheckFinding, CheckReport } from "../../src/check/report.js";
import { groupBy, memoize } from "../../src/support/collections.js";
import { compareText } from "../../src/support/text.js";
import { Copy, type Edit } from "../applications/copy.js";
import { holdTarget, printFigure } from "../measure.js";

const applications = (process.env.MAINSPRING_BENCH_APPS ?? "").split(" ").filter(Boolean);
const wanted = Number(process.env.MAINSPRING_BENCH_EDITS ?? 30);
const seed = process.env.MAINSPRING_BENCH_SEED ?? "1";
/** After this many harmless edits in a row, a kind is taken to break nothing in this application. */
const MOST_HARMLESS = 8;

export async function run(): Promise<void> {
  if (applications.length === 0) console.log("  skipped: MAINSPRING_BENCH_APPS names no application");
  for (const application of applications) {
    const [folder = "", python = join(folder, ".venv", "bin", "python")] = application.split("=");
    const copy = new Copy(realpathSync(folder), resolve(python));
    const name = basename(resolve(folder));
    const untouched = copy.check();
    judgeUntouched(name, copy, untouched);
    judgeEdits(name, copy, untouched);
  }
}

function errorsOf({ findings }: CheckReport): CheckFinding[] {
  return findings.filter(({ severity }) => severity === "error");
}

function judgeUntouched(name: string, copy: Copy, report: CheckReport): void {
  const errors = errorsOf(report);
  const falseErrors = errors.filter(({ file }) => !file?.endsWith(".py") || copy.errorOf(file) === undefined);
  const undecided = report.modules.filter(({ outcome }) => outcome.status === "unknown");
  printFigure(`${name}: modules`, report.modules.length, "", `${errors.length - falseErrors.length} true errors`);
  holdTarget(`${name}: false errors`, falseErrors.length, "", { atMost: 0 });
  for (const { file, line, message } of falseErrors)
    console.log(`    ${relative(copy.root, file ?? "")}:${line} ${message}`);
  holdTarget(`${name}: undecided modules`, (100 * undecided.length) / report.modules.length, "%", { atMost: 2 });
}

/** An edit is caught if it brings an error that the untouched application does not have. */
function judgeEdits(name: string, copy: Copy, untouched: CheckReport): void {
  const keyOf = ({ file, message }: CheckFinding) => `${file}\0${message}`;
  const known = new Set(errorsOf(untouched).map(keyOf));
  let [made, caught] = [0, 0];
  for (const [edit, error] of breakingEdits(copy)) {
    const report = copy.withEdit(edit, () => copy.check());
    if (errorsOf(report).some((finding) => !known.has(keyOf(finding)))) caught++;
    else console.log(`    missed, ${edit.kind} at ${relative(copy.root, edit.file)}:${edit.line}: ${error}`);
    if (++made === wanted) break;
  }
  holdTarget(`${name}: breaking edits`, made, "", { atLeast: wanted });
  holdTarget(`${name}: caught, ${caught} of ${made}`, (100 * caught) / made, "%", { atLeast: 90 });
}

/** The kinds take turns, each in a seeded order. Each edit comes with CPython's error. */
function* breakingEdits(copy: Copy): Generator<[Edit, string]> {
  const rankOf = ({ file, start, text }: Edit) =>
    createHash("sha1")
      .update([seed, relative(copy.root, file), start, text].join())
      .digest("hex");
  const ranked = copy.edits().map((edit) => ({ edit, rank: rankOf(edit) }));
  const shuffled = ranked.sort((a, b) => compareText(a.rank, b.rank)).map(({ edit }) => edit);
  const queues: Edit[][] = [...groupBy(shuffled, ({ kind }) => kind).values()];
  const works = memoize((file: string) => copy.errorOf(file) === undefined);
  for (let queue = queues.shift(); queue; queue = queues.shift()) {
    for (const [index, edit] of queue.slice(0, MOST_HARMLESS).entries()) {
      const error = copy.withEdit(edit, () => copy.errorOf(edit.user));
      if (error === undefined || !works(edit.user)) continue;
      yield [edit, error];
      queues.push(queue.slice(index + 1));
      break;
    }
  }
}
