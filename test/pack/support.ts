import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect } from "vitest";
import type { PackResult } from "../../src/pack/result.js";
import { type ExecuteOptions, execute, mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython, type Python } from "../support/pythons.js";

interface PackOptions extends ExecuteOptions {
  readonly python?: Python;
}

/** Packs into a folder of its own. The project's `site` folder stands for site-packages. */
export function tryPack(root: string, words: readonly string[], { python = newestPython, ...rest }: PackOptions = {}) {
  const archive = join(project(), "app.pyz");
  const env = { PYTHONPATH: join(root, "site"), ...rest.env };
  const args = ["pack", "--python", python.path, "--output", archive, ...words];
  return { ...mainspring(args, { cwd: root, ...rest, env }), archive, isWritten: existsSync(archive) };
}

export function packed(root: string, words: readonly string[], options?: PackOptions) {
  const { status, stdout, stderr, archive } = tryPack(root, ["--json", ...words], options);
  expect(status, stdout + stderr).toBe(0);
  return { archive, result: JSON.parse(stdout) as PackResult };
}

export function membersOf(archive: string): string[] {
  return Object.keys(unzipSync(readFileSync(archive))).filter(
    (name) => !/^(__(child_)?main__\.|_mainspring\/)/.test(name),
  );
}

/** Runs an archive with plain Python, with no site-packages and from another folder. */
export function runPlain(archive: string, args: readonly string[] = [], python = newestPython) {
  return execute(python.path, ["-I", "-S", archive, ...args], { cwd: project() });
}

/** A distribution as an installer leaves it. */
export function installed(name: string, files: Files, requirements: readonly string[] = []): Files {
  const folder = `${name.replaceAll("-", "_")}-1.0.dist-info`;
  const headers = [
    `Name: ${name}`,
    "Version: 1.0",
    "License: MIT",
    ...requirements.map((it) => `Requires-Dist: ${it}`),
  ];
  const all = {
    ...files,
    [`${folder}/METADATA`]: `Metadata-Version: 2.1\n${headers.join("\n")}\n`,
    [`${folder}/INSTALLER`]: "pip\n",
    [`${folder}/licenses/LICENSE`]: "The licence.\n",
  };
  const record = [...Object.keys(all), `${folder}/RECORD`, "../../bin/tool"].map((file) => `${file},,\n`).join("");
  const entries = Object.entries({ ...all, [`${folder}/RECORD`]: record });
  return Object.fromEntries(entries.map(([file, contents]) => [`site/${file}`, contents]));
}
