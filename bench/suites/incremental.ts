// `mainspring check` after an edit, as a whole process that starts from the cache on disk.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { writeFiles } from "../../test/support/files.js";
import { newestPython } from "../../test/support/pythons.js";
import { copyOf, django, environment, peer } from "../downloads.js";
import { type Edit, edits } from "../edits.js";
import { cli, command, holdTarget, printFigure, printTimes, scratchFolder, sideBySide, type Task } from "../measure.js";

const LIBRARIES = ["sympy==1.13.3", "sqlalchemy==2.0.36", "sphinx==8.1.3", "flask==3.1.0", "requests==2.32.3"];
const APPLICATION_MODULES = 30;
/** The cache trusts a file's times only once they are a few seconds old. */
const SETTLING_MS = 3000;

export async function run(): Promise<void> {
  await onDjango();
  await onApplication();
}

async function onDjango(): Promise<void> {
  const { folder, python } = django();
  const words = [...cli, "check", "--python", python, "django"];
  const after = (name: keyof typeof edits, file: string) => checkAfter(edits[name], words, copyOf(folder), file);
  const tasks = {
    "an edit inside a function body": after("a statement in a function", "django/utils/archive.py"),
    "a new import in a leaf module": after("a new import", "django/contrib/humanize/templatetags/humanize.py"),
    "a new import in django/utils/functional.py": after("a new import", "django/utils/functional.py"),
    "nothing, with --no-cache": command([...words, "--no-cache"], { cwd: folder, exitCodes: [0, 1] }),
    "ruff analyze graph": command([peer("ruff"), "analyze", "graph", "django"], { cwd: folder }),
  };
  await sleep(SETTLING_MS);
  const times = await sideBySide(tasks, { rounds: 7, warmups: 2 });
  console.log("Django, after");
  printTimes(times);
  const targets = [2, 4, 12, 15];
  for (const [index, [name, time]] of Object.entries(times).slice(0, targets.length).entries()) {
    holdTarget(`times Ruff's: ${name}`, time / times["ruff analyze graph"], "x", { atMost: targets[index] ?? 0 });
  }
}

async function onApplication(): Promise<void> {
  const words = [...cli, "check", "--python", environment("libraries", newestPython, LIBRARIES)("python")];
  const after = (name: keyof typeof edits, file: string) => checkAfter(edits[name], words, application(), file);
  const tasks = {
    cold: command([...words, "--no-cache"], { cwd: application() }),
    "an edit inside a function body": after("a statement in a function", "app/part0.py"),
    "a new import in a module on Flask": after("a new import", "app/part3.py"),
    "a new import in a module on SymPy": after("a new import", "app/part0.py"),
  };
  await sleep(SETTLING_MS);
  const { cold, ...times } = await sideBySide(tasks, { rounds: 5, warmups: 2 });
  console.log(`${APPLICATION_MODULES} modules on ${LIBRARIES.join(", ")}`);
  printFigure("with --no-cache", cold, "ms");
  for (const [name, time] of Object.entries(times)) {
    holdTarget(`share of that after ${name}`, (100 * time) / cold, "%", { atMost: 33 });
  }
}

/** Each run edits the file anew. It has a cache of its own, so that the edits of the others do not count. */
function checkAfter(edit: Edit, words: readonly string[], cwd: string, name: string): Task {
  const file = join(cwd, name);
  const original = readFileSync(file, "utf8");
  const texts = Array.from({ length: 20 }, (_, serial) => edit(original, serial)).filter((text) => text !== undefined);
  const check = command(words, { cwd, env: { MAINSPRING_CACHE_DIR: scratchFolder() }, exitCodes: [0, 1] });
  return () => {
    writeFileSync(file, texts.pop() ?? "");
    check();
  };
}

function application(): string {
  const root = scratchFolder();
  const imports = ["sympy", "sqlalchemy.orm", "sphinx.application", "flask", "requests"];
  const parts = Array.from({ length: APPLICATION_MODULES }, (_, index) => [
    `app/part${index}.py`,
    `import ${imports[index % imports.length]} as library\n\nfrom app import settings\n\n\ndef work():\n    return library, settings\n`,
  ]);
  writeFiles(root, {
    "pyproject.toml": "",
    "app/__init__.py": "",
    "app/settings.py": "",
    ...Object.fromEntries(parts),
  });
  return root;
}
