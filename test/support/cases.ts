// The scenarios in test/fixtures/cases, whose README describes the format.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { strToU8, zipSync } from "fflate";
import { splitWords } from "../../src/launch/shell.js";
import { execute } from "./cli.js";
import { project, writeFiles } from "./project.js";
import type { Python } from "./pythons.js";

const folder = fileURLToPath(new URL("../fixtures/cases", import.meta.url));
const witness = fileURLToPath(new URL("witness.py", import.meta.url));

export interface Case {
  readonly name: string;
  readonly text: string;
}

export const cases: readonly Case[] = readdirSync(folder)
  .filter((file) => file.endsWith(".txt"))
  .map((file) => ({ name: file.slice(0, -4), text: readFileSync(join(folder, file), "utf8") }));

function parse(text: string) {
  const [head = "", ...rest] = text.split(/^-- (.+) --\n/m);
  const pairs = [...head.matchAll(/^(\w+): (.*)$/gm)].map(([, key = "", value = ""]) => [key, value] as const);
  const sections = new Map(
    rest.flatMap((name, index) => (index % 2 === 0 ? [[name, rest[index + 1] ?? ""] as const] : [])),
  );
  const variables = pairs.filter(([key]) => key === "env").map(([, value]) => value.split(/=(.*)/, 2));
  return { keys: new Map(pairs), sections, variables: Object.fromEntries(variables) as Record<string, string> };
}

export function holdsFor({ text }: Case, { minor }: Python): boolean {
  const { keys } = parse(text);
  const bound = (key: string, otherwise: number) => Number(keys.get(key)?.slice(2) ?? otherwise);
  return bound("since", 0) <= minor && minor < bound("before", Number.POSITIVE_INFINITY);
}

export function requirementsOf({ text }: Case): string[] {
  return parse(text).keys.get("requires")?.split(" ") ?? [];
}

/** Packages from PyPI are installed only by the uv that MAINSPRING_TEST_UV names. */
export function canInstall(scenario: Case): boolean {
  return requirementsOf(scenario).length === 0 || process.env.MAINSPRING_TEST_UV !== undefined;
}

function install(executable: string, requirements: readonly string[]): void {
  const { status, stderr } = execute(process.env.MAINSPRING_TEST_UV ?? "uv", [
    "pip",
    "install",
    "--python",
    executable,
    ...requirements,
  ]);
  if (status !== 0) throw new Error(`cannot install ${requirements.join(" ")}: ${stderr}`);
}

/** Writes a case to disk, beside a virtual environment of its own. */
export function setUp(scenario: Case, python: Python) {
  const top = project();
  const root = join(top, "project");
  const { keys, sections, variables } = parse(scenario.text.replaceAll("$ROOT", root));
  const { executable, site } = makeBareVenv(python, join(top, "env"));
  const requirements = requirementsOf(scenario);
  if (requirements.length > 0) install(executable, requirements);
  mkdirSync(root);
  writeSections(sections, root, site);
  const env = { ...variables, PATH: `${dirname(executable)}:${process.env.PATH}` };
  return {
    top,
    root,
    site,
    python: executable,
    launch: splitWords(keys.get("launch") ?? "", "posix") ?? [],
    place: { cwd: join(root, keys.get("cwd") ?? "."), env, input: keys.get("stdin") ?? "" },
    plain: keys.get("plain"),
    rules: (keys.get("rule") ?? "").split(" ").filter((rule) => rule !== "none"),
    steps: (keys.get("steps") ?? "explain exact run").split(" "),
    check: keys.get("check"),
    execute: keys.get("execute"),
    hasRequirements: requirements.length > 0,
    mayAbstain: keys.has("abstain"),
    wantedOutput: sections.get("@run"),
    wantedPhrases: sections.get("@says")?.trim().split("\n") ?? [],
  };
}

export type Scene = ReturnType<typeof setUp>;

/** All that the `venv` module makes and an interpreter needs, without the time that it takes to start. */
export function makeBareVenv(python: Python, prefix: string) {
  const executable = join(prefix, "bin", "python");
  const site = join(prefix, "lib", `python3.${python.minor}`, "site-packages");
  writeFiles(prefix, { "pyvenv.cfg": `home = ${dirname(python.path)}\ninclude-system-site-packages = false\n` });
  for (const path of [dirname(executable), site]) mkdirSync(path, { recursive: true });
  symlinkSync(python.path, executable);
  return { executable, site };
}

function writeSections(sections: ReadonlyMap<string, string>, root: string, site: string): void {
  const archives = new Map<string, Record<string, Uint8Array>>();
  for (const [name, text] of sections) {
    const [path = "", target] = name.split(" -> ");
    const [archive = "", member] = name.split("!/");
    if (name.startsWith("@site/")) writeFiles(site, { [name.slice("@site/".length)]: text });
    else if (member !== undefined) archives.set(archive, { ...archives.get(archive), [member]: strToU8(text) });
    else if (target !== undefined) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      symlinkSync(target, join(root, path));
    } else if (!name.startsWith("@")) writeFiles(root, { [name]: text });
  }
  for (const [archive, members] of archives) writeFiles(root, { [archive]: zipSync(members) });
}

/** An ending in the words of a case's `plain` line. */
export function ending(root: string, status: string, exception?: string | null, file?: string | null, line?: unknown) {
  const place = file && relative(root, file).replace(/^\.\.\/env\/lib\/[^/]+\/site-packages/, "@site");
  return [status, exception, place && `at ${place}:${line}`].filter(Boolean).join(" ");
}

/** What CPython does with the case: its output, how it ends, and which of the case's files it executes. */
export function observe({ top, root, site, python, launch, place }: Scene) {
  const log = join(top, "witness.log");
  copyFileSync(witness, join(site, "_witness.py"));
  writeFiles(site, { "zz_witness.pth": "import _witness\n" });
  const result = execute(python, launch, { ...place, env: { ...place.env, WITNESS_LOG: log } });
  for (const name of ["_witness.py", "zz_witness.pth"]) rmSync(join(site, name));
  const entries = (existsSync(log) ? readFileSync(log, "utf8") : "").split("\n").map((line) => line.split("\t"));
  const raisedAt = entries.findIndex(([kind]) => kind === "raises");
  // Printing the error can import a failed module again.
  const executed = entries.slice(0, raisedAt).map(([, file = ""]) => relative(root, file));
  const isRefused = result.status !== 0 && result.stderr.includes(`${python}: `);
  const [, exception, file, line] = entries[raisedAt] ?? [];
  return { result, executed, ending: ending(root, exception || isRefused ? "fails" : "ok", exception, file, line) };
}
