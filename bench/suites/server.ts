// The language server beside ty's: the time from a change of a buffer to that file's diagnostics.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Editor } from "../../test/server/editor.js";
import { type Corpus, django, homeAssistant, peer } from "../downloads.js";
import { edits } from "../edits.js";
import { cli, holdTarget, median, printFigure } from "../measure.js";

type Kind = keyof typeof edits;

interface Change {
  readonly kind: Kind;
  readonly file: string;
  readonly before: string;
  readonly after: string;
}

/** Most typing is inside functions. Each kind's own median is printed too. */
const MIX: readonly Kind[] = [
  ...Array<Kind>(5).fill("a statement in a function"),
  ...Array<Kind>(2).fill("half a statement in a function"),
  "a new function",
  ...Array<Kind>(2).fill("a new import"),
];

export async function run(): Promise<void> {
  await compare("Django", django(), 50);
  await memory(django());
  const large = homeAssistant();
  if (large) await compare("Home Assistant", large, 200);
}

async function compare(name: string, corpus: Corpus, target: number): Promise<void> {
  const changes = changesOf(corpus.folder, 100);
  const editors = [await mainspringOn(corpus), await tyOn(corpus)];
  const times = editors.map((): number[] => []);
  for (const change of changes) {
    for (const [index, editor] of editors.entries()) times[index]?.push(await timeOf(editor, change));
  }
  const [ours = [], theirs = []] = times;
  console.log(`${name}: the median over ${changes.length} edits. ty judges the one file, and mainspring the project`);
  for (const kind of new Set(MIX)) {
    printFigure(kind, median(ours.filter((_, index) => changes[index]?.kind === kind)), "ms");
  }
  holdTarget("all edits", median(ours), "ms", { atMost: target });
  printFigure("all edits, ty's server", median(theirs), "ms");
  for (const { child } of editors) child.kill();
}

async function memory(corpus: Corpus): Promise<void> {
  const editor = await mainspringOn(corpus);
  const samples: number[] = [];
  for (const change of changesOf(corpus.folder, 1000)) {
    await timeOf(editor, change);
    samples.push(Number(execFileSync("ps", ["-o", "rss=", "-p", String(editor.child.pid)])) / 1024);
  }
  editor.child.kill();
  const [early, late] = [median(samples.slice(100, 300)), median(samples.slice(-200))];
  printFigure("memory over edits 101 to 300", early, "MB");
  holdTarget("memory over edits 801 to 1,000, as a multiple", late / early, "x", { atMost: 1.2 });
}

async function timeOf(editor: Editor, { file, before, after }: Change): Promise<number> {
  await editor.type(file, before);
  const start = performance.now();
  await editor.type(file, after);
  return performance.now() - start;
}

function mainspringOn({ folder, python }: Corpus): Promise<Editor> {
  return new Editor([...cli, "server", "--python", python], folder, process.env).start();
}

function tyOn({ folder, python }: Corpus): Promise<Editor> {
  const capabilities = { textDocument: { publishDiagnostics: { versionSupport: true } } };
  const env = { ...process.env, VIRTUAL_ENV: join(python, "..", "..") };
  return new Editor([peer("ty"), "server"], folder, env).start({ capabilities });
}

/** Spread over all the files, and the same in every run. */
function changesOf(folder: string, count: number): Change[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".py"))
    .sort();
  const changes: Change[] = [];
  for (let serial = 0; changes.length < count; serial++) {
    const kind = MIX[changes.length % MIX.length] as Kind;
    const file = files[(serial * 7919) % files.length] as string;
    const before = readFileSync(join(folder, file), "utf8");
    const after = edits[kind](before, serial);
    if (after !== undefined) changes.push({ kind, file, before, after });
  }
  return changes;
}
