import { expect, test } from "vitest";
import { execute, mainspring } from "../support/cli.js";
import { project } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";
import { randomProgram } from "./random-program.js";

const PROGRAMS = Number(process.env.MAINSPRING_TEST_PROGRAMS ?? 20);
const seeds = Array.from({ length: PROGRAMS }, (_, seed) => seed);

test.each(seeds)("the working program of seed %i behaves the same under run", (seed) => {
  const python = oldestAndNewest[seed % oldestAndNewest.length].path;
  const { files, words } = randomProgram(seed);
  const cwd = project(files);
  const plain = execute(python, words, { cwd });
  expect(plain).toMatchObject({ status: 0, stderr: "" });
  expect(mainspring(["run", "--python", python, ...words], { cwd }), String(files[words[0]])).toEqual(plain);
});
