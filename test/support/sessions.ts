// Runs the shell sessions that the documentation shows.
import { chmodSync, cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { makeBareVenv } from "./cases.js";
import { cliPath, execute } from "./cli.js";
import { project, writeFiles } from "./project.js";
import { newestPython } from "./pythons.js";

/** Where the pages say that the project and its environment are. */
const SHOWN_ROOT = "/project";
const SHOWN_PREFIX = "/venv";

export interface Exchange {
  readonly command: string;
  readonly shown: string;
  readonly actual: string;
}

/**
 * Plays one section of a page in a new folder. In a `python` block, each line `# file: NAME` begins a file, and in a
 * `console` block each line `$ COMMAND` is executed. The folder starts as a copy of `example`, if that is given.
 */
export function play(section: string, example?: URL): Exchange[] {
  const top = project();
  const root = join(top, "project");
  if (example) cpSync(example, root, { recursive: true });
  const { executable } = makeBareVenv(newestPython, join(top, "venv"));
  const bin = dirname(executable);
  writeFiles(bin, { mainspring: `#!/bin/sh\nexec "${process.execPath}" "${cliPath}" "$@"\n` });
  chmodSync(join(bin, "mainspring"), 0o755);
  const env = { PATH: `${bin}:${process.env.PATH}`, PYTHONUNBUFFERED: "1" };
  return [...section.matchAll(/^```(python|console)\n(.*?)^```$/gms)].flatMap(([, language, body = ""]) => {
    if (language === "python") {
      writeFiles(root, Object.fromEntries(partsOf(body, /^# file: (.+)\n/m)));
      return [];
    }
    return partsOf(body, /^\$ (.+)\n/m).map(([command, shown]) => {
      const { stdout } = execute("bash", ["--norc", "-c", `(${command}) 2>&1`], { cwd: root, env });
      return { command, shown, actual: stdout.replaceAll(root, SHOWN_ROOT).replaceAll(dirname(bin), SHOWN_PREFIX) };
    });
  });
}

/** Each heading with the text below it. */
function partsOf(text: string, heading: RegExp): [string, string][] {
  const [, ...pieces] = text.split(heading);
  return pieces.flatMap((piece, index): [string, string][] =>
    index % 2 === 0 ? [[piece, pieces[index + 1] ?? ""]] : [],
  );
}

/** Output as a page shows it: "..." alone stands for any lines, and within a line for any text. */
export function patternOf(shown: string): RegExp {
  const literal = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const lines = shown.split("\n").slice(0, -1);
  const parts = lines.map((line) =>
    line.trim() === "..." ? "(?:.*\\n)*?" : `${line.split("...").map(literal).join(".*")}\\n`,
  );
  return new RegExp(`^${parts.join("")}$`);
}
