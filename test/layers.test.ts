import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const source = fileURLToPath(new URL("../src", import.meta.url));
const architecture = readFileSync(new URL("../docs/architecture.md", import.meta.url), "utf8");
/** In the order of their table. */
const foldersIn = (pattern: RegExp) => [...architecture.matchAll(pattern)].map(([, name]) => name);
const layers = foldersIn(/^\| `src\/(\w+)` /gm);
const partsOfSimulator = foldersIn(/^\| `simulate\/([\w-]+)` /gm);
/** The files directly in src/ are the library's front door, below every layer. */
const rankOf = (file: string) => (file.includes(sep) ? layers.indexOf(file.split(sep)[0]) : layers.length);
const files = readdirSync(source, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));
const imports = files.flatMap((file) => {
  const text = readFileSync(join(source, file), "utf8");
  const targets = [...text.matchAll(/(?:from |import\(|require\()"(\.[^"]+)"/g)];
  return targets.map(([, target]) => [file, relative(source, join(source, dirname(file), target))]);
});

test("every folder is a documented layer", () => {
  expect(files.filter((file) => rankOf(file) < 0)).toEqual([]);
});

test("each layer imports only from those above it", () => {
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(([file, target]) => rankOf(target) > rankOf(file))).toEqual([]);
});

test("each part of the simulator imports only from those above it", () => {
  const partOf = (file: string) =>
    file.startsWith(`simulate${sep}`) && file.split(sep).length > 2 ? file.split(sep)[1] : undefined;
  const within = imports.filter((pair) => pair.every(partOf));
  expect([...new Set(within.flat().map(partOf))].sort()).toEqual(partsOfSimulator.toSorted());
  expect(
    within.filter(
      ([file, target]) => partsOfSimulator.indexOf(partOf(target)) > partsOfSimulator.indexOf(partOf(file)),
    ),
  ).toEqual([]);
});
