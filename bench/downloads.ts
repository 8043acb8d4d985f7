// The real projects and the peers that the suites of `check` work on.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { newestPython, type Python, pythons } from "../test/support/pythons.js";
import { scratchFolder } from "./measure.js";

export const PEERS = ["pylint==4.1.4", "ruff==0.17.5", "grimp==3.19", "oboros==0.8.3", "ty==1.5.0"];
const DJANGO = "django==3.2.25";
const DJANGO_NEEDS = ["asgiref==3.8.1", "pytz==2024.2", "sqlparse==0.5.3"];
const HOME_ASSISTANT = "homeassistant==2025.1.4";
/** Kept between runs, since installing takes longer than measuring. */
const downloads = join(tmpdir(), "mainspring-bench-check");

export interface Corpus {
  readonly title: string;
  /** Holds the package. */
  readonly folder: string;
  readonly python: string;
}

export function peer(command: string): string {
  return environment("peers", newestPython, PEERS)(command);
}

export function django(): Corpus {
  // Django 3.2 imports modules that left the standard library in 3.12.
  const base = pythons.findLast(({ minor }) => minor <= 11) ?? newestPython;
  const python = environment("django-needs", base, DJANGO_NEEDS)("python");
  return { title: `${DJANGO} on Python 3.${base.minor}`, folder: unpacked("django", DJANGO), python };
}

export function homeAssistant(): Corpus | undefined {
  if (newestPython.minor < 12) return void console.log("Home Assistant is left out: it needs Python 3.12");
  return {
    title: `${HOME_ASSISTANT} on Python 3.${newestPython.minor}, with none of its dependencies`,
    folder: unpacked("homeassistant", HOME_ASSISTANT),
    python: environment("empty", newestPython, [])("python"),
  };
}

/** One that may be edited. */
export function copyOf(folder: string): string {
  const copy = scratchFolder();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Gives the path of each of its commands. */
export function environment(
  name: string,
  python: Python,
  requirements: readonly string[],
): (command: string) => string {
  const folder = installed([name, python.minor, ...requirements], (target) => {
    execFileSync(python.path, ["-m", "venv", target]);
    if (requirements.length > 0) pip(join(target, "bin", "python"), requirements);
  });
  return (command) => join(folder, "bin", command);
}

function unpacked(name: string, requirement: string): string {
  const flags = ["--no-deps", "--no-compile", "--ignore-requires-python"];
  return installed([name, requirement], (target) =>
    pip(newestPython.path, [...flags, "--target", target, requirement]),
  );
}

function installed(key: readonly (string | number)[], install: (folder: string) => void): string {
  const folder = join(downloads, key.join("_").replace(/[^\w.]+/g, "-"));
  if (!existsSync(`${folder}.done`)) {
    install(folder);
    writeFileSync(`${folder}.done`, "");
  }
  return folder;
}

function pip(python: string, words: readonly string[]): void {
  execFileSync(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...words], { stdio: "pipe" });
}
