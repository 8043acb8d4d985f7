// A check is a function of the files, variables and interpreter that it looked at. Its answer is kept with a record
// of all three, and is reused only while that record holds.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { DiskEnvironment } from "../environment/open.js";
import type { Variables } from "../environment/variables.js";
import { cacheFolder, cacheName } from "../files/cache.js";
import { stampFrom, statOf } from "../files/disk.js";
import { recordHolds, recordOf, type TreeRecord } from "../files/record.js";
import { writeAtomically } from "../files/write.js";

const FORMAT = 1;
/** An editor that checks each saved file asks a new question every time. */
const MAX_ENTRIES = 200;
/** Any new build or installation of mainspring has another. */
const ownStamp = stampFrom(statOf(fileURLToPath(import.meta.url)));

interface Entry<Answer> {
  /** The names that were read, or null if they were listed. The values may be secrets, so only a digest is kept. */
  readonly variables: readonly string[] | null;
  readonly variablesDigest: string;
  readonly record: TreeRecord;
  readonly answer: Answer;
}

/** `question` holds all else that the answer depends on. The answer must survive JSON. */
export async function cached<Answer>(
  environment: DiskEnvironment,
  question: unknown,
  compute: (environment: DiskEnvironment) => Promise<Answer>,
): Promise<Answer> {
  const { interpreter, venv, variables } = environment;
  const folder = cacheFolder(variables.MAINSPRING_CACHE_DIR ? variables : process.env);
  const file = join(folder, "checks", `${cacheName(JSON.stringify([question, interpreter.executable]))}.json`);
  // The probed modules are parsed only when used, and change only with the executable or the folders in the record.
  const python = [{ ...interpreter, probedModules: undefined }, venv, stampFrom(statOf(interpreter.executable))];
  const key = digestOf(JSON.stringify([FORMAT, ownStamp, process.getuid?.(), question, python]));
  const stored = load<Answer>(file, key);
  if (
    stored &&
    stored.variablesDigest === digestOfVariables(variables, stored.variables) &&
    recordHolds(stored.record)
  ) {
    return stored.answer;
  }
  const watched = watchVariables(variables);
  const answer = await compute({ ...environment, variables: watched.variables });
  const names = watched.names();
  const record = recordOf(environment.tree);
  store(file, key, { variables: names, variablesDigest: digestOfVariables(variables, names), record, answer });
  return answer;
}

/** The first line is a digest of the key and the rest, so a damaged file is as good as none. */
function load<Answer>(file: string, key: string): Entry<Answer> | undefined {
  try {
    const bytes = readFileSync(file);
    const body = bytes.subarray(bytes.indexOf("\n") + 1);
    const seal = bytes.toString("latin1", 0, bytes.indexOf("\n"));
    return seal === digestOf(key, body) ? JSON.parse(body.toString()) : undefined;
  } catch {
    return undefined;
  }
}

function store<Answer>(file: string, key: string, entry: Entry<Answer>): void {
  const body = JSON.stringify(entry);
  try {
    writeAtomically(file, `${digestOf(key, body)}\n${body}`, 0o600);
    prune(dirname(file));
  } catch {
    // A full or read-only disk costs only speed.
  }
}

function prune(folder: string): void {
  const names = readdirSync(folder);
  if (names.length <= MAX_ENTRIES) return;
  const files = names.map((name) => join(folder, name)).map((path) => ({ path, time: statOf(path)?.mtimeMs ?? 0 }));
  for (const { path } of files.sort((a, b) => b.time - a.time).slice(MAX_ENTRIES / 2)) rmSync(path, { force: true });
}

function watchVariables(actual: Variables): { variables: Variables; names: () => string[] | null } {
  const names = new Set<string>();
  let isListed = false;
  const note = (name: string | symbol) => {
    if (typeof name === "string") names.add(name);
    return name;
  };
  const variables = new Proxy(actual, {
    get: (target, name) => Reflect.get(target, note(name)),
    has: (target, name) => Reflect.has(target, note(name)),
    getOwnPropertyDescriptor: (target, name) => Reflect.getOwnPropertyDescriptor(target, note(name)),
    ownKeys: (target) => {
      isListed = true;
      return Reflect.ownKeys(target);
    },
  });
  return { variables, names: () => (isListed ? null : [...names]) };
}

function digestOfVariables(variables: Variables, names: readonly string[] | null): string {
  return digestOf(JSON.stringify((names ?? Object.keys(variables).sort()).map((name) => [name, variables[name]])));
}

function digestOf(...parts: (string | Uint8Array)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex");
}
