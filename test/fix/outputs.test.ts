import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../../src/cli/definitions/index.js";
import { checkOutput } from "../../src/files/outputs.js";
import { mainspring } from "../support/cli.js";
import { project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

/** Each command with an option that names an output, and what else it needs. */
const OUTPUTS = [
  ["check", "--html"],
  ["check", "--baseline", "--write-baseline"],
  ["explain", "--html", "app.py"],
  ["why", "--html", "--from", "app.py"],
  ["pack", "--output", "app.py"],
  ["profile", "--output", "app.py"],
  ["cover", "--output", "app.py"],
  ["trace", "--output", "app.py"],
  ["trace", "--dot", "app.py"],
  ["test", "--junit", "--update", "app.py"],
];
const INPUTS = ["--key-file", "--env-file"];

test("every option that takes a file is known here as an input or an output", () => {
  const options = commands.flatMap(({ name, options }) => options.map(({ flags }) => [name, ...flags.split(" ")]));
  const files = options.filter(([, flag = "", value]) => value === "<file>" && !INPUTS.includes(flag));
  const named = (list: readonly string[][]) => list.map(([command, flag]) => `${command} ${flag}`).sort();
  expect(named(files)).toEqual(named(OUTPUTS));
});

test.each(OUTPUTS)("%s %s keeps a file of another kind, and replaces its own", (command, flag, ...rest) => {
  const script = "#!/bin/sh\necho deploying\n";
  const cwd = project({ "app.py": "def f(): pass\nf()\n", deploy: script });
  const write = (file: string) => mainspring([command, "--python", newestPython.path, flag, file, ...rest], { cwd });
  expect(write("deploy")).toMatchObject({ status: 2, stderr: expect.stringContaining("deploy") });
  expect(readFileSync(join(cwd, "deploy"), "utf8")).toBe(script);
  expect([write("out").status, write("out").status]).toEqual([0, 0]);
});

test.each([
  ["page", "index.html", "<!doctype html>\n<title>My site</title>\n"],
  ["page", "__init__.py", ""],
  ["call-graph", "design.dot", "digraph design {}\n"],
  ["baseline", "package.json", '{"name": "x", "scripts": ["findings"]}\n'],
  ["junit", "pom.xml", '<?xml version="1.0"?>\n<project/>\n'],
  ["profile", "data.json", "{}"],
  ["archive", "notes.txt", "See __main__.py.\n".repeat(9)],
] as const)("a %s does not replace %s", (kind, name, text) => {
  expect(() => checkOutput(join(project({ [name]: text }), name), kind)).toThrow("will not overwrite");
});
