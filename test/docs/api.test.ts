// The examples of docs/api.md, compiled and run against the built package. `EXPRESSION; // => VALUE` is an assertion.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { execute } from "../support/cli.js";
import { type Files, project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const page = readFileSync(join(root, "docs/api.md"), "utf8");

function blocksOf(language: string) {
  return [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map((match) => ({
    heading: page
      .slice(0, match.index)
      .match(/^#+ (?!file: ).*/gm)
      ?.at(-1),
    code: match[1] ?? "",
  }));
}

const examples = blocksOf("ts");
const files: Files = { "package.json": '{ "type": "module" }' };
for (const { code } of blocksOf("python")) {
  for (const [, name = "", text = ""] of code.matchAll(/# file: (.*)\n((?:(?!# file: ).*\n)*)/g)) files[name] = text;
}

const cwd = project(files, afterAll);
beforeAll(() => {
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules/mainspring"), "junction");
});

test.each(examples)("$heading (%#)", ({ code }) => {
  const asserted = code.replace(/^(.*); \/\/ => (.*)$/gm, "assert.deepEqual($1, $2);");
  expect(asserted).not.toBe(code);
  const program = transformSync(`import assert from "node:assert/strict";\n${asserted}`, {
    loader: "ts",
    target: "node20",
  });
  const env = { PATH: dirname(newestPython.path) };
  expect(execute(process.execPath, ["--input-type=module"], { cwd, env, input: program.code })).toMatchObject({
    status: 0,
    stderr: "",
  });
});

test("they compile under strict TypeScript", () => {
  const typeRoots = [join(root, "node_modules/@types")];
  const compilerOptions = {
    strict: true,
    noUncheckedIndexedAccess: true,
    noEmit: true,
    module: "nodenext",
    target: "es2022",
    types: ["node"],
    typeRoots,
  };
  writeFiles(cwd, {
    ...Object.fromEntries(examples.map(({ code }, index) => [`example${index}.ts`, code])),
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["*.ts"] }),
  });
  expect(execute(process.execPath, [join(root, "node_modules/typescript/bin/tsc")], { cwd })).toMatchObject({
    status: 0,
    stdout: "",
  });
});
